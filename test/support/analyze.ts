import { Analysis } from '../../server/src/analysis/analysis'
import { writeProject } from './project'

export function analyzeFolder(root, usesTypes = true) {
  const analysis = new Analysis([root], { usesTypes })
  const { index, diagnostics, workspace } = analysis
  return {
    root,
    analysis,
    findings: () => [...diagnostics.all().values()].flat(),
    routes: () =>
      index.applications().flatMap(({ routes }) => routes.map(({ method, path }) => `${method} ${path.template}`)),
    document: (version = '3.1') => analysis.openApi(index.applications()[0], version).document,
    edit: (file, text) => workspace.files.setUnsaved(`${root}/${file}`, text),
  }
}

export function analyze(fixture, options = {}) {
  return analyzeFolder(writeProject(fixture, options))
}
