import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, nest, novice } from '../support/templates'

const { speaks, silent } = ruleTests('duplicate-route')

speaks(
  'the same shape under other names',
  fastify(`app.get('/pets/:a', () => 1)\napp.get(«error|'/pets/:b'», () => 1)`),
  { throws: 'already declared' },
)
speaks(
  'a duplicate that prefixes make',
  fastify(
    `app.get('/v1/pets', () => 1)\napp.register(async (inner) => inner.get(«error|'/pets'», () => 1), { prefix: '/v1' })`,
  ),
  { throws: 'already declared' },
)
speaks('Elysia, where the last wins', elysia(`.get('/a', () => 'first').get(«error|'/a'», () => 'last')`), {
  says: 'The other one will never run.',
  proof: answers('GET /a', { status: 200, body: 'last' }),
})
speaks(
  'Nest, where the first wins',
  nest(`@Get('a') first() { return 'first' }\n@Get(«error|'a'») last() { return 'last' }`),
  { proof: answers('GET /a', { status: 200, body: 'first' }) },
)

silent(
  'different constraints',
  fastify(
    `app.get('/a', { constraints: { version: '1.0.0' } }, async () => 'one')\napp.get('/a', { constraints: { version: '2.0.0' } }, async () => 'two')`,
  ),
  {
    proof: answers('GET /a', { headers: { 'accept-version': '2.x' }, status: 200, body: 'two' }),
  },
)
silent(
  'exclusive branches and separate applications',
  fastify(`if (process.env.NEW) app.get('/a', () => 1)
else app.get('/a', () => 2)
Fastify().get('/a', () => 3)`),
)
silent(
  'a plugin that Elysia is given twice',
  elysia(`.use(plugin).use(plugin)`, `const plugin = new Elysia({ name: 'p' }).get('/a', () => 1)`),
)
silent(
  'an Express handler that passes on',
  novice(`router.get({ path: '/a' }, (req, res, next) => next())\nrouter.get({ path: '/a' }, (req, res) => res.end())`),
)
