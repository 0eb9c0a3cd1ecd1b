import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, kontract, nest, simply } from '../support/templates'

const { speaks, silent } = ruleTests('response-mismatch')

const Pet = `const Pet = Type.Object({ id: Type.Number(), name: Type.String() })`

speaks(
  'a missing key',
  fastify(`${Pet}\napp.get('/a', { schema: { response: { 200: Pet } } }, async () => («error|{ id: 1 }»))`),
  {
    says: '`name` is required by the 200 schema and missing from the value.',
    proof: answers('GET /a', { status: 500 }),
  },
)
speaks(
  'null, which Fastify sends as an empty value',
  fastify(`${Pet}\napp.get('/a', { schema: { response: { 200: Pet } } }, async () => ({ id: 1, «error|name»: null }))`),
  {
    fixes: { 'Change the schema to match': 'name: Type.Union([Type.String(), Type.Null()])' },
    proof: answers('GET /a', { status: 200, body: { id: 1, name: '' } }),
  },
)
speaks(
  'each status by the path that sets it',
  fastify(`${Pet}
app.get('/a', { schema: { response: { 200: Pet, 204: Type.Null(), 404: Type.Object({ message: Type.String() }) } } }, async (request, reply) => {
  if (request.query.a) {
    reply.code(404)
    return { «error|message»: [] }
  }
  if (request.query.b) return reply.status(204).send()
  return { «error|id»: 'one', name: 'Rex' }
})`),
)
speaks(
  "Elysia's status()",
  elysia(
    `.get('/a', ({ status }) => status(404, { «error|message»: 1 }), { response: { 404: t.Object({ message: t.String() }) } })`,
  ),
  {
    proof: answers('GET /a', { status: 422 }),
  },
)
speaks(
  'a value whose type only the checker knows',
  nest(
    `@Get('a') @Validate({ response: Pet }) show() { return «error|this.store.find()» }
store = new Store()`,
    `${Pet}\nclass Store { find() { return { id: 'one', name: 'Rex' } } }`,
  ),
  { proof: answers('GET /a', { status: 400 }) },
)
speaks(
  'a declared return type',
  simply(`@Get('/a') @JsonResponse(200, Pet) async show(): «error|Promise<{ id: number }>» { return { id: 1 } }`, Pet),
  {
    proof: answers('GET /a', { status: 200, body: { id: 1 } }),
  },
)
speaks(
  'HandlerResult',
  simply(
    `@Post('/a') @JsonResponse(201, Pet) create() { return HandlerResult.status(201).json({ «error|id»: 'one', name: 'Rex' }) }`,
    Pet,
  ),
)
speaks(
  'a kontract helper that is given another schema',
  kontract(
    `@Endpoint('GET /a', { responses: { 200: Pet } }) show() { return ok(«error|Other», { id: 1 }) }`,
    `${Pet}\nconst Other = Type.Object({ id: Type.Number() })`,
  ),
)
speaks(
  'a handler that is defined elsewhere',
  `${fastify(`import { show } from './handler'\n${Pet}\napp.get('/a', { schema: { response: { 200: Pet } } }, show)`)}
// @file handler.ts
export async function show(request, reply) { return reply.send(«error|{ name: 'Rex' }») }`,
)

silent(
  'any, toJSON, dates and streams',
  fastify(`import { createReadStream } from 'node:fs'\n${Pet}
class Model { key = 1; toJSON() { return { id: 1, name: 'Rex' } } }
const schema = { response: { 200: Pet } }
app.get('/a', { schema }, async (request) => request.body as any)
app.get('/b', { schema }, async () => new Model())
app.get('/c', { schema }, async () => ({ id: 1, name: new Date() }))
app.get('/d', { schema }, async () => createReadStream('pet.json'))
app.get('/e', { schema }, async () => new Error('no'))`),
  { proof: answers('GET /b', { status: 200, body: { id: 1, name: 'Rex' } }) },
)
silent(
  'null that was ruled out, and values that may fit',
  fastify(`${Pet}
declare function find(): { id: number; name?: string } | null
app.get('/a', { schema: { response: { 200: Pet } } }, async () => { const pet = find(); if (!pet) throw new Error(); return pet })
app.get('/b', { schema: { response: { 200: Pet } } }, async (request, reply) => find() ?? reply.callNotFound())
app.get('/c', { schema: { response: { 200: Type.Object({ kind: Type.Literal('a') }) } } }, async () => ({ kind: String(1) }))`),
)
silent(
  'a key that its default fills in',
  fastify(`const Page = Type.Object({ size: Type.Integer({ default: 10 }), from: Type.Optional(Type.Integer({ default: 0 })) })
app.get('/a', { schema: { response: { 200: Page } } }, async () => ({}))`),
  { proof: answers('GET /a', { status: 200, body: { size: 10, from: 0 } }) },
)
silent(
  'a record, which may hold the required key',
  fastify(`const labels = (): Record<string, string> => ({ name: 'Rex' })
app.get('/a', { schema: { response: { 200: Type.Object({ name: Type.String() }) } } }, async (): Promise<Record<string, string>> => labels())`),
  { proof: answers('GET /a', { status: 200, body: { name: 'Rex' } }) },
)
