import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, novice } from '../support/templates'

const { speaks, silent } = ruleTests('invalid-route-schema')

speaks(
  'a near miss',
  fastify(`app.get('/a', { schema: { «warning|responses»: { 200: Type.Object({}) } } }, async () => ({ hash: 'x' }))`),
  {
    fixes: { 'Change to `response`': '{ response: {' },
    proof: answers('GET /a', { status: 200, body: { hash: 'x' } }),
  },
)
speaks(
  "another framework's key",
  elysia(`.get('/a', () => 'ok', { «warning|querystring»: t.Object({ a: t.String() }) })`),
  { proof: answers('GET /a', { status: 200 }) },
)
speaks(
  'a response without a status',
  fastify(`app.get('/a', { schema: { response: «error|Type.Object({})» } }, () => 1)`),
  { fixes: { 'Put it under status 200': '{ 200: Type.Object({}) }' }, throws: 'status code' },
)
speaks('a bad status', fastify(`app.get('/a', { schema: { response: { «error|2000»: Type.Object({}) } } }, () => 1)`), {
  throws: 'status code',
})
speaks(
  'a bare map in a request',
  fastify(`app.post('/a', { schema: { body: «error|{ name: Type.String() }» } }, () => 1)
// @file package.json
{ "dependencies": { "fastify": "^5.0.0" } }`),
  { fixes: { 'Wrap it in an object schema': 'Type.Object({ name' }, throws: 'unknown keyword' },
)
speaks(
  'a bare map in a response',
  fastify(`app.get('/a', { schema: { response: { 200: «warning|{ id: Type.Number() }» } } }, async () => ({ id: 1 }))
app.get('/b', { schema: { response: { 200: «warning|{ id: Type.Number() }» } } }, async () => JSON.parse('{ "id": 1, "hash": "x" }'))`),
  { proof: answers('GET /b', { status: 200, body: { id: 1, hash: 'x' } }) },
)
speaks(
  'a schema outside `schema`',
  fastify(`app.post('/a', { «warning|body»: Type.Object({ name: Type.String() }) }, async () => 'ok')`),
  { proof: answers('POST /a', { send: {}, status: 200 }) },
)
speaks(
  "schemas that novice1's validator does not see",
  novice(`
router.post({ path: '/a', parameters: { «warning|body»: Type.Object({}) } }, () => {})
router.post({ path: '/b', parameters: { schema: { body: «warning|{ name: Type.String() }» } } }, () => {})
router.post({ path: '/c', parameters: { schema: «warning|Type.Object({ body: Type.Object({}) })» } }, () => {})`),
)

silent(
  '`query`, and keys that plugins add',
  fastify(
    `app.get('/a', { schema: { query: Type.Object({ a: Type.String() }), permissions: ['read'], 'x-cost': 1 } }, async () => 'ok')`,
  ),
  { proof: answers('GET /a', { status: 400 }) },
)
silent(
  'a bare map on Fastify 4',
  `${fastify(`app.post('/a', { schema: { body: { name: Type.String() } } }, () => 1)`)}
// @file package.json
{ "dependencies": { "fastify": "^4.0.0" } }`,
)
