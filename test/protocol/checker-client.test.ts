import { expect, onTestFinished, test, vi } from 'vitest'
import { CheckerClient } from '../../server/src/lsp/checker-client'
import { writeProject } from '../support/project'

/** A thread that misbehaves the first `times` that it is started, and then answers. */
function clientOf(misbehaviour, times) {
  const root = writeProject({
    'thread.cjs': `const { parentPort } = require('node:worker_threads'), fs = require('node:fs')
fs.appendFileSync(__filename + '.starts', 'x')
const texts = []
parentPort.on('message', (request) => {
  if (request.kind === 'text') return texts.push(request.text)
  if (fs.statSync(__filename + '.starts').size <= ${times}) { ${misbehaviour} }
  parentPort.postMessage({ kind: 'findings', revision: request.revision, findings: texts })
})`,
  })
  const host = { roots: [], texts: new Map([['a.ts', 'unsaved']]), onFindings: vi.fn(), onFailure: vi.fn() }
  const client = new CheckerClient(`${root}/thread.cjs`, host, { stallMs: 3000, failures: 3 })
  onTestFinished(() => client.stop())
  return { client, host }
}

test.each([
  ['throws', `throw new Error('broken')`, 'broken'],
  ['exits', 'process.exit(1)', 'ended unexpectedly'],
  ['stalls', 'for (;;);', 'gave no answer'],
])('a thread that %s is replaced, and the new one gets the unsaved text', async (_name, misbehaviour, message) => {
  const { client, host } = clientOf(misbehaviour, 1)
  client.check(7, [])
  await vi.waitFor(
    () => expect(host.onFindings).toHaveBeenCalledWith({ kind: 'findings', revision: 7, findings: ['unsaved'] }),
    60_000,
  )
  expect(host.onFailure).toHaveBeenCalledWith(expect.stringContaining(message), false)
})

test('a thread that always dies is given up, and a waiting request hears why', async () => {
  const { client, host } = clientOf('process.exit(1)', 99)
  client.check(1, [])
  await vi.waitFor(
    () => expect(host.onFailure.mock.calls.map(([, givesUp]) => givesUp)).toEqual([false, false, true]),
    60_000,
  )
  expect(await client.generate('a.ts', 0, 'beside')).toEqual({ error: 'The type checker ended unexpectedly.' })
})
