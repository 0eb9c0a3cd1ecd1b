import { answers, ruleTests } from '../support/rule-tester'
import { fastify, simply } from '../support/templates'

const { speaks, silent } = ruleTests('duplicate-id')

const Address = `const Address = Type.Object({ city: Type.String() }, { $id: 'Address' })`

speaks(
  'one id on different schemas',
  fastify(`${Address}\nconst Other = Type.Object({ zip: Type.String() }, { $id: «warning|'Address'» })
app.post('/a', { schema: { body: Address } }, async () => 'ok')\napp.post('/b', { schema: { body: Other } }, async () => 'ok')`),
)
speaks(
  'one constant twice in a request',
  fastify(
    `${Address}\napp.post('/a', { schema: { body: Type.Object({ home: Address, work: «error|Address» }) } }, () => 1)`,
  ),
  {
    fixes: { 'Use a Ref': "work: Type.Ref('Address')" },
    throws: 'more than one schema',
  },
)
speaks(
  'addSchema twice',
  fastify(`${Address}\napp.addSchema(Address)\napp.addSchema(«error|Address»)\napp.get('/a', () => 1)`),
  { throws: 'already declared' },
)
speaks(
  'two routes of simply-openapi',
  simply(
    `@Post('/a') a(@RequiredJsonBody(Address) body) {}\n@Post('/b') b(@RequiredJsonBody(«error|Address») body) {}`,
    Address,
  ),
  { throws: /Address/ },
)

silent(
  'repeats within a response, and one schema on separate routes',
  fastify(`${Address}
app.post('/a', { schema: { body: Address, response: { 200: Type.Object({ home: Address, work: Address }) } } }, async (request) => ({ home: request.body, work: request.body }))
app.post('/b', { schema: { body: Address } }, () => 1)`),
  { proof: answers('POST /a', { send: { city: 'x' }, status: 200 }) },
)
