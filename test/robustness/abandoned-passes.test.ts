import { queryObjects } from 'node:v8'
import { expect, test } from 'vitest'
import { Module } from '../../server/src/evaluate/modules/module'
import { analyzeFolder } from '../support/analyze'
import { writeProject } from '../support/project'
import { controllerWithId, idSchema, manyControllers, manyPlugins, pluginWithId } from '../support/templates'

const EDITS = {
  'a route': [manyPlugins(150), (count) => ['part7.ts', pluginWithId('part7', `/:id/v${count}`)]],
  'a schema that every route uses': [manyPlugins(150), (count) => ['id.ts', idSchema(`key${count}`)]],
  'a controller': [
    manyControllers('nest', 300),
    (count) => ['part7.ts', controllerWithId('nest', 'part7', [`/v${count}`])],
  ],
}

test.each(Object.keys(EDITS))('typing in %s keeps no old versions, also when no pass comes to its end', (subject) => {
  const [files, editAt] = EDITS[subject]
  const { analysis, edit, findings, root } = analyzeFolder(writeProject(files), false)
  findings()
  let count = 0
  const modulesAfter = (edits) => {
    for (const last = count + edits; count < last; count++) {
      edit(...editAt(count))
      const steps = analysis.diagnostics.steps([`${root}/id.ts`, `${root}/part7.ts`])
      while (steps.next().value === undefined);
    }
    return queryObjects(Module)
  }
  const before = modulesAfter(12)
  expect(before).toBeGreaterThan(300)
  expect(modulesAfter(36)).toBeLessThanOrEqual(before)

  const cold = analyzeFolder(root, false)
  cold.edit(...editAt(count - 1))
  expect(findings()).toEqual(cold.findings())
})
