import { ruleTests } from '../support/rule-tester'
import { fastify, kontract } from '../support/templates'

const { speaks, silent } = ruleTests('duplicate-operation-id')

speaks(
  'one id on two operations',
  fastify(
    `app.get('/a', { schema: { operationId: 'list' } }, () => 1)\napp.get('/b', { schema: { operationId: «warning|'list'» } }, () => 1)`,
  ),
  { fixes: { 'Rename to `list2`': "'list2'" } },
)

silent(
  'a declaration that is mounted twice',
  fastify(`const plugin = async (inner) => inner.get('/a', { schema: { operationId: 'list' } }, () => 1)
app.register(plugin, { prefix: '/v1' }).register(plugin, { prefix: '/v2' })`),
)
silent(
  'derived ids',
  kontract(`@Endpoint('GET /v1/pets', { responses: {} }) @Endpoint('GET /v2/pets', { responses: {} }) index() {}`),
)
