import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, nest, simply } from '../support/templates'

const { speaks, silent } = ruleTests('response-extra-field')

const Pet = `const Pet = Type.Object({ id: Type.Number() })`

speaks(
  'a field of the returned literal',
  fastify(
    `${Pet}\napp.get('/a', { schema: { response: { 200: Pet } } }, async () => ({ id: 1, «warning|name»: 'Rex' }))`,
  ),
  {
    fixes: { 'Add to the schema': 'Type.Object({ id: Type.Number(), name: Type.String() })' },
    proof: answers('GET /a', { status: 200, body: { id: 1 } }),
  },
)
speaks(
  'a field that Elysia drops',
  elysia(`.get('/a', () => ({ id: 1, «warning|name»: 'Rex' }), { response: t.Object({ id: t.Number() }) })`),
  { proof: answers('GET /a', { status: 200, body: { id: 1 } }) },
)
speaks(
  'a dropped field of a wider value, as a hint',
  nest(
    `@Get('a') @Validate({ response: Pet }) show() { return «hint|find()» }`,
    `${Pet}
function find(): { id: number; hash: string } { return { id: 1, hash: 'x' } }`,
  ),
  { proof: answers('GET /a', { status: 200, body: { id: 1 } }) },
)
speaks(
  'a leaked field of a wider value, as a warning',
  simply(
    `@Get('/a') @JsonResponse(200, Pet) show() { return «warning|find()» }`,
    `${Pet}
function find() { return { id: 1, hash: 'x' } }`,
  ),
  { says: 'sent undocumented', proof: answers('GET /a', { status: 200, body: { id: 1, hash: 'x' } }) },
)

silent(
  'an open schema',
  fastify(
    `app.get('/a', { schema: { response: { 200: Type.Object({ id: Type.Number() }, { additionalProperties: true }) } } }, async () => ({ id: 1, name: 'Rex' }))`,
  ),
  {
    proof: answers('GET /a', { status: 200, body: { id: 1, name: 'Rex' } }),
  },
)
