import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { COMPILER, compilerAsModule } from '../../server/build/compiler-plugin.mjs'

test.each([
  ['its sections', /corePublic\.ts/g],
  ['its list of exports', /: \(\) => /g],
  ['its registrations', /^register(CodeFix|Refactor)/gm],
  ['its node factory', /^function createNodeFactory/gm],
  ['its empty fields', /void 0;/g],
  ['its namespaces', /^__export/gm],
])('a compiler that spells %s otherwise fails the build', (_part, pattern) => {
  expect(() => compilerAsModule(readFileSync(COMPILER, 'utf8').replace(pattern, 'changed'))).toThrow('has changed')
})
