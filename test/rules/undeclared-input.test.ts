import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify } from '../support/templates'

const { speaks, silent } = ruleTests('undeclared-input')

speaks(
  'a key that Elysia drops',
  elysia(
    `.get('/a', ({ query }) => String(query.«warning|limt»), { query: t.Object({ limit: t.Optional(t.String()) }) })`,
  ),
  {
    fixes: { 'Change to `limit`': 'query.limit', 'Add `limt` to the query schema': 'limt: t.Optional(t.String())' },
    proof: answers('GET /a?limt=1', { status: 200, body: 'undefined' }),
  },
)
speaks(
  'a destructured key that Fastify does not check',
  fastify(`app.post('/a', { schema: { body: Type.Object({ name: Type.String() }) } }, async (request) => {
  const { name, «warning|admin» } = request.body as any
  return { name, admin }
})`),
  { proof: answers('POST /a', { send: { name: 'a', admin: [1] }, status: 200, body: { name: 'a', admin: [1] } }) },
)

silent(
  'no schema, an open one, and a key that the handler sets',
  fastify(`
app.get('/a', async (request) => request.query.page)
app.post('/b', { schema: { body: Type.Object({}, { additionalProperties: true }) } }, async (request) => request.body.page)
app.post('/c', { schema: { body: Type.Object({ a: Type.String() }) } }, async (request) => { request.body.b = 1; return request.body.b })`),
)
silent(
  'a key that a guard supplies',
  elysia(
    `.guard({ query: t.Object({ key: t.String() }) }, (inner) => inner.get('/a', ({ query }) => query.key + query.page, { query: t.Object({ page: t.String() }) }))`,
  ),
  {
    proof: answers('GET /a?key=k&page=1', { status: 200, body: 'k1' }),
  },
)
silent(
  'a handler that serves several routes',
  elysia(
    `.get('/a/:id', make(), { params: t.Object({ id: t.String() }) }).get('/b/:key', make(), { params: t.Object({ key: t.String() }) })`,
    `const make = () => ({ params }) => params.id ?? params.key`,
  ),
)
