import { expect, test } from 'vitest'
import { analyze } from '../support/analyze'
import { changesOf, documentOf, verdictsOf, versionsOf } from '../support/changes'
import { elysia, fastify, nest } from '../support/templates'

const changes = (fixture) => changesOf(...versionsOf(fixture))
const verdicts = (fixture) => verdictsOf(...versionsOf(fixture))
const route = (schema, before = '', options = '') =>
  fastify(`${before}\napp.post('/books', { schema: { ${schema} } }, () => {})`, options)
const body = (properties, before = '') => route(`body: Type.Object({ ${properties} })`, before)

test.each([
  ['a keyword', body('title: Type.String({ maxLength: «200|80» })'), 'maxLength: 80'],
  [
    'a keyword of a shared schema',
    body('title: Type.Optional(Title)', 'const Title = Type.String({ minLength: «1|2» })'),
    'minLength: 2',
  ],
  [
    'a keyword behind Pick',
    route(
      "body: Type.Pick(Book, ['n'])",
      'const Book = Type.Object({ n: Type.Integer({ maximum: «9|8» }), m: Type.Null() })',
    ),
    'maximum: 8',
  ],
  [
    'a keyword behind a Ref',
    body("a: Type.Ref('Tag')", "app.addSchema(Type.String({ $id: 'Tag'«|, format: 'uuid'» }))"),
    "format: 'uuid'",
  ],
  [
    'the call of a helper',
    body('title: Text(«200|80»)', 'const Text = (maxLength) => Type.String({ maxLength })'),
    'title',
  ],
  [
    'the inside of a helper',
    body('title: Text()', 'const Text = () => Type.String({ maxLength: «200|80» })'),
    'maxLength: 80',
  ],
  [
    'a property with another schema',
    body('title: «Long|Short»', 'const Long = Type.String()\nconst Short = Type.String({ maxLength: 3 })'),
    'title',
  ],
  ['a property that is now required', body('title: «Type.Optional|»(Type.String())'), 'title'],
  ['another type', body('title: Type.«String|Number»()'), 'title'],
  [
    'the name of an enum',
    body('state: State', "const State = Type.Union([Type.Literal('a'), Type.Literal('b')«, Type.Literal('c')|»])"),
    'State',
  ],
  [
    'the object that lost a field',
    route('response: { 200: Book }', 'const Book = Type.Object({ id: Type.String()«, a: Type.String()|» })'),
    'Book',
  ],
  [
    'the property whose object lost one',
    route('response: { 200: Type.Object({ author: Type.Object({ «a: Type.String()|» }) }) }'),
    'author',
  ],
  [
    'a query parameter',
    route('querystring: Type.Object({ limit: Type.Integer({ maximum: «100|50» }) })'),
    'maximum: 50',
  ],
  ['a status', route('response: { «200|201»: Type.Null() }'), '201'],
  [
    'a keyword in Elysia',
    elysia(".get('/a', () => 1, { query: t.Object({ n: t.Numeric({ maximum: «100|50» }) }) })"),
    'maximum: 50',
  ],
  [
    'a keyword in NestJS',
    nest(
      "@Post('a') @Validate({ request: [{ type: 'body', schema: Type.Array(Type.String(), { maxItems: «3|2» }) }] }) add(body) {}",
    ),
    'maxItems: 2',
  ],
])('a break points at %s', (_name, fixture, at) => {
  expect(changes(fixture).filter(({ level }) => level !== 'safe')).toMatchObject([{ level: 'breaking', at }])
})

test.each([
  [
    'Intersect against one object',
    route(
      'body: «Type.Object({ a: A, b: A })|Type.Intersect([Type.Object({ b: A }), Type.Object({ a: A })])»',
      'const A = Type.String()',
    ),
  ],
  [
    'an enum against literals',
    body("s: «Type.Enum(S)|Type.Union([Type.Literal('b'), Type.Literal('a')])»", "enum S { A = 'a', B = 'b' }"),
  ],
  ['a Ref against its target', body("a: «Type.Ref('A')|Type.Number()»", "app.addSchema(Type.Number({ $id: 'A' }))")],
  ['a description that is not known', body('a: Type.String({ description: process.env.«A|B» })')],
  [
    'an unknown part in other clothes',
    body('a: Type.String({ maxLength: «Number(process.env.N)|Number( /* n */ process.env.N )» })'),
  ],
  ['a hidden route', route('hide: true, body: Type.«String|Number»()')],
  ['a route that becomes hidden', route('«|hide: true»')],
  [
    'a parameter with another name',
    fastify("app.get('/a/:«id|key»', { schema: { params: Type.Object({ «id|key»: Type.Integer() }) } }, () => {})"),
  ],
  [
    'a path under a prefix',
    fastify("«app.get('/a', () => {})|app.register(async (inner) => inner.get('/', () => {}), { prefix: '/a' })»"),
  ],
  ['a number that Elysia parses', elysia(".get('/a', () => 1, { query: t.Object({ n: t.«Number|Numeric»() }) })")],
  [
    'a model of Elysia',
    elysia(
      ".model({ m: t.Object({ a: t.String() }) }).post('/a', () => 1, { body: «'m'|t.Object({ a: t.String() })» })",
    ),
  ],
  ['a final slash in Elysia', elysia("«.group('/a', (inner) => inner.get('/', () => 1))|.get('/a', () => 1)»")],
  ['a parameter that Elysia names the operation after', elysia(".get('/a/:«id|key»', () => 1)")],
  [
    "an enum as Elysia's whole response",
    elysia(".get('/a', () => 'a', { response: «t.Union([t.Literal('a'), t.Literal('b')])|t.UnionEnum(['a', 'b'])» })"),
  ],
  [
    'a Date that is sent as text',
    elysia(".get('/a', () => 1, { response: t.Object({ at: «t.String({ format: 'date-time' })|t.Date()» }) })"),
  ],
  ['a HEAD that GET answers', fastify("app.route({ method: «['GET', 'HEAD']|'GET'», url: '/a', handler() {} })")],
  [
    "a schema beside the router's pattern",
    fastify("app.get('/:id(^[0-9]+$)', { schema: { «params: Type.Object({ id: Type.String() })|» } }, () => {})"),
  ],
  [
    'a field that the serializer fills in',
    route("response: { 200: Type.Object({ a: «|Type.Optional»(Type.String({ default: 'a' })) }) }"),
  ],
  ['a method that is bound', fastify("const get = app.get.bind(app«|, '/a'»)\nget(«'/a', |»() => {})")],
])('%s is no change', (_name, fixture) => {
  expect(changes(fixture)).toEqual([])
})

test.each([
  ['a required input with a default', body('«|n: Type.Integer({ default: 1 })»'), ['safe input-added']],
  [
    'an optional one that gets a default',
    body('n: «Type.Optional(Type.Integer())|Type.Integer({ default: 1 })»'),
    ['safe default-changed'],
  ],
  [
    'a default that nothing fills in',
    route(
      'body: Type.Object({ «|n: Type.Integer({ default: 1 })» })',
      '',
      '{ ajv: { customOptions: { useDefaults: false } } }',
    ),
    ['breaking input-required'],
  ],
  [
    'a default in a union, which Ajv skips',
    route('body: Type.Union([Type.Null(), Type.Object({ «|n: Type.Integer({ default: 1 })» })])'),
    ['breaking input-required'],
  ],
  ['a required input that loses its default', body('n: Type.Integer(«{ default: 1 }|»)'), ['breaking input-required']],
  [
    'a closed object, whose other keys are removed',
    route('body: Type.Object({}«|, { additionalProperties: false }»)'),
    ['risky input-removed'],
  ],
  [
    'one whose other keys are refused',
    route(
      'body: Type.Object({}«|, { additionalProperties: false }»)',
      '',
      '{ ajv: { customOptions: { removeAdditional: false } } }',
    ),
    ['breaking request-narrowed'],
  ],
  [
    'a bound that was not known',
    body('a: Type.String({ maxLength: «Number(process.env.N)|5» })'),
    ['risky unknown-changed'],
  ],
  ['another schema from a package', body('a: «A|B»', "import { A, B } from 'elsewhere'"), ['risky unknown-changed']],
  ['a new property from a package', body('«|a: A»', "import { A } from 'elsewhere'"), ['risky unknown-changed']],
  [
    'a known change beside an unknown part',
    body('a: Type.Optional(A), b: Type.«String|Null»()', "import { A } from 'elsewhere'"),
    ['breaking request-narrowed'],
  ],
  [
    'a query that was not known',
    route('querystring: «Q|Type.Object({ a: Type.String() })»', "import { Q } from 'elsewhere'"),
    ['risky unknown-changed'],
  ],
  [
    'options that were not known',
    route('«...rest|body: Type.String()»', "import { rest } from 'elsewhere'"),
    ['risky unknown-changed'],
  ],
  [
    'security that was not known',
    route('security: «guard|[{ key: [] }]»', "import { guard } from 'elsewhere'"),
    ['risky unknown-changed'],
  ],
  ['a response that is no longer declared', route('«response: { 200: Type.String() }|»'), ['risky unknown-changed']],
  [
    'a plugin that is no longer mounted',
    fastify(
      "import books from './books'\napp.get('/', () => {})\n«app.register(books, { prefix: '/v1' })|»\n// @file books.ts\nimport type { FastifyInstance } from 'fastify'\nexport default async (app: FastifyInstance) => app.get('/books', () => {})",
    ),
    ['breaking operation-removed'],
  ],
  [
    'a prefix that was not known',
    fastify("app.register(async (inner) => inner.get('/a', () => {}), { prefix: «process.env.P|'/v1'» })"),
    ['risky operation-removed', 'safe operation-added'],
  ],
  [
    'another status in NestJS',
    nest("@Post('a') «|@HttpCode(200)» add() {}"),
    ['breaking status-removed', 'safe status-added'],
  ],
  [
    'a final slash that counts',
    elysia(".get('/a«/|»', () => 1)").replace('Elysia()', 'Elysia({ strictPath: true })'),
    ['breaking operation-removed', 'safe operation-added'],
  ],
  [
    'a default that fails its own schema',
    body("«|a: Type.String({ minLength: 1, default: '' })»"),
    ['breaking input-required'],
  ],
  [
    'a default with defaults of its own',
    body('«|a: Type.Object({ b: Type.Integer({ default: 1 }) }, { default: {} })»'),
    ['safe input-added'],
  ],
  ['a first body that may be anything', route('«|body: Type.Any()»'), ['safe input-added']],
  [
    'one more file',
    elysia(".post('/a', () => 1, { body: t.Object({ a: t.File()«|, b: t.File()» }) })"),
    ['breaking input-required'],
  ],
  [
    'a smaller file',
    elysia(".post('/a', () => 1, { body: t.Object({ a: t.File({ maxSize: '«5m|1k»' }) }) })"),
    ['risky request-narrowed'],
  ],
  [
    'a short number as text',
    route('querystring: Type.Object({ a: «Type.Integer({ minimum: 1, maximum: 99 })|Type.String({ maxLength: 2 })» })'),
    ['safe request-widened'],
  ],
  [
    'a query that is a record',
    route('querystring: Type.Record(Type.String(), Type.«String|Number»())'),
    ['breaking request-narrowed'],
  ],
  [
    'a query that is a union',
    route('querystring: Type.Union([Type.Object({ a: Type.String() }), Type.Object({ «b|c»: Type.String() })])'),
    ['breaking input-required', 'risky input-removed'],
  ],
  [
    'a key that NestJS strips',
    nest(
      "@Post('a') @Validate({ request: [{ type: 'body', stripUnknownProps: true, schema: Type.Object({ «a: Type.String()|» }, { additionalProperties: false }) }] }) add(body) {}",
    ),
    ['risky input-removed'],
  ],
  [
    'a route that a wildcard takes over',
    fastify("app.get('/a/«b/c|*»', () => {})"),
    ['risky operation-removed', 'safe operation-added'],
  ],
  [
    'a route that a package may serve',
    route('', "import more from '@acme/routes'\n«app.get('/a', () => {})|app.register(more)»"),
    ['risky operation-removed'],
  ],
  [
    'one that it may have been handed',
    elysia(".get('/', () => 1)«.get('/a', () => 1)|\nmore.mount(app)»", "import * as more from 'more'"),
    ['risky operation-removed'],
  ],
  [
    'one that it may have been handed in its options',
    route('', "import { mount } from 'more'\n«app.get('/a', () => {})|mount({ app })»"),
    ['risky operation-removed'],
  ],
  [
    "one that the framework's own plugin does not",
    route('', "import cors from '@fastify/cors'\n«app.get('/a', () => {})|app.register(cors)»"),
    ['breaking operation-removed'],
  ],
])('%s', (_name, fixture, expected) => {
  expect(verdicts(fixture)).toEqual(expected)
})

test.each([
  ['a syntax error', "app.get('/b', () => {«}|»)", 'syntax error'],
  [
    'a plugin from a file that is gone',
    "«app.get('/b', () => {})|import b from './gone'\napp.register(b)»",
    'Routes may be missing',
  ],
  ['a path from the environment', "app.get(«'/b'|process.env.B», () => {})", 'A path is not known'],
])('%s does not pass for a removed route', (_name, code, cause) => {
  expect(() => changes(fastify(`app.get('/a', () => {})\n${code}`))).toThrow(
    new RegExp(`\`after\` could not be read.*${cause}`),
  )
})

test('a gap that both versions have hides no removal', () => {
  const fixture = fastify(
    "import b from './gone'\napp.register(b)\napp.get('/a', () => {})\n«app.get('/c', () => {})|»",
  )
  expect(changes(fixture)).toMatchObject([{ level: 'breaking', path: '/c', at: "import Fastify from 'fastify'" }])
})

test('a comment accepts the changes of its line, or the one operation that it names', () => {
  const comment = (rest) => `«|// typebox-contracts-ignore${rest}\n»`
  const narrowed = (rest) => body(`\n${comment(rest)}a: Type.«String|Null»(),\nb: Type.«String|Null»()`)
  expect(changes(narrowed(' breaking-change: agreed')).map(({ at }) => at)).toEqual(['b'])
  expect(changes(narrowed(''))).toHaveLength(2)
  const removed = fastify("app.get('/', () => {})\n«app.get('/a', () => {}).get('/ab', () => {})|»")
  expect(changes(comment(' breaking-change: GET /a was never used') + removed).map(({ path }) => path)).toEqual(['/ab'])
  expect(analyze(versionsOf(narrowed(' breaking-change'))[1]).findings()).toEqual([])
})

test("a generator's habits are no break between its document and the source", () => {
  const content = { 'application/json': { schema: { type: 'object' } } }
  const validated = nest("@Post('books') @Validate({ response: Type.Object({}) }) add() {}")
  expect(verdictsOf(documentOf({ responses: { 200: { content } } }), validated)).toEqual([])
  const emptied = route('body: Type.Object({}), response: { 204: Type.Object({}) }')
  expect(verdictsOf(documentOf({ requestBody: { content }, responses: { 204: { content } } }), emptied)).toEqual([
    'risky input-required',
  ])
})
