import { answers, ruleTests } from '../support/rule-tester'
import { fastify, fastifyCompiled, modern, typebox } from '../support/templates'

const { speaks, silent } = ruleTests('lost-modifier')

const refusesEmpty = { proof: answers('POST /a', { send: {}, status: 400 }) }

speaks(
  'Optional in a union',
  fastify(
    `app.post('/a', { schema: { body: Type.Object({ a: Type.Union([«warning|Type.Optional»(Type.String()), Type.Array(Type.String())]) }) } }, () => 1)`,
  ),
  {
    fixes: { 'Make the property optional': 'a: Type.Optional(Type.Union([Type.String(), ' },
    ...refusesEmpty,
  },
)
speaks('Optional in an array', typebox(`const A = Type.Array(«warning|Type.Optional»(Type.String()))`), {
  fixes: { 'Remove `Optional`': 'Type.Array(Type.String())' },
})
speaks(
  'Optional around a whole body',
  fastify(`app.post('/a', { schema: { body: «warning|Type.Optional»(Type.Object({})) } }, () => 1)`),
  { proof: answers('POST /a', { status: 400 }) },
)
speaks(
  'a spread in TypeBox 1',
  fastifyCompiled(`const Name = Type.Optional(Type.String())
app.post('/a', { schema: { body: Type.Object({ a: «warning|{ ...Name, description: 'x' }» }) } }, () => 1)`),
  refusesEmpty,
)
speaks(
  'Optional from the other line',
  fastify(`import Next from 'typebox'
app.post('/a', { schema: { body: Type.Object({ a: «warning|Next.Optional(Next.String())» }) } }, () => 1)`),
  refusesEmpty,
)
speaks(
  'a closed object that TypeBox 1 opens',
  fastifyCompiled(`const Closed = Type.Object({ a: Type.String() }, { additionalProperties: false })
app.post('/a', { schema: { body: «warning|Type.Partial»(Closed) } }, async () => 'ok')`),
  {
    fixes: { 'Restore `additionalProperties: false`': 'Type.Partial(Closed, { additionalProperties: false })' },
    proof: answers('POST /a', { send: { admin: true }, status: 200 }),
  },
)

silent(
  'what is given again',
  modern(`const Closed = Type.Object({ a: Type.String() }, { additionalProperties: false })
const A = Type.Pick(Closed, ['a'], { additionalProperties: false })
const B = Type.Object({ a: Type.Optional(Type.Union([Type.Optional(Type.String()), Type.Null()])) })`),
)
silent(
  'an optional constant that is reused',
  typebox(
    `const Name = Type.Optional(Type.String())\nconst A = Type.Array(Name)\nconst B = Type.Object({ a: { ...Name, description: 'x' } })`,
  ),
)
