import { expect } from 'vitest'
import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, nest } from '../support/templates'

const { speaks, silent } = ruleTests('unresolved-ref')

const Pet = `const Pet = Type.Object({ name: Type.String() }, { $id: 'Animal' })`

speaks(
  'a misspelt name',
  fastify(`${Pet}\napp.addSchema(Pet)\napp.post('/a', { schema: { body: Type.Ref(«error|'Animl'») } }, () => 1)`),
  { fixes: { 'Change to `Animal`': "Ref('Animal')" }, throws: "can't resolve reference" },
)
speaks(
  "a sibling plugin's schema",
  fastify(`${Pet}\napp.register(async (one) => { one.addSchema(Pet) })
app.register(async (other) => { other.get('/a', { schema: { response: { 200: { $ref: «error|'Animal#'» } } } }, () => {}) })`),
  { throws: /Animal/ },
)
speaks(
  'a model that Elysia lacks',
  elysia(`.model({ pet: t.Object({}) }).post('/a', () => 'ok', { body: t.Object({ a: t.Ref(«error|'owner'») }) })`),
  {
    proof: async (request) =>
      expect(
        await request('POST /a', { a: {} }).then(
          ({ status }) => status,
          () => 500,
        ),
      ).toBe(500),
  },
)
speaks(
  'Nest, which has no registry',
  nest(
    `@Post('a') @Validate({ request: [{ type: 'body', schema: Type.Object({ a: Type.Ref(«error|'Animal'») }) }] }) create() {}`,
    Pet,
  ),
  { throws: /Animal/ },
)

silent(
  'a schema of a parent or of a shared plugin',
  fastify(`import fp from 'fastify-plugin'\n${Pet}
app.register(fp(async (shared) => { shared.addSchema(Pet) }))
app.register(async (inner) => { inner.post('/a', { schema: { body: Type.Ref('Animal') } }, async () => 'ok') })`),
  { proof: answers('POST /a', { send: { name: 'x' }, status: 200 }) },
)
silent(
  'an unknown registration',
  fastify(
    `import schemas from 'absent'\napp.register(schemas)\napp.post('/a', { schema: { body: Type.Ref('Animal') } }, () => 1)`,
  ),
)
