import { answers, ruleTests } from '../support/rule-tester'
import { fastify, kontract, nest, novice, simply, typebox } from '../support/templates'

const { speaks, silent } = ruleTests('type-mismatch')

const Pet = `const Pet = Type.Object({ name: Type.String(), items: Type.Array(Type.Object({ price: Type.Number() })) })`

speaks(
  'the deepest place in a Fastify generic',
  fastify(`${Pet}
interface Wrong { name: string; items: { price: string }[] }
app.post<{ Body: «error|Wrong» }>('/pets', { schema: { body: Pet } }, async (request) => typeof request.body.items[0].price)`),
  {
    says: '`items[].price` is `string` in the type and `number` in the body schema.',
    fixes: {
      'Use `Static<typeof Pet>`': 'Body: Static<typeof Pet>',
      'Change the type to match the schema': 'price: number',
      'Change the schema to match the type': 'price: Type.String()',
    },
    proof: answers('POST /pets', { send: { name: 'a', items: [{ price: 1 }] }, status: 200, body: 'number' }),
  },
)
speaks(
  'a member of an inline type',
  kontract(`@Endpoint('GET /pets/:id', { params: Type.Object({ id: Type.String() }), responses: {} })
show(_context, _body, _query, params: { «error|id»: number }) {}`),
)
speaks(
  'a decorated parameter',
  simply(`@Get('/pets/{id}') show(@PathParam('id', 'integer') id: «error|string») { return { kind: typeof id } }`),
  {
    fixes: { "Use the schema's type": 'id: number' },
    proof: answers('GET /pets/7', { status: 200, body: { kind: 'number' } }),
  },
)
speaks(
  'an optional input typed as present, as a hint',
  nest(`@Get('pets') @Validate({ request: [{ type: 'query', name: 'page', schema: Type.Number() }] })
list(page: «hint|number») { return typeof page }`),
  {
    fixes: { 'Add `| undefined` to the type': 'number | undefined' },
    proof: answers('GET /pets', { status: 200, body: 'undefined' }),
  },
)
speaks(
  'a default that the framework does not apply',
  simply(
    `@Get('/pets') list(@QueryParam('page', Type.Integer({ default: 1 })) page: «warning|number») { return { kind: typeof page } }`,
  ),
  {
    proof: answers('GET /pets', { status: 200, body: { kind: 'undefined' } }),
  },
)
speaks(
  'an optional key, a nullable one and a missing one',
  fastify(`
app.post<{ Body: { «error|a»: string } }>('/a', { schema: { body: Type.Object({ a: Type.Optional(Type.String()) }) } }, () => 1)
app.post<{ Body: { «error|b»: string[] } }>('/b', { schema: { body: Type.Object({ b: Type.Union([Type.Array(Type.String()), Type.Null()]) }) } }, () => 1)
app.post<{ Body: { «error|c»: string } }>('/c', { schema: { body: Type.Object({ other: Type.String() }) } }, () => 1)`),
)
speaks(
  'an enum member, a tuple and a record',
  fastify(`enum Size { Small = 'small' }
app.post<{ Body: { «error|size»: Size } }>('/a', { schema: { body: Type.Object({ size: Type.Union([Type.Literal('small'), Type.Literal('large')]) }) } }, () => 1)
app.post<{ Body: «error|[string, string]» }>('/b', { schema: { body: Type.Tuple([Type.String(), Type.Number()]) } }, () => 1)
app.post<{ Body: «error|Record<string, string>» }>('/c', { schema: { body: Type.Record(Type.String(), Type.Number()) } }, () => 1)`),
)
speaks(
  'a tuple of another length',
  fastify(`app.post<{ Body: «error|[string, string]» }>('/a', { schema: { body: Type.Tuple([Type.String()]) } }, () => 1)
app.post<{ Body: «error|[string]» }>('/b', { schema: { body: Type.Tuple([Type.String(), Type.String()]) } }, () => 1)`),
  { proof: answers('POST /a', { send: ['a', 'b'], status: 400 }) },
)
speaks(
  'a recursive type, and one that needs the checker',
  fastify(`
const Tree = Type.Recursive((This) => Type.Object({ value: Type.Number(), children: Type.Array(This) }), { $id: 'Tree' })
interface Node<T> { value: T; children: Node<T>[] }
app.post<{ Body: «error|Node<string>» }>('/a', { schema: { body: Tree } }, () => 1)`),
)
speaks(
  'the Static type of another schema, in a handler of another file',
  `${fastify(`import { create } from './handler'
app.post('/a', { schema: { body: Type.Object({ id: Type.String() }) } }, create)`)}
// @file handler.ts
import type { FastifyRequest } from 'fastify'
${typebox(`const Other = Type.Object({ id: Type.Number() })
export function create(request: FastifyRequest<{ Body: «error|Static<typeof Other>» }>) {}`)}`,
)
speaks(
  "Express's Request and novice1's validated",
  novice(`router.get({ path: '/a/:id', parameters: { schema: { params: Type.Object({ id: Type.String() }), query: Type.Object({ n: Type.Number() }) } } },
  (req: routing.Request<{ «error|id»: number }>, res) => { req.validated?.<{ «error|n»: string }>() })`),
)
speaks(
  'the decoded type where no codec runs',
  fastify(`const When = Type.Transform(Type.String()).Decode((text) => new Date(text)).Encode(String)
app.post<{ Body: { «error|at»: Date } }>('/a', { schema: { «codec-not-run:warning|body»: Type.Object({ at: When }) } }, () => 1)`),
)

silent(
  'wider types, any and unknown',
  fastify(`const body = Type.Object({ a: Type.Literal('x'), b: Type.Number(), c: Type.Integer() })
app.post<{ Body: { a: string; b?: number | string; c: any; d?: string } }>('/a', { schema: { body } }, () => 1)
app.post<{ Body: unknown }>('/b', { schema: { body } }, () => 1)`),
)
silent(
  'a gap that a default fills',
  fastify(
    `app.get<{ Querystring: { page: number } }>('/a', { schema: { querystring: Type.Object({ page: Type.Optional(Type.Integer({ default: 1 })) }) } }, async (request) => request.query)`,
  ),
  {
    proof: answers('GET /a', { status: 200, body: { page: 1 } }),
  },
)
silent(
  'a codec that the framework decodes',
  nest(
    `@Post('pets') @Validate({ request: [{ type: 'body', schema: Type.Object({ at: When }) }] })
create(body: { at: Date }) { return String(body.at instanceof Date) }`,
    `const When = Type.Transform(Type.String()).Decode((text) => new Date(text)).Encode(String)`,
  ),
  {
    proof: answers('POST /pets', { send: { at: '2020-01-01' }, status: 201, body: 'true' }),
  },
)
silent(
  'types that cannot be resolved, unknown schemas and parameters of the path',
  fastify(`import { Base, Foreign, more } from 'absent'
interface Derived extends Base { a: string }
app.post<{ Body: Foreign }>('/a', { schema: { body: Type.Object({ a: Type.String() }) } }, () => 1)
app.post<{ Body: Derived }>('/b', { schema: { body: Type.Object({ a: Type.String() }) } }, () => 1)
app.post<{ Body: { a: string } }>('/c', { schema: { body: Type.Object({ ...«not-evaluated:hint|more» }) } }, () => 1)
app.get<{ Params: { id: string } }>('/d/:id', () => 1)`),
)
