import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, nest } from '../support/templates'

const { speaks, silent } = ruleTests('unparsable-parameter')

const nested = `querystring: Type.Object({ «warning|range»: Type.Object({ from: Type.Number() }) })`

speaks('a nested object', fastify(`app.get('/a', { schema: { ${nested} } }, async () => 'ok')`), {
  proof: answers('GET /a?range[from]=1', { status: 400 }),
})
speaks(
  'a number without coercion',
  fastify(
    `app.get('/:id', { schema: { params: Type.Object({ «warning|id»: Type.Number() }) } }, async () => 'ok')`,
    '{ ajv: { customOptions: { coerceTypes: false } } }',
  ),
  {
    proof: answers('GET /1', { status: 400 }),
  },
)
speaks(
  'a Nest entry that turns coercion off',
  nest(
    `@Get('a') @Validate({ request: [{ type: 'query', name: «warning|'n'», schema: Type.Number(), coerceTypes: false }] }) list() {}`,
  ),
  { proof: answers('GET /a?n=1', { status: 400 }) },
)

silent(
  'a custom parser',
  fastify(
    `app.get('/a', { schema: { querystring: Type.Object({ range: Type.Object({}) }) } }, () => 1)`,
    '{ routerOptions: { querystringParser: (text) => JSON.parse(text) } }',
  ),
)
silent(
  'ObjectString and bracketed names',
  elysia(
    `.get('/a', ({ query }) => query.range, { query: t.Object({ range: t.ObjectString({ from: t.Number() }), 'page[0]': t.Optional(t.Number()) }) })`,
  ),
  {
    proof: answers('GET /a?range={"from":1}', { status: 200, body: { from: 1 } }),
  },
)
