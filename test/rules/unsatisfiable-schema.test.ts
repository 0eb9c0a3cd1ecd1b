import { answers, ruleTests } from '../support/rule-tester'
import { fastify, modern, typebox } from '../support/templates'

const { speaks, silent } = ruleTests('unsatisfiable-schema')

const closed = (properties) => `Type.Object({ ${properties} }, { additionalProperties: false })`

speaks(
  'crossed bounds',
  fastify(
    `app.post('/a', { schema: { body: Type.Object({ a: Type.Number({ minimum: «error|5», maximum: 1 }) }) } }, () => 1)`,
  ),
  { proof: answers('POST /a', { send: { a: 3 }, status: 400 }) },
)
speaks('an empty enum', modern(`const A = «error|Type.Enum»([])`))
speaks('an empty union', typebox(`const A = «error|Type.Union»([])`))
speaks(
  'conflicting kinds',
  typebox(`const A = «error|Type.Intersect»([Type.String(), Type.Number()])
const B = «error|Type.Intersect»([Type.Object({ id: Type.String() }), Type.Object({ id: Type.Number() })])`),
)
speaks(
  'closed objects with different keys',
  fastify(`const Both = «error|Type.Intersect»([${closed('a: Type.Optional(Type.String())')}, ${closed('b: Type.Optional(Type.String())')}])
app.post('/a', { schema: { body: Both } }, async (request) => request.body)`),
  {
    fixes: { 'Merge into one closed object': 'Type.Composite([' },
    proof: answers('POST /a', { send: { a: 'x', b: 'y' }, status: 200, body: {} }),
  },
)

silent(
  'an explicit Never, and equal bounds',
  typebox(`const A = Type.Object({ a: Type.Never(), b: Type.Integer({ minimum: 1, maximum: 1 }) })
const B = Type.Intersect([Type.Integer(), Type.Number()])`),
)
