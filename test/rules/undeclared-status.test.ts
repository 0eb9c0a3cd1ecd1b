import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, kontract, nest, simply } from '../support/templates'

const { speaks, silent } = ruleTests('undeclared-status')

const Pet = `const Pet = Type.Object({ id: Type.Number() })`
const leaks = { status: 200, body: { id: 1, hash: 'x' } }

speaks(
  'a plain return where only 201 is declared',
  fastify(
    `${Pet}\napp.post('/a', { schema: { response: { 201: Pet } } }, async () => («warning|{ id: 1, hash: 'x' }»))`,
  ),
  {
    fixes: { 'Declare 200 in place of 201': '{ 200: Pet }', 'Declare status 200': '200: Type.Object({' },
    proof: answers('POST /a', leaks),
  },
)
speaks(
  'the same on Elysia',
  elysia(
    `.post('/a', () => { return «warning|{ id: 1, hash: 'x' }» }, { response: { 201: t.Object({ id: t.Number() }) } })`,
  ),
  { proof: answers('POST /a', leaks) },
)
speaks(
  'the same on simply-openapi',
  simply(`@Post('/a') @JsonResponse(201, Pet) create() { return «warning|{ id: 1, hash: 'x' }» }`, Pet),
  { proof: answers('POST /a', leaks) },
)
speaks(
  'a status that is set, and an error status as a hint',
  fastify(`${Pet}
app.post('/a', { schema: { response: { 200: Pet } } }, async (request, reply) => request.body.isQueued ? reply.code(«warning|202»).send({ id: 1 }) : reply.code(«hint|404»).send())`),
  { fixes: { 'Send status 200': 'reply.code(200)' } },
)
speaks(
  "Nest's POST as a hint",
  nest(`@Post('a') @Validate({ response: Pet }) create() { return «hint|{ id: 1 }» }`, Pet),
  { proof: answers('POST /a', { status: 201 }) },
)
speaks(
  'a response code that Nest does not send',
  nest(
    `@HttpEndpoint({ method: 'POST', path: 'a', validate: { response: { schema: Pet, responseCode: 202 } } }) create() { return «warning|{ id: 1, hash: 'x' }» }`,
    Pet,
  ),
  {
    proof: answers('POST /a', leaks),
  },
)
speaks(
  "kontract's helpers",
  kontract(`@Endpoint('POST /a', { responses: { 201: Pet } }) store() { return «warning|ok»(Pet, { id: 1 }) }`, Pet),
)

silent(
  'no responses, covering keys and unknown statuses',
  fastify(`${Pet}
app.post('/a', async (request, reply) => reply.code(201).send({}))
app.post('/b', { schema: { response: { '2xx': Pet, '4xx': Pet } } }, async (request, reply) => reply.code(request.body ? 201 : 404).send({ id: 1 }))
app.post('/c', { schema: { response: { default: Pet } } }, async (request, reply) => reply.code(404).send({ id: 1 }))
app.post('/d', { schema: { response: { 201: Pet } } }, async (request, reply) => reply.code(request.body.status).send({ id: 1 }))
app.post('/e', { schema: { response: { 201: Pet } } }, async (request, reply) => { reply.code(201); return { id: 1 } })`),
)
silent(
  'a status that a callback or a helper sets',
  fastify(`import { database, respond } from 'absent'
app.delete('/a', { schema: { response: { 204: Type.Null() } } }, async (request, reply) => database.transaction(async () => { reply.code(204) }))
app.delete('/b', { schema: { response: { 204: Type.Null() } } }, async (request, reply) => { respond(reply); return null })`),
)
silent(
  'a value that may carry its own status',
  elysia(`.post('/a', () => create(), { response: { 201: t.String() } })`, `import { create } from 'absent'`),
)
