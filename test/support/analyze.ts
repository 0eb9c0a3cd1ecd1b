import { Analysis } from '../../server/src/analysis/analysis'
import { DISK, UnsavedFiles } from '../../server/src/service'
import { writeProject } from './project'

export function analyzeFolder(root, usesTypes = true) {
  const files = new UnsavedFiles(DISK)
  const analysis = new Analysis({ roots: [root], files }, { usesTypes })
  const { index, diagnostics } = analysis
  return {
    root,
    analysis,
    findings: () => [...diagnostics.all().values()].flat(),
    routes: () =>
      index.applications().flatMap(({ routes }) => routes.map(({ method, path }) => `${method} ${path.template}`)),
    document: (version = '3.1') => analysis.openApi(index.applications()[0], version).document,
    edit: (file, text) => files.setText(`${root}/${file}`, text),
  }
}

export function analyze(fixture, options = {}) {
  return analyzeFolder(writeProject(fixture, options))
}
