import { expect, onTestFinished, test } from 'vitest'
import { CHANGES_REQUEST, OPENAPI_REQUEST } from '../../shared/protocol'
import { commit, git, writeRepository } from '../support/changes'
import { connect } from '../support/lsp-client'
import { writeProject } from '../support/project'
import { fastify } from '../support/templates'

const app = (maxLength) =>
  fastify(`const Book = Type.Object({ title: Type.String({ maxLength: ${maxLength} }) })
app.post('/books', { schema: { body: Book } }, () => {})
app.put('/books', { schema: { body: Book } }, () => {})
app.get('/old', () => {})`)
const PATIENCE = { timeout: 60_000 }

async function start(root, options = undefined) {
  const client = await connect(root, options)
  onTestFinished(() => client.close())
  await client.open('app.ts')
  return Object.assign(client, { changes: () => client.request(CHANGES_REQUEST, {}) })
}

async function accept(client, excerpt) {
  const [{ title, edit }] = await client.actionsAt('app.ts', excerpt, ['quickfix'])
  await client.splice('app.ts', 0, client.text('app.ts').length, client.applied('app.ts', edit))
  return title
}

test('an unsaved break is shown once with its example, stays through half-typed code, and can be accepted', async () => {
  const client = await start(writeRepository(app(20)))
  await client.replace('app.ts', '20', '8')
  const [found] = await client.until('app.ts', ['breaking-change'])
  expect(found).toMatchObject({
    severity: 3,
    range: { start: client.at('app.ts', 'maxLength').position },
    message:
      '`title` may now have 8 characters at most; before, 20. This breaks clients of POST /books and 1 other operation since main.\nNow refused: {"title":"textxxxxx"}',
    relatedInformation: [{ message: 'POST /books' }, { message: 'PUT /books' }],
  })
  const { marks, examples } = await client.request(OPENAPI_REQUEST, { withExamples: true })
  expect(marks).toEqual({ 'POST /books': 'breaking', 'PUT /books': 'breaking' })
  expect(examples['POST /books'].body).toEqual({ 'application/json': { title: 'text' } })

  await client.replace('app.ts', "app.get('/old'", "app.get((('/old'")
  await expect.poll(async () => (await client.changes()).problem, PATIENCE).toContain('syntax error')
  expect((await client.until('app.ts')).filter(({ code }) => code === 'breaking-change')).toEqual([found])
  await client.replace('app.ts', '(((', '(')
  await expect.poll(async () => (await client.changes()).problem, PATIENCE).toBeUndefined()

  expect(await accept(client, 'maxLength')).toBe('Accept this breaking change')
  await client.until('app.ts', [])
  await client.replace('app.ts', 'maxLength: 8', 'maxLength: 20')
  await client.until('app.ts', ['unused-suppression'])
})

test('a removed route is shown on the file that had it', async () => {
  const client = await start(writeRepository(app(20)))
  await client.replace('app.ts', "app.get('/old'", "app.get('/new'")
  const [{ message, range }] = await client.until('app.ts', ['breaking-change'])
  expect([message, range.start.line]).toEqual(['`GET /old` is gone. This breaks its clients since main.', 0])
  expect((await client.request(OPENAPI_REQUEST, {})).marks).toEqual({ 'GET /new': 'new' })
  expect(await accept(client, 'import Fastify')).toBe('Accept the removal of GET /old')
  await client.until('app.ts', [])
})

test('the base is the merge base, and follows merges, commits and the setting', async () => {
  const root = writeRepository(app(20))
  git(root, 'tag', 'v1')
  git(root, 'checkout', '-b', 'topic')
  commit(root, { 'app.ts': app(8) })
  const client = await start(root)
  await client.until('app.ts', ['breaking-change'])
  git(root, 'branch', '--force', 'main', 'topic')
  await client.until('app.ts', [])
  for (const [compareWith, rules] of [
    ['v1', ['breaking-change']],
    ['off', []],
    ['HEAD~1', ['breaking-change']],
  ]) {
    client.settings = { compareWith }
    await client.notify('workspace/didChangeConfiguration', { settings: null })
    await client.until('app.ts', rules)
  }
  commit(root)
  await client.until('app.ts', [])
})

test.each([
  ['outside a repository', writeProject, {}, 'not in a git repository'],
  ['without trust', writeRepository, { isTrusted: false }, 'trusted workspace'],
])('%s it says why nothing is compared', async (_name, write, options, problem) => {
  const client = await start(write(app(20)), { options })
  await client.replace('app.ts', '20', '8')
  await expect.poll(client.changes, PATIENCE).toEqual({ problem: expect.stringContaining(problem), entries: [] })
  expect(client.messages).toEqual([])
})
