import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, fastifyCompiled } from '../support/templates'

const { speaks, silent } = ruleTests('header-case')

const sent = { headers: { 'X-Key': 'k' } }

speaks(
  'an upper-case key on Elysia',
  elysia(`.get('/a', () => 'ok', { headers: t.Object({ «error|'X-Key'»: t.String() }) })`),
  { fixes: { 'Change to `x-key`': "'x-key'" }, proof: answers('GET /a', { ...sent, status: 422 }) },
)
speaks(
  "an upper-case key under Fastify's TypeBox compiler",
  fastifyCompiled(
    `app.get('/a', { schema: { headers: Type.Object({ «error|'X-Key'»: Type.String() }) } }, async () => 'ok')`,
  ),
  {
    proof: answers('GET /a', { ...sent, status: 400 }),
  },
)
speaks(
  'reading it by that name on Fastify',
  fastify(
    `app.get('/a', { schema: { headers: Type.Object({ 'X-Key': Type.String() }) } }, async (request) => String(request.headers[«warning|'X-Key'»]))`,
  ),
  {
    proof: answers('GET /a', { ...sent, status: 200, body: 'undefined' }),
  },
)

silent(
  'the key alone on Fastify',
  fastify(`app.get('/a', { schema: { headers: Type.Object({ 'X-Key': Type.String() }) } }, async () => 'ok')`),
  { proof: answers('GET /a', { ...sent, status: 200 }) },
)
