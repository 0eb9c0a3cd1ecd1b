import { rmSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { connect } from '../support/lsp-client'
import { writeFiles, writeProject } from '../support/project'
import { fastify, typebox } from '../support/templates'

const FILES = {
  'src/routes.ts': fastify(
    `import { Params } from './schemas'\napp.get<{ Params: { id: string } }>('/pets/:id', { schema: { params: Params } }, () => 1)`,
  ),
  'src/schemas.ts': typebox(`export const Params = Type.Object({ id: Type.String() })`),
}
const FAULTY = typebox(`export const Size = Type.Number({ default: 'large' })`)
const NEEDS_CHECKER = fastify(
  `type Box<T> = { a: T }\napp.post<{ Body: Box<number> }>('/a', { schema: { body: Type.Object({ a: Type.String() }) } }, () => 1)`,
)

async function start(files, options = undefined) {
  const root = writeProject(files, { name: 'my café' })
  const client = await connect(root, options)
  onTestFinished(async () => expect(await client.close()).toBe(0))
  const changed = (...paths) =>
    client.notify('workspace/didChangeWatchedFiles', {
      changes: paths.map((path) => ({ uri: client.uri(path), type: 2 })),
    })
  return { client, root, changed }
}

test('editing a schema updates the diagnostics of a route in another file', async () => {
  const { client } = await start(FILES)
  await client.open('src/schemas.ts')
  await client.replace('src/schemas.ts', 'Type.String()', 'Type.Number()')
  const [diagnostic] = await client.until('src/routes.ts', ['type-mismatch'])
  expect(diagnostic).toMatchObject({
    source: 'typebox-contracts',
    severity: 1,
    range: { start: { line: 4, character: 20 }, end: { line: 4, character: 22 } },
    codeDescription: { href: expect.stringMatching(/docs\/rules\.md#type-mismatch$/) },
    relatedInformation: [{ location: { uri: client.uri('src/schemas.ts') } }],
  })
  await client.replace('src/schemas.ts', 'Type.Number()', 'Type.String()')
  await client.until('src/routes.ts', [])
})

test('deleting a file or its folder clears its diagnostics, and creating one reports them', async () => {
  const { client, root, changed } = await start({ 'a.ts': FAULTY, 'lib/b.ts': FAULTY })
  expect(await client.until('a.ts', ['invalid-default'])).toHaveLength(1)
  rmSync(`${root}/a.ts`)
  rmSync(`${root}/lib`, { recursive: true })
  writeFiles(root, { 'new/c.ts': FAULTY })
  await changed('a.ts', 'lib', 'new')
  await Promise.all([
    client.until('a.ts', []),
    client.until('lib/b.ts', []),
    client.until('new/c.ts', ['invalid-default']),
  ])
})

test('a broken configuration is reported in its file, and a mended one applies', async () => {
  const { client, root, changed } = await start({
    'a.ts': FAULTY,
    'typebox-contracts.json': '{ "rules": { "invalid-defualt": "off" } }',
  })
  await client.until('a.ts', ['invalid-default'])
  const [problem] = await client.until('typebox-contracts.json', [undefined])
  expect(problem.message).toBe('`invalid-defualt` is not a rule. Did you mean `invalid-default`?')
  writeFiles(root, { 'typebox-contracts.json': '{ "rules": { "invalid-default": "off" } }' })
  await changed('typebox-contracts.json')
  await client.until('a.ts', [])
})

test("the type checker's findings move with the text, and never flicker", async () => {
  const { client } = await start({ 'app.ts': NEEDS_CHECKER })
  await client.open('app.ts')
  const [{ range }] = await client.until('app.ts', ['type-mismatch'])
  const before = client.published.length
  for (let added = 1; added <= 3; added++) {
    await client.replace('app.ts', 'type Box', '\ntype Box')
    expect((await client.until('app.ts', ['type-mismatch']))[0].range.start).toEqual({
      ...range.start,
      line: range.start.line + added,
    })
  }
  expect(client.published.slice(before).map(({ diagnostics }) => diagnostics.length)).not.toContain(0)
  await client.replace('app.ts', 'Type.String()', 'Type.Number()')
  await client.until('app.ts', [])
})

test('settings apply without a restart', async () => {
  const { client } = await start({ 'app.ts': NEEDS_CHECKER })
  await client.until('app.ts', ['type-mismatch'])
  client.settings = { typeChecker: false, codeLens: false }
  await client.notify('workspace/didChangeConfiguration', { settings: null })
  await client.until('app.ts', [])
  expect(await client.request('textDocument/codeLens', { textDocument: { uri: client.uri('app.ts') } })).toEqual([])
})

test('a branch switch that changes thousands of files', async () => {
  const names = Array.from({ length: 2000 }, (_unused, index) => `src/part${index % 40}/file${index}.ts`)
  const { client, root, changed } = await start(
    Object.fromEntries(
      names.map((name, index) => [name, index === 0 ? FAULTY : typebox('export const A = Type.String()')]),
    ),
  )
  await client.until(names[0], ['invalid-default'])
  writeFiles(
    root,
    Object.fromEntries(
      names.map((name, index) => [name, index === 1999 ? FAULTY : typebox('export const B = Type.Number()')]),
    ),
  )
  await changed(...names)
  await Promise.all([client.until(names[0], []), client.until(names[1999], ['invalid-default'])])
  expect(new Set(client.published.map(({ uri }) => uri)).size).toBe(2)
})

test('a client with no capabilities gets whole edits, and changes on disk when it opens a file', async () => {
  const { client, root } = await start(
    { ...FILES, 'src/types.ts': 'export interface Pet { name: string }' },
    { capabilities: {} },
  )
  await client.open('src/routes.ts')
  await client.until('src/routes.ts', [])
  writeFiles(root, { 'src/schemas.ts': FILES['src/schemas.ts'].replace('String', 'Number') })
  await client.open('src/types.ts')
  await client.until('src/routes.ts', ['type-mismatch'])
  const [action] = await client.actionsAt('src/types.ts', '▶Pet')
  expect(client.applied('src/types.ts', action.edit)).toContain(
    'export const PetSchema = Type.Object({ name: Type.String() })',
  )
})

test('a file that was open and is closed follows a later change of severity', async () => {
  const { client, root, changed } = await start({ 'a.ts': FAULTY })
  await client.open('a.ts')
  await client.until('a.ts', ['invalid-default'])
  await client.notify('textDocument/didClose', { textDocument: { uri: client.uri('a.ts') } })
  writeFiles(root, { 'typebox-contracts.json': '{ "rules": { "invalid-default": "hint" } }', 'b.ts': FAULTY })
  await changed('typebox-contracts.json', 'b.ts')
  await client.until('b.ts', ['invalid-default'])
  const latest = client.published.findLast(({ uri }) => uri === client.uri('a.ts'))
  expect(latest.diagnostics).toMatchObject([{ severity: 4 }])
})
