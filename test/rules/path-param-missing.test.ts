import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, nest } from '../support/templates'

const { speaks, silent } = ruleTests('path-param-missing')

speaks(
  'a parameter that Elysia rejects',
  elysia(`.get('/:shop/:«error|pet»', () => 'ok', { params: t.Object({ shop: t.String() }) })`),
  {
    fixes: { 'Add `pet` to the params schema': 'shop: t.String(), pet: t.String()' },
    proof: answers('GET /a/b', { status: 422 }),
  },
)
speaks(
  'a parameter that Fastify leaves unchecked',
  fastify(
    `app.get('/:shop/:«warning|pet»', { schema: { params: Type.Object({ shop: Type.String() }) } }, async () => 'ok')`,
  ),
  { proof: answers('GET /a/b', { status: 200 }) },
)
speaks(
  'a renamed parameter',
  fastify(
    `app.get('/books/:«error|bookId»', { schema: { params: Type.Object({ «path-param-unknown:error|id»: Type.String() }) } }, async () => 'ok')`,
  ),
  {
    says: '`:bookId` is not in the params schema, which has `id`. Every request will fail with 400.',
    fixes: {
      "Rename the path's parameter to `id`": "'/books/:id'",
      'Rename `id` to `bookId` in the params': '{ bookId: Type.String() }',
    },
    proof: answers('GET /books/1', { status: 400 }),
  },
)
speaks(
  "a renamed parameter, with the handler's reads",
  fastify(`app.get('/:«error|taskId»', { schema: { params: Type.Object({ «path-param-unknown:error|id»: Type.String() }) } }, (request) => {
  const { id } = request.params
  return [id, request.params.id]
})`),
  {
    fixes: {
      'Rename `id` to `taskId` in the params': '{ taskId: id } = request.params\n  return [id, request.params.taskId]',
    },
  },
)
speaks('an HttpEndpoint, which throws', nest(`@HttpEndpoint({ method: 'GET', path: 'pets/:«error|id»' }) show() {}`), {
  throws: 'missing a request validator',
})
speaks(
  "a prefix's parameter at the route's params",
  fastify(
    `app.register(async (shop) => shop.get('/:id', { schema: { «warning|params»: Type.Object({ id: Type.String() }) } }, () => 1), { prefix: '/:shop' })`,
  ),
)

silent(
  'no params, an unknown spread and a wildcard',
  fastify(`import { more } from 'absent'
app.get('/a/:id', () => 1)
app.get('/b/:id', { schema: { params: Type.Object({ ...«not-evaluated:hint|more» }) } }, () => 1)
app.get('/c/:id/*', { schema: { params: Type.Object({ id: Type.String() }) } }, () => 1)`),
)
silent('a Nest route without Validate', nest(`@Get('pets/:id') show() {}`))
