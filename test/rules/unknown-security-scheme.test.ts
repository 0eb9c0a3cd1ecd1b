import { ruleTests } from '../support/rule-tester'
import { fastify, simply } from '../support/templates'

const { speaks, silent } = ruleTests('unknown-security-scheme')

const secured = (name, components) =>
  fastify(`import swagger from '@fastify/swagger'
app.register(swagger, { openapi: { components: ${components} } })
app.get('/a', { schema: { security: [{ ${name}: [] }] } }, () => 1)`)

speaks(
  'a name that the document lacks',
  secured('«warning|bearer»', `{ securitySchemes: { token: { type: 'http', scheme: 'bearer' } } }`),
  { fixes: { 'Change to `token`': '{ token: [] }' } },
)
speaks('simply-openapi, which throws', simply(`@Get('/a') @api.RequireAuthentication(«error|'token'») show() {}`), {
  throws: /token/,
})

silent('unknown definitions', secured('bearer', 'JSON.parse(process.env.COMPONENTS)'))
silent(
  'a configured scheme',
  `${secured('bearer', '{}')}
// @file typebox-contracts.json
{ "openapi": { "securitySchemes": { "bearer": { "type": "http", "scheme": "bearer" } } } }`,
)
