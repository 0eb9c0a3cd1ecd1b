import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { cli, SAMPLE } from '../support/cli'
import { writeFiles, writeProject } from '../support/project'
import { fastify, typebox } from '../support/templates'

const WARNS = typebox(`export const Size = Type.Number({ default: 'large' })`)

test('check reports the faults of the sample, in each format', () => {
  const { status, json, stderr } = cli(SAMPLE, ['check', '--format', 'json'])
  expect([status, stderr]).toEqual([1, ''])
  expect(json().summary).toEqual({ files: 3, schemas: 4, routes: 4, notEvaluated: 0 })
  expect(json().diagnostics.map(({ rule }) => rule)).toEqual(['type-mismatch', 'type-drift', 'invalid-default'])
  expect(json().diagnostics[1]).toEqual({
    rule: 'type-drift',
    severity: 'warning',
    message: '`price` is `string` in `Book` and `number` in `BookSchema`.',
    ...{ file: 'src/schemas.ts', line: 10, column: 3, endLine: 10, endColumn: 8 },
    related: [{ message: 'The type is here.', file: 'src/types.ts', line: 4, column: 3, endLine: 4, endColumn: 8 }],
  })
  expect(cli(SAMPLE, ['check']).stdout).toContain('  10 |   price: Type.Number({ minimum: 0 }),\n     |   ^^^^^\n')
  expect(cli(SAMPLE, ['check', '--format', 'github']).stdout).toContain(
    '::warning file=src/schemas.ts,line=10,col=3,endLine=10,endColumn=8,title=type-drift::`price`',
  )
  const { version, runs } = cli(SAMPLE, ['check', '--format', 'sarif']).json()
  expect([version, runs[0].results[1]]).toMatchObject([
    '2.1.0',
    {
      ruleId: 'type-drift',
      level: 'warning',
      locations: [
        {
          physicalLocation: { artifactLocation: { uri: 'src/schemas.ts' }, region: { startLine: 10, startColumn: 3 } },
        },
      ],
    },
  ])
})

test('check of one file reads its package, and reports only that file', () => {
  const { diagnostics, summary } = cli(SAMPLE, ['check', 'src/schemas.ts', '--format', 'json']).json()
  expect([diagnostics.map(({ severity }) => severity), summary.files]).toEqual([['warning', 'error'], 1])
})

test('check reads a folder that its package leaves out when it is named, and says when there is nothing to read', () => {
  const root = writeProject({ 'test/sample/a.ts': WARNS, 'src/a.test.ts': WARNS })
  expect(cli(root, ['check', 'test/sample']).stdout).toContain('1 warning in 1 file')
  expect(cli(root, ['check', 'src/a.test.ts'])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('has nothing to check'),
  })
})

test('warnings fail only past --max-warnings, and --no-types leaves the checker out', () => {
  const root = writeProject({ 'a.ts': WARNS })
  expect(
    [[], ['--max-warnings', '1'], ['--max-warnings', '0']].map((flags) => cli(root, ['check', ...flags]).status),
  ).toEqual([0, 0, 1])
  writeFiles(root, {
    'a.ts': fastify(
      `type Box<T> = { a: T }\napp.post<{ Body: Box<number> }>('/a', { schema: { body: Type.Object({ a: Type.String() }) } }, () => 1)`,
    ),
  })
  expect([cli(root, ['check']).status, cli(root, ['check', '--no-types']).status]).toEqual([1, 0])
})

test('--fix applies the safe fixes and no others', () => {
  const source = (path, keyword) =>
    fastify(
      `app.post('${path}', { schema: { body: Type.Object({ a: Type.String({ ${keyword}, format: 'emial' }) }) } }, () => 1) // ours`,
    )
  const root = writeProject(source('/a/{id}', "example: 'x'"))
  const { status, stderr } = cli(root, ['check', '--fix'])
  expect([status, stderr]).toEqual([1, 'Fixed 2 findings.\nFor 1 more, an editor offers fixes to choose from.\n'])
  expect(readFileSync(`${root}/app.ts`, 'utf8')).toBe(source('/a/:id', "examples: ['x']"))
})

test("the user's text cannot drive the terminal", () => {
  const root = writeProject(fastify(`app.get('/\x1b[2J/{id}', () => 1)`))
  for (const args of [['check'], ['routes'], ['check', '--format', 'github']])
    expect(cli(root, args).stdout).toMatch(/^[^\p{Cc}]*(\n[^\p{Cc}]*)+$/u)
})

test('routes', () => {
  expect(cli(SAMPLE, ['routes', '--format', 'json']).json().routes[1]).toEqual({
    app: 'bookshop',
    method: 'GET',
    path: '/api/books/{id}',
    framework: 'kontract',
    file: 'src/books-controller.ts',
    line: 18,
  })
  expect(cli(SAMPLE, ['routes']).stdout).toContain(
    'bookshop (4 routes)\n  GET     /api/books       src/books-controller.ts:9\n',
  )
})

test('openapi prints the largest application, and names the others', () => {
  const root = writeProject({
    'big.ts': fastify(`app.get('/a', () => 1).get('/b', () => 1)`),
    'small.ts': fastify(`app.get('/c', () => 1)`),
  })
  const { json, stderr } = cli(root, ['openapi'])
  expect([json().openapi, Object.keys(json().paths)]).toEqual(['3.1.0', ['/a', '/b']])
  expect(stderr).toContain('api:small')
  expect(
    parse(cli(root, ['openapi', '--app', 'api:small', '--openapi', '3.0', '--format', 'yaml']).stdout),
  ).toMatchObject({ openapi: '3.0.3', paths: { '/c': {} } })
})

test.each(['openapi.json', 'docs/openapi.yaml'])('openapi --check says how %s is out of date', (out) => {
  const app = (maximum) => ({
    'app.ts': fastify(
      `app.get('/a', { schema: { querystring: Type.Object({ n: Type.Number({ maximum: ${maximum} }) }) } }, () => 1)`,
    ),
  })
  const root = writeProject(app(5))
  const check = () => cli(root, ['openapi', '--out', out, '--check'])
  expect([check().status, cli(root, ['openapi', '--out', out]).status, check().status]).toEqual([1, 0, 0])
  const committed = readFileSync(`${root}/${out}`, 'utf8')
  writeFiles(root, app(6))
  expect(check()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('changed paths > /a > get > parameters > 0 > schema > maximum: 5 is now 6'),
  })
  expect(readFileSync(`${root}/${out}`, 'utf8')).toBe(committed)
})

test('schema', () => {
  expect(Object.keys(cli(SAMPLE, ['schema', 'src/schemas.ts']).json())).toEqual([
    'BookParams',
    'BookQuery',
    'BookSchema',
    'NewBook',
  ])
  expect(cli(SAMPLE, ['schema', 'src/schemas.ts', 'BookParams']).json()).toEqual({
    BookParams: { type: 'object', required: ['id'], properties: { id: { type: 'string', format: 'uuid' } } },
  })
  const { json, stderr } = cli(SAMPLE, ['schema', 'src/schemas.ts', 'BookParams', '--target', 'mongodb'])
  expect([json().BookParams.$jsonSchema.properties, stderr]).toEqual([
    { id: { bsonType: 'string' } },
    '`BookParams` leaves out what MongoDB refuses: properties.id.format.\n',
  ])
})

test('generate', () => {
  expect(cli(SAMPLE, ['generate', 'src/types.ts', 'Review', '--typebox', '1']).stdout).toMatch(
    /^import \{ Type \} from 'typebox'\n[^]*export const ReviewSchema = /,
  )
  const root = writeProject({ 'src/types.ts': 'export enum Kind { A, B }' })
  expect(cli(root, ['generate', 'src/types.ts', '--out', 'made/schemas.ts'])).toMatchObject({ status: 0, stdout: '' })
  expect(readFileSync(`${root}/made/schemas.ts`, 'utf8')).toContain("import { Kind } from '../src/types'")
})

test.each([
  [['chek'], 'Did you mean check?'],
  [['check', '--formt', 'json'], 'Did you mean --format?'],
  [['check', '--format', 'xml'], 'pretty, json, sarif, github'],
  [['check', '--max-warnings', 'many'], 'a whole number'],
  [['check', 'gone'], '`gone` does not exist'],
  [['check', 'package.json'], 'not a TypeScript or JavaScript file'],
  [['openapi', '--app', 'bookshp'], 'Did you mean `bookshop`?'],
  [['openapi', '--check'], '--check needs --out'],
  [['openapi', '--out', 'src'], 'cannot be written'],
  [['routes', 'src/types.ts'], 'is a file'],
  [['schema', 'src/schemas.ts', 'NewBok'], 'Did you mean `NewBook`?'],
  [['generate', 'src/types.ts', 'Reveiw'], 'Did you mean `Review`?'],
  [['generate', 'src/types.ts', '--out', 'src/types.ts'], 'would be lost'],
  [[], 'Usage:'],
])('%j is bad usage', (args, cause) => {
  expect(cli(SAMPLE, args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(cause) })
})

test('generate --out keeps a copy of a file with other code in it, and none of its own output', () => {
  const written = typebox('export const IdSchema = Type.String()')
  const root = writeProject({ 'types.ts': 'export interface Pet { name: string }', 'schemas.ts': written })
  const run = () => cli(root, ['generate', 'types.ts', '--out', 'schemas.ts'])
  expect(run()).toMatchObject({ status: 0, stderr: expect.stringContaining('kept as schemas.ts.bak') })
  expect(readFileSync(`${root}/schemas.ts.bak`, 'utf8')).toBe(written)
  writeFiles(root, { 'types.ts': 'export interface Owner { name: string }' })
  expect(run()).toMatchObject({ status: 0, stderr: '' })
})

test("generated code follows a file's lack of trailing commas", () => {
  const root = writeProject({ 'types.ts': 'export const one = {\n  a: 1\n}\nexport interface Pet { a: 1, b: string }' })
  expect(cli(root, ['generate', 'types.ts']).stdout).toContain('  a: Type.Literal(1),\n  b: Type.String()\n})')
})

test('a folder that is read without the rest of its package says so', () => {
  const root = writeProject({
    'package.json': '{ "dependencies": { "fastify": "5" } }',
    'src/app.ts': fastify(`import pets from './routes/pets'\napp.register(pets, { prefix: '/pets' })`),
    'src/routes/pets.ts': `export default async (fastify) => fastify.get('/:id', () => 1)`,
  })
  expect(cli(root, ['routes', 'src/routes']).stderr).toMatch(
    /is read alone.* give `\.`.*\n.*Nothing was found that mounts this, so 1 route/,
  )
  expect(cli(root, ['routes', 'src']).stderr).toBe('')
})

test('a syntax error is named, and --hints shows the hints', () => {
  const root = writeProject(fastify(`app.get('/a', { schema: { body: load() } }, () => 1)\nconst = {`))
  for (const command of ['check', 'openapi'])
    expect(cli(root, [command]).stderr).toMatch(/^app\.ts:5:7: This file has a syntax error/)
  expect(cli(root, ['check']).stdout).not.toContain('not-evaluated')
  expect(cli(root, ['check', '--hints']).stdout).toMatch(/hint not-evaluated[^]*No errors or warnings/)
})

test('a bad configuration and a workspace without routes say what to do', () => {
  expect(cli(writeProject({ 'typebox-contracts.json': '{\n  "exclude": "old"\n}' }), ['check'])).toMatchObject({
    status: 2,
    stderr: 'typebox-contracts.json:2:14: `exclude` must be array.\n',
  })
  const untitled = writeProject({ 'typebox-contracts.json': '{ "openapi": { "info": { "title": null } } }' })
  expect(cli(untitled, ['check'])).toMatchObject({ status: 2, stderr: expect.stringContaining('must be string') })
  expect(cli(writeProject({}), ['openapi'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('No routes were found. Run this in'),
  })
})

test.each(['check', 'openapi', 'routes', 'schema', 'generate', 'lsp'])('the help of %s has an example', (command) => {
  expect(cli(SAMPLE, [command, '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Example:\n  typebox-contracts ${command}`),
  })
})
