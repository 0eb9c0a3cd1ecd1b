import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, typebox } from '../support/templates'

const { speaks, silent } = ruleTests('invalid-default')

const queried = (schema) =>
  fastify(
    `app.get('/a', { schema: { querystring: Type.Object({ n: Type.Optional(${schema}) }) } }, async (request) => request.query)`,
  )

speaks('a default that rejects requests', queried(`Type.Integer({ maximum: 5, default: «error|9» })`), {
  says: 'it must be <= 5',
  proof: answers('GET /a', { status: 400 }),
})
speaks(
  'the same on Elysia',
  elysia(`.get('/a', () => 'ok', { query: t.Object({ n: t.String({ minLength: 3, default: «error|'x'» }) }) })`),
  { proof: answers('GET /a', { status: 422 }) },
)
speaks('a default that is coerced, as a hint', queried(`Type.Integer({ default: «hint|'1'» })`), {
  fixes: { 'Change to `1`': 'default: 1 ' },
  proof: answers('GET /a', { status: 200, body: { n: 1 } }),
})
speaks(
  'defaults and examples that no route uses',
  typebox(
    `const A = Type.String({ format: 'email', default: «warning|'nobody'», examples: ['a@example.com', «warning|'b'»] })`,
  ),
)
speaks(
  'an abbreviated example, as a hint',
  typebox(`const A = Type.String({ pattern: '^0x[0-9a-f]{40}$', examples: [«hint|'0x...'»] })`),
)
speaks(
  'a default inside a union',
  fastify(
    `app.post('/a', { schema: { body: Type.Union([Type.Object({ a: Type.String({ «error|default: 'x'» }) }), Type.Object({ b: Type.String() })]) } }, () => 1)`,
  ),
  { throws: 'default is ignored' },
)

silent(
  'a default on a required key',
  fastify(
    `app.post('/a', { schema: { body: Type.Object({ a: Type.String({ default: 'x' }) }) } }, async (request) => request.body)`,
  ),
  { proof: answers('POST /a', { send: {}, status: 200, body: { a: 'x' } }) },
)
silent(
  "Elysia's own defaults",
  elysia(
    `.post('/a', () => 1, { body: t.Object({ a: t.File(), b: t.Files(), c: t.Integer({ minimum: 1, default: 2 }), d: t.UnionEnum(['x']) }) })`,
  ),
)
