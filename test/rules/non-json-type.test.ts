import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, nest } from '../support/templates'

const { speaks, silent } = ruleTests('non-json-type')

speaks(
  'a Date under Ajv',
  fastify(`app.post('/a', { schema: { body: Type.Object({ at: «error|Type.Date»() }) } }, () => 1)`),
  {
    fixes: { 'Use a date-time string': "at: Type.String({ format: 'date-time' })" },
    throws: 'schema is invalid',
  },
)
speaks(
  "a BigInt in Fastify's response",
  fastify(`app.get('/a', { schema: { response: { 200: Type.Object({ n: «error|Type.BigInt»() }) } } }, () => {})`),
  { throws: 'schema is invalid' },
)
speaks(
  'a Date in a Nest body',
  nest(
    `@Post('a') @Validate({ request: [{ type: 'body', schema: Type.Object({ at: «error|Type.Date»() }) }] }) create() {}`,
  ),
  {
    proof: answers('POST /a', { send: { at: '2020-01-01T00:00:00Z' }, status: 400 }),
  },
)

silent(
  "Elysia's dates and files",
  elysia(`.post('/a', () => 'ok', { body: t.Object({ at: t.Date(), file: t.Optional(t.File()) }) })`),
)
silent(
  'an empty response, and a schema that no route uses',
  fastify(`const Row = Type.Object({ at: Type.Date() })
app.delete('/a', { schema: { response: { 204: Type.Void() } } }, () => {})`),
)
