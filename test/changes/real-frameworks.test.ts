import { expect, test } from 'vitest'
import { changesOf, versionsOf } from '../support/changes'
import { startForReal } from '../support/real'
import { elysia, fastify, nest } from '../support/templates'

const statusesOf = (fixture, line, body = undefined) =>
  Promise.all(
    versionsOf(fixture).map(async (version) => (await (await startForReal(version)).request(line, body)).status),
  )

const BOOK = `Type.Object({
  title: Type.String({ pattern: '^[A-Z][a-z]+$', maxLength: «200|80» }),
  tags: Type.Optional(Type.Array(Type.Union([Type.Literal('new')«, Type.Literal('old')|»]))),
  pages: Type.Integer({ minimum: «1|10» }),
})`

test.each([
  ['Fastify', fastify(`app.post('/books', { schema: { body: ${BOOK} } }, () => 'ok')`), [200, 400]],
  ['Elysia', elysia(`.post('/books', () => 'ok', { body: ${BOOK.replaceAll('Type.', 't.')} })`), [200, 422]],
  [
    'NestJS',
    nest(`@Post('books') @Validate({ request: [{ type: 'body', schema: ${BOOK} }] }) add(body) {}`),
    [201, 400],
  ],
])('%s takes each example before the change, and refuses it after', async (_name, fixture, statuses) => {
  const changes = changesOf(...versionsOf(fixture))
  expect(changes).toHaveLength(3)
  for (const { example } of changes) expect(await statusesOf(fixture, 'POST /books', example.value)).toEqual(statuses)
})

const posted = (schema) =>
  fastify(
    `app.post('/a', { schema: { body: ${schema} } }, () => 'ok')`,
    '{ ajv: { customOptions: { strict: false } } }',
  )

test.each([
  ['GET /a/', elysia(".get('/a«/|»', () => 'ok')")],
  ['GET /a/', elysia(".get('/a«/|»', () => 'ok')").replace('Elysia()', 'Elysia({ strictPath: true })')],
  ['HEAD /a', elysia(".get('/a', () => 'ok')«.head('/a', () => 'ok')|»")],
  ['GET /a/', fastify("app.get('/a«/|»', () => 'ok')")],
  ['HEAD /a', fastify("app.route({ method: «['GET', 'HEAD']|'GET'», url: '/a', handler: () => 'ok' })")],
  [
    'HEAD /a',
    fastify(
      "app.route({ method: «['GET', 'HEAD']|'GET'», url: '/a', handler: () => 'ok' })",
      '{ exposeHeadRoutes: false }',
    ),
  ],
  ['GET /Books', nest("@Get('«Books|books»') list() {}")],
  ['POST /a', posted('Type.Object({ «|n: Type.Integer({ default: 1 })» })'), {}],
  ['POST /a', posted('Type.Object({ «|n: Type.Integer({ default: 0, minimum: 1 })» })'), {}],
  ['POST /a', posted('Type.Union([Type.Null(), Type.Object({ «|n: Type.Integer({ default: 1 })» })])'), {}],
  ['POST /a', posted('Type.Object({}«|, { additionalProperties: false }»)'), { other: 1 }],
  [
    'POST /a',
    elysia(".post('/a', () => 'ok', { body: t.Object({ «a: t.Number()|» }, { additionalProperties: false }) })"),
    { a: 1 },
  ],
])('%s breaks exactly when the framework begins to refuse it (%#)', async (line, fixture, body = undefined) => {
  const [before, after] = await statusesOf(fixture, line, body)
  const breaks = changesOf(...versionsOf(fixture)).some(({ level }) => level === 'breaking')
  expect([before, breaks]).toEqual([200, after >= 400])
})

const ROUTES = {
  fastify: fastify(`import swagger from '@fastify/swagger'
app.register(swagger, { openapi: {} })
const Book = Type.Object({ id: Type.String({ readOnly: true }), title: Type.Union([Type.String({ maxLength: «9|8» }), Type.Null()]) })
app.register(async (api) => {
  api.put('/books/:id', { schema: { body: Book, querystring: Type.Object({ n: Type.Integer() }), response: { 200: Book } } }, () => {})
  api.get('/files/*', () => {}).get('/pages/:n?', () => {})
})`),
  elysia: elysia(
    `.use(openapi())
.put('/books/:id', () => {}, { body: t.Object({ title: t.String({ maxLength: «9|8» }) }), response: { 204: t.Void() } })
.get('/books', () => '', { query: t.Object({ n: t.Numeric() }), response: t.String() })`,
    "import { openapi } from '@elysiajs/openapi'",
  ),
}

test.each(Object.entries(ROUTES))("%s's own documents get the verdicts of its source", async (_name, fixture) => {
  const sources = versionsOf(fixture)
  const documents = []
  for (const source of sources) {
    const { app, request } = await startForReal(source)
    documents.push(app.swagger?.() ?? (await request('GET /openapi/json')).body)
  }
  const harmOf = (before, after) =>
    changesOf(before, after)
      .filter(({ level }) => level !== 'safe')
      .map(({ message }) => message)
  expect([harmOf(documents[0], sources[0]), harmOf(sources[0], documents[0])]).toEqual([[], []])
  for (const sides of [sources, documents, [documents[0], sources[1]]])
    expect(harmOf(...sides)).toEqual(['`title` may now have 8 characters at most; before, 9.'])
})
