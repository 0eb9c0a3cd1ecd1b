import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, fastifyCompiled, nest, simply } from '../support/templates'

const { speaks, silent } = ruleTests('unknown-format')

const body = (format, builders = 'Type') => `${builders}.Object({ a: ${builders}.String({ format: ${format} }) })`
const send = { a: 'a@example.com' }

speaks(
  'Fastify, which does not start',
  fastify(`app.post('/a', { schema: { body: ${body("«error|'emial'»")} } }, () => 1)`),
  { fixes: { 'Change to `email`': "'email'" }, throws: 'unknown format' },
)
speaks(
  'simply-openapi, which does not start',
  simply(`@Post('/a') create(@RequiredJsonBody(${body("«error|'slug'»")}) body) {}`),
  { throws: /slug/ },
)
speaks('Elysia, which rejects every value', elysia(`.post('/a', () => 1, { body: ${body("«error|'slug'»", 't')} })`), {
  proof: answers('POST /a', { send, status: 422 }),
})
speaks(
  'Nest, which rejects every value',
  nest(`@Post('a') @Validate({ request: [{ type: 'body', schema: ${body("«error|'slug'»")} }] }) create() {}`),
  { proof: answers('POST /a', { send, status: 400 }) },
)
speaks(
  "Fastify's TypeBox compiler, which skips it",
  fastifyCompiled(`app.post('/a', { schema: { body: ${body("«warning|'slug'»")} } }, async () => 'ok')`),
  { proof: answers('POST /a', { send, status: 200 }) },
)

silent(
  'a format that another file registers',
  `${elysia(`.post('/a', () => 1, { body: ${body("'handle'", 't')} })`)}
// @file formats.ts
import { FormatRegistry } from '@sinclair/typebox'
export const register = () => FormatRegistry.Set('handle', () => true)`,
)
silent(
  "a format in Ajv's options",
  fastify(
    `app.post('/a', { schema: { body: ${body("'slug'")} } }, async () => 'ok')`,
    `{ ajv: { customOptions: { formats: { slug: /./ } } } }`,
  ),
  { proof: answers('POST /a', { send, status: 200 }) },
)
silent(
  'a configured format',
  `${fastify(`app.post('/a', { schema: { body: ${body("'slug'")} } }, () => 1)`)}\n// @file typebox-contracts.json\n{ "formats": ["slug"] }`,
)
