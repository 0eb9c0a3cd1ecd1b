import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, simply } from '../support/templates'

const { speaks, silent } = ruleTests('unknown-keyword')

const posted = (schema, options = '') =>
  fastify(`app.post('/a', { schema: { body: Type.Object({ a: ${schema} }) } }, async () => 'ok')`, options)
const starts = { proof: answers('POST /a', { send: { a: 'x' }, status: 200 }) }

speaks('`example` under a strict Ajv', posted(`Type.String({ «error|example»: 'x' })`), {
  fixes: { 'Change to `examples`': "examples: ['x']" },
  throws: 'unknown keyword: "example"',
})
speaks('an extension under a strict Ajv', posted(`Type.String({ «error|'x-order'»: 1 })`), {
  throws: 'unknown keyword',
})
speaks(
  'simply-openapi',
  simply(`@Post('/a') create(@RequiredJsonBody(Type.Object({}, { «error|label»: 'x' })) body) {}`),
  { throws: /label/ },
)
speaks(
  'a near miss elsewhere',
  elysia(`.post('/a', () => 'ok', { body: t.Object({ a: t.String({ «warning|maxLenght»: 1 }) }) })`),
  {
    fixes: { 'Change to `maxLength`': 'maxLength: 1' },
    proof: answers('POST /a', { send: { a: 'long' }, status: 200 }),
  },
)

silent(
  'a registered keyword',
  posted(`Type.String({ example: 'x' })`, `{ ajv: { customOptions: { keywords: ['example'] } } }`),
  starts,
)
silent(
  'strict turned off',
  posted(`Type.String({ example: 'x' })`, `{ ajv: { customOptions: { strict: false } } }`),
  starts,
)
silent(
  'a configured keyword',
  `${posted(`Type.String({ label: 'x' })`)}\n// @file typebox-contracts.json\n{ "keywords": ["label"] }`,
)
silent(
  "Fastify's responses",
  fastify(`app.get('/a', { schema: { response: { 200: Type.Object({}, { example: {} }) } } }, async () => ({}))`),
  { proof: answers('GET /a', { status: 200 }) },
)
silent(
  "Elysia's `error`, and schemas that no route uses",
  elysia(
    `.post('/a', () => 1, { body: t.String({ error: 'No' }) })`,
    `const Settings = t.Object({ port: t.Number({ min: 1 }) })`,
  ),
)
