import { expect, test } from 'vitest'
import { cli, SAMPLE } from '../support/cli'
import { writeProject } from '../support/project'

test('V8 accepts the code cache that the build wrote', () => {
  const root = writeProject({
    'spy.cjs': `const vm = require('node:vm')
      vm.Script = class extends vm.Script {
        constructor(...args) { super(...args); console.error('rejected:', this.cachedDataRejected) }
      }`,
  })
  expect(cli(SAMPLE, ['--version'], ['--require', `${root}/spy.cjs`]).stderr).toMatch(/^rejected: false\n/)
})
