import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify } from '../support/templates'

const { speaks, silent } = ruleTests('unexpected-body')

speaks(
  'a body on GET, which Fastify refuses',
  fastify(`app.get('/a', { schema: { «error|body»: Type.Object({ a: Type.String() }) } }, () => 1)`),
  {
    fixes: { 'Move to the query': 'querystring:' },
    throws: 'Body validation schema for GET',
  },
)
speaks(
  'a body on GET, which Elysia ignores',
  elysia(`.get('/a', ({ body }) => String(body), { «warning|body»: t.Object({ a: t.String() }) })`),
  { proof: answers('GET /a', { status: 200, body: 'undefined' }) },
)
speaks(
  'content on 204',
  fastify(
    `app.delete('/a', { schema: { response: { «warning|204»: Type.Object({ a: Type.String() }) } } }, async (request, reply) => reply.code(204).send({ a: 'x' }))`,
  ),
  {
    proof: answers('DELETE /a', { status: 204, body: '' }),
  },
)

silent(
  'DELETE with a body, and empty schemas on 204',
  fastify(`
app.delete('/a', { schema: { body: Type.Object({ a: Type.String() }), response: { 204: Type.Null() } } }, () => {})
app.delete('/b', { schema: { response: { 204: Type.Object({}), 304: Type.Void() } } }, () => {})`),
)
