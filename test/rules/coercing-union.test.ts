import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, fastifyCompiled } from '../support/templates'

const { speaks, silent } = ruleTests('coercing-union')

const echo = (schema, options = '') =>
  fastify(
    `app.post('/a', { schema: { body: Type.Object({ a: ${schema} }) } }, async (request) => request.body)`,
    options,
  )
const turns = (sent, received) => ({
  proof: answers('POST /a', { send: { a: sent }, status: 200, body: { a: received } }),
})

speaks('null that becomes a string', echo(`«warning|Type.Union»([Type.String({ maxLength: 9 }), Type.Null()])`), {
  fixes: { 'Use a `type` array': "Type.Unsafe<string | null>({ type: ['string', 'null'], maxLength: 9 })" },
  ...turns(null, ''),
})
speaks('zero that becomes null', echo(`«warning|Type.Union»([Type.Null(), Type.Number()])`), turns(0, null))

silent('the type array', echo(`Type.Unsafe({ type: ['string', 'null'] })`), turns(null, null))
silent(
  'a first member that rejects the coerced value',
  echo(`Type.Union([Type.String({ minLength: 1 }), Type.Null()])`),
  turns(null, null),
)
silent(
  'coercion turned off',
  echo(`Type.Union([Type.String(), Type.Null()])`, '{ ajv: { customOptions: { coerceTypes: false } } }'),
  turns(null, null),
)
silent(
  'Elysia',
  elysia(`.post('/a', ({ body }) => body, { body: t.Object({ a: t.Nullable(t.String()) }) })`),
  turns(null, null),
)
silent(
  "Fastify's TypeBox compiler",
  fastifyCompiled(
    `app.post('/a', { schema: { body: Type.Object({ a: Type.Union([Type.String(), Type.Null()]) }) } }, async (request) => request.body)`,
  ),
  turns(null, null),
)
