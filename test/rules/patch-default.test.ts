import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, fastifyCompiled } from '../support/templates'

const { speaks, silent } = ruleTests('patch-default')

const Pet = `const Pet = Type.Object({ name: Type.String(), shared: Type.Boolean({ default: false }) })`

speaks(
  'a default that Partial keeps',
  fastify(
    `${Pet}\napp.patch('/a', { schema: { «warning|body»: Type.Partial(Pet) } }, async (request) => request.body)`,
  ),
  {
    proof: answers('PATCH /a', { send: {}, status: 200, body: { shared: false } }),
  },
)
speaks(
  "UnionEnum's implicit default",
  elysia(
    `.patch('/a', ({ body }) => body, { «warning|body»: t.Partial(t.Object({ size: t.UnionEnum(['small', 'large']) })) })`,
  ),
  {
    proof: answers('PATCH /a', { send: {}, status: 200, body: { size: 'small' } }),
  },
)

silent(
  'defaults that are not filled',
  fastifyCompiled(`${Pet}\napp.patch('/a', { schema: { body: Type.Partial(Pet) } }, async (request) => request.body)`),
  { proof: answers('PATCH /a', { send: {}, status: 200, body: {} }) },
)
