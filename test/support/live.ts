import fc from 'fast-check'
import { expect } from 'vitest'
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
  return { findings: findings(), documents, registrations, summary: analysis.summary(() => true) }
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
