import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, kontract, simply } from '../support/templates'

const { speaks, silent } = ruleTests('invalid-path')

speaks('braces where the router wants a colon', fastify(`app.get('/pets/«error|{id}»', async () => 'ok')`), {
  fixes: { 'Change to `:id`': "'/pets/:id'" },
  proof: answers('GET /pets/1', { status: 404 }),
})
speaks('braces on Elysia', elysia(`.get('/pets/«error|{id}»', () => 'ok')`), {
  proof: answers('GET /pets/1', { status: 404 }),
})
speaks('one name twice', fastify(`app.get('/:«warning|id»/pets/:id', async (request) => request.params)`), {
  proof: answers('GET /1/pets/2', { status: 200, body: { id: '2' } }),
})
speaks(
  'a path glued to its prefix',
  fastify(`app.register(async (inner) => inner.get(«warning|'pets'», async () => 'ok'), { prefix: '/v1' })`),
  {
    fixes: { 'Add a leading slash': "'/pets'" },
    proof: answers('GET /v1pets', { status: 200 }),
  },
)
speaks('no leading slash', fastify(`app.get(«error|'pets'», async () => 'ok')`), { throws: 'first character' })
speaks('a malformed kontract route', kontract(`@Endpoint(«error|'GET/pets'», { responses: {} }) index() {}`), {
  fixes: { 'Correct the route': "'GET /pets'" },
})

silent(
  'regular expressions, wildcards, colons and odd paths',
  fastify(String.raw`
app.get('/a/:id(^\\d{2}$)', () => 1)
app.get('/*', () => 1)
app.get('/name::verb', () => 1)
app.get('/sprite{:size}.json', () => 1)
app.register(async (inner) => inner.get('', () => 1), { prefix: '/b' })`),
)
silent('braces on simply-openapi', simply(`@Get('/pets/{id}') show() {}`))
