import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, nest } from '../support/templates'

const { speaks, silent } = ruleTests('empty-response-object')

const emptied = { proof: answers('GET /a', { status: 200, body: { data: {} } }) }

speaks(
  'an empty object that Fastify serializes',
  fastify(
    `app.get('/a', { schema: { response: { 200: Type.Object({ data: «warning|Type.Object»({}) }) } } }, async () => ({ data: { a: 1 } }))`,
  ),
  {
    fixes: { 'Use a Record': 'data: Type.Record(Type.String(), Type.Unknown())' },
    ...emptied,
  },
)
speaks(
  'the same on Elysia',
  elysia(`.get('/a', () => ({ data: { a: 1 } }), { response: t.Object({ data: «warning|t.Object»({}) }) })`),
  emptied,
)
speaks(
  'the same on Nest',
  nest(
    `@Get('a') @Validate({ response: Type.Object({ data: «warning|Type.Object»({}) }) }) show() { return { data: { a: 1 } } }`,
  ),
  emptied,
)

silent(
  'an open object, and a whole response',
  fastify(`
app.get('/a', { schema: { response: { 200: Type.Object({ data: Type.Object({}, { additionalProperties: true }) }) } } }, () => {})
app.get('/b', { schema: { response: { 200: Type.Object({}) } } }, () => {})`),
)
