import { answers, ruleTests } from '../support/rule-tester'
import { fastify, nest, simply, typebox } from '../support/templates'

const { speaks, silent } = ruleTests('path-param-unknown')

speaks(
  'a required name that the path lacks',
  fastify(`app.get('/pets', { schema: { params: Type.Object({ «error|page»: Type.String() }) } }, async () => 'ok')`),
  {
    fixes: { 'Move to the query': 'querystring: Type.Object' },
    proof: answers('GET /pets', { status: 400 }),
  },
)
speaks(
  'a key with a default, as a warning',
  fastify(`const Paging = Type.Object({ page: Type.Integer({ default: 1 }) })
app.get('/pets', { schema: { params: «warning|Paging» } }, async (request) => request.params)`),
  { proof: answers('GET /pets?page=2', { status: 200, body: { page: 1 } }) },
)
speaks(
  'a misspelt PathParam',
  simply(
    `@Get('/pets/{«path-param-missing:error|petId»}') show(@PathParam(«error|'petid'», 'string') id: string) { return {} }`,
  ),
  {
    fixes: { 'Rename to `petId`': "PathParam('petId'" },
    proof: answers('GET /pets/1', { status: 404 }),
  },
)
speaks(
  'a Nest validator',
  nest(`@Get('pets') @Validate({ request: [{ type: 'param', name: «error|'id'» }] }) show(id: string) {}`),
  { proof: answers('GET /pets', { status: 400 }) },
)

silent(
  'a name that a prefix supplies, and an optional key of a shared schema',
  fastify(`const Params = Type.Object({ shop: Type.String(), id: Type.Optional(Type.String()) })
app.register(async (shop) => shop.get('/pets', { schema: { params: Params } }, async () => 'ok'), { prefix: '/:shop' })`),
  { proof: answers('GET /a/pets', { status: 200 }) },
)
silent(
  'an unknown prefix',
  typebox(`import type { FastifyInstance } from 'fastify'
export async function routes(app: FastifyInstance) { app.get('/pets', { schema: { params: Type.Object({ shop: Type.String() }) } }, () => 1) }`),
)
