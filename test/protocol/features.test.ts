import { afterAll, beforeAll, expect, test } from 'vitest'
import { connect } from '../support/lsp-client'
import { writeProject } from '../support/project'
import { fastify, typebox } from '../support/templates'

const FILES = {
  'schemas.ts':
    typebox(`export const Pet = Type.Object({ name: Type.String({ maxLength: 9, description: 'x' }), mail: Type.Optional(Type.String({ format: 'email' })), '\`\`\`<b>': Type.Literal('[a](b)') }, { $id: 'Pet' })
export const Named = Type.Pick(Pet, ['name', ''])
export const Size = Type.Integer({ default: '1' })
export interface Job { id: string; run(): void }`),
  'app.ts': fastify(`import { Pet } from './schemas'
app.addSchema(Pet)
app.register(async (shop) => {
  shop.put('/pets/:petId', { schema: { params: Type.Object({ shop: Type.String(), petId: Type.Integer() }), body: Type.Ref('Pet'), response: { 200: Pet } } }, () => {})
  shop.get('/toys/:toyId/:', { schema: { params: Type.Object({ shop: Type.String(), part: Type.Optional(Type.String()),  }) } }, () => {})
}, { prefix: '/:shop' })`),
}

let client
beforeAll(async () => {
  client = await connect(writeProject(FILES))
  for (const file of Object.keys(FILES)) await client.open(file)
  await client.until('schemas.ts', ['unknown-key', 'invalid-default'])
})
afterAll(() => client.close())

const ask = (method, file, excerpt, more = {}) =>
  client.request(`textDocument/${method}`, { ...client.at(file, excerpt), ...more })
const placesOf = (locations) =>
  locations.map(
    ({ uri, range }) =>
      `${uri.split('/').at(-1)} ${client.text(uri.split('/').at(-1)).split('\n')[range.start.line].slice(range.start.character, range.end.character)}`,
  )

test("a schema's hover has its shape, constraints and an example, inside fences that its text cannot close", async () => {
  const { contents } = await ask('hover', 'app.ts', '200: ▶Pet')
  expect(contents.value).toContain(
    '````ts\n// Accepts\n{\n  name: string // maxLength: 9\n  mail?: string // format: "email"\n  "```<b>": "[a](b)"\n}\n````',
  )
  expect(contents.value).toContain('"mail": "user@example.com"')
  expect(await ask('hover', 'app.ts', 'const ▶app')).toBeNull()
})

test("a route's hover has its effective contract", async () => {
  const { contents } = await ask('hover', 'app.ts', 'shop.▶put')
  expect(contents.value).toContain(
    '// PUT /{shop}/pets/{petId}\n// Prefix: /:shop\nparams: {\n  shop: string\n  petId: integer\n}\nbody: {\n  name: string',
  )
})

test('definitions and references of ids and path parameters', async () => {
  expect(placesOf(await ask('definition', 'app.ts', "Ref('▶Pet')"))).toEqual(["schemas.ts 'Pet'"])
  expect(
    placesOf(await ask('references', 'schemas.ts', "$id: '▶Pet'", { context: { includeDeclaration: false } })),
  ).toEqual(["app.ts 'Pet'"])
  expect(await ask('definition', 'app.ts', ':▶petId')).toMatchObject([
    { range: { start: client.at('app.ts', '▶petId: Type').position } },
  ])
  expect(await ask('definition', 'app.ts', '▶petId: Type')).toMatchObject([
    { range: { start: client.at('app.ts', ':▶petId').position } },
  ])
  expect(await ask('definition', 'app.ts', '200: ▶Pet')).toEqual([])
})

test.each([
  ['schemas.ts', "['name', '▶']", ['mail', '```<b>']],
  ['schemas.ts', "format: 'em▶ail'", expect.arrayContaining(['email', 'uuid'])],
  ['app.ts', "Ref('▶Pet')", ['Pet']],
  ['app.ts', ":toyId/:▶'", ['part']],
  ['app.ts', 'Type.String()), ▶ })', ['toyId']],
  ['app.ts', "prefix: '▶/", []],
])('completion in %s at %s', async (file, excerpt, labels) => {
  expect((await ask('completion', file, excerpt)).map(({ label }) => label)).toEqual(labels)
})

test('workspace symbols and code lenses', async () => {
  const names = async (query) => (await client.request('workspace/symbol', { query })).map(({ name }) => name)
  expect([await names('put pets'), await names('Named')]).toEqual([['PUT /{shop}/pets/{petId}'], ['Named']])
  const lenses = async (file) =>
    (await client.request('textDocument/codeLens', { textDocument: { uri: client.uri(file) } })).map(
      ({ command }) => command,
    )
  expect((await lenses('app.ts'))[0]).toEqual({
    title: 'PUT /{shop}/pets/{petId}',
    command: 'typeboxContracts.previewOpenApi',
    arguments: [{ app: 'api', operation: 'PUT /{shop}/pets/{petId}' }],
  })
  expect((await lenses('schemas.ts')).map(({ title }) => title)).toEqual(['Used by PUT /{shop}/pets/{petId}'])
})

test('quick fixes, ignore actions and fix-all', async () => {
  const actions = await client.actionsAt('schemas.ts', "default: ▶'1'", ['quickfix'])
  expect(actions.map(({ title }) => title)).toEqual([
    'Change to `1`',
    'Ignore invalid-default on this line',
    'Ignore invalid-default in this file',
  ])
  const [all] = await client.actionsAt('schemas.ts', '▶import', ['source.fixAll'])
  expect(client.applied('schemas.ts', all.edit)).toBe(FILES['schemas.ts'].replace("default: '1'", 'default: 1'))
})

test('the schema under the cursor, for copying', async () => {
  const {
    textDocument: { uri },
    position,
  } = client.at('schemas.ts', 'Type.▶Integer')
  const found = await client.request('typeboxContracts/schema', { uri, position, target: 'mongodb' })
  expect([found.name, JSON.parse(found.text), found.leftOut]).toEqual([
    'Size',
    { $jsonSchema: { bsonType: ['int', 'long'] } },
    ['default'],
  ])
})

test('generation is listed without edits, resolved on demand, and refused for a stale document', async () => {
  const [action] = await client.actionsAt('schemas.ts', 'interface ▶Job')
  expect([action.title, action.kind, action.edit]).toEqual(['Generate TypeBox schema', 'quickfix', undefined])
  const { edit } = await client.request('codeAction/resolve', action)
  expect(client.applied('schemas.ts', edit)).toContain('/** @schemaFor {@link Job} */\nexport const JobSchema')
  expect(client.messages).toEqual([expect.stringContaining('`Job.run` is left out')])
  await client.replace('schemas.ts', 'id: string', 'key: string')
  await expect(client.request('codeAction/resolve', action)).rejects.toThrow('The file has changed')
})
