import fc from 'fast-check'
import { expect, vi } from 'vitest'
import { summaryOf } from '../../server/src/analysis/summary'
import { Module } from '../../server/src/evaluate/modules/module'
import { spanOf } from '../../server/src/workspace/spans'
import { analyzeFolder } from './analyze'
import { writeProject } from './project'

/** All that a user can see of an analysis. */
export function stateOf({ findings, analysis }) {
  const documents = analysis.index
    .applications()
    .map((application) => [application.name, analysis.openApi(application, '3.1').document])
  const registrations = analysis.index
    .applications()
    .flatMap(({ routes }) => routes.flatMap(({ registry }) => [...(registry?.entries.values() ?? [])]))
    .map(({ node }) => spanOf(node))
  return { findings: findings(), documents, registrations, summary: summaryOf(analysis.index, () => true) }
}

/** A property: after each of some edits, which give files one of their `versions`, a live analysis equals a cold one. */
export function liveEqualsCold(versions) {
  const root = writeProject(Object.fromEntries(Object.entries(versions).map(([name, [first]]) => [name, first])))
  const editable = Object.keys(versions).filter((name) => versions[name].length > 1)
  const edit = fc.tuple(fc.constantFrom(...editable), fc.nat())
  return fc.property(fc.array(edit, { minLength: 8, maxLength: 16 }), (edits) => {
    const live = analyzeFolder(root, false)
    const texts = new Map()
    stateOf(live)
    for (const [name, choice] of edits) {
      texts.set(name, versions[name][choice % versions[name].length])
      live.edit(name, texts.get(name))
      const cold = analyzeFolder(root, false)
      for (const [open, text] of texts) cold.edit(open, text)
      expect(stateOf(live)).toEqual(stateOf(cold))
    }
  })
}

/** The findings that a file shows by itself, without a new composition. `undefined` when it has to wait for one. */
export function ownFindings({ analysis, root }, name) {
  const [shown] = [...analysis.diagnostics.stepsOfFile(`${root}/${name}`)].filter(Boolean)
  return shown?.get(`${root}/${name}`)
}

/** After an edit of a checked workspace: what the `open` file shows at once, what that loaded, and what it shows in the end. */
export function afterEdit(files, [name, text], open = name) {
  const project = analyzeFolder(writeProject(files), false)
  project.findings()
  project.edit(name, text)
  const loads = vi.spyOn(Module.prototype, 'load')
  const early = ownFindings(project, open)
  const loaded = loads.mock.contexts.map(({ file }) => file.slice(project.root.length + 1)).sort()
  loads.mockRestore()
  project.findings()
  return { early, loaded, final: ownFindings(project, open) }
}

/**
 * Asserts that when a comment is typed into any file, an open one shows at once what it shows in the end, or waits.
 * Gives how often it showed findings at once.
 */
export function countEarlyAnswers(versions, numRuns) {
  let count = 0
  const names = Object.keys(versions)
  const chosen = fc.record(Object.fromEntries(names.map((name) => [name, fc.constantFrom(...versions[name])])))
  const property = fc.property(chosen, fc.constantFrom(...names), fc.constantFrom(...names), (files, edited, other) => {
    for (const open of new Set([edited, other])) {
      const { early, final } = afterEdit(files, [edited, `// Typed.\n${files[edited]}`], open)
      if (early?.length) count++
      expect(early ?? final).toEqual(final)
    }
  })
  fc.assert(property, { seed: 20261221, numRuns })
  return count
}
