import { expect, test } from 'vitest'
import { FASTIFY_APP } from '../fixtures/fastify'
import { analyze } from '../support/analyze'
import { differenceOf, fieldByOperation, NO_DIFFERENCE } from '../support/openapi-facts'
import { startForReal } from '../support/real'
import { fastify } from '../support/templates'

test("the routes and the document equal Fastify's own", async () => {
  const { app } = await startForReal(FASTIFY_APP)
  const project = analyze(FASTIFY_APP)
  const [theirs, ours] = [app.swagger(), project.document()]
  expect(Object.keys(ours.paths).sort()).toEqual(Object.keys(theirs.paths).sort())
  expect(differenceOf(theirs, ours)).toEqual(NO_DIFFERENCE)
  for (const field of ['tags', 'security'])
    expect(fieldByOperation(ours, field)).toEqual(fieldByOperation(theirs, field))
  expect([ours.info, ours.components.securitySchemes]).toEqual([theirs.info, theirs.components.securitySchemes])
  expect(project.routes()).toContain('GET /internal')
  expect(project.findings()).toEqual([])
})

test('an optional parameter gives both paths, and Fastify answers on both', async () => {
  const fixture = fastify(`app.get('/pets/:id?', async () => 'ok')\napp.get('/files/*', async () => 'ok')`)
  expect(Object.keys(analyze(fixture).document().paths)).toEqual(['/pets/{id}', '/pets', '/files/{wildcard}'])
  const { request } = await startForReal(fixture)
  for (const path of ['/pets/1', '/pets', '/files/a/b']) expect((await request(`GET ${path}`)).status).toBe(200)
})

test('fastify-plugin cancels a prefix unless it encapsulates', async () => {
  const fixture = fastify(`import fp from 'fastify-plugin'
app.register(fp(async (inner) => inner.get('/a', async () => 'ok')), { prefix: '/lost' })
app.register(fp(async (inner) => inner.get('/b', async () => 'ok'), { encapsulate: true }), { prefix: 'kept' })
app.register((inner, options, done) => { inner.get('/c', async () => 'ok'); done() }, { prefix: '/callback/' })`)
  const routes = analyze(fixture).routes()
  expect(routes).toEqual(['GET /a', 'GET /kept/b', 'GET /callback/c'])
  const { request } = await startForReal(fixture)
  for (const route of routes) expect((await request(route)).status).toBe(200)
})

test('routes in both branches of an undecided condition exist', () => {
  expect(
    analyze(
      fastify(
        `if (process.env.A) app.get('/a', () => 1)\nelse app.get('/b', () => 1)\nif (false) app.get('/never', () => 1)`,
      ),
    ).routes(),
  ).toEqual(['GET /a', 'GET /b'])
})

test('CommonJS, dynamic imports and an imported instance', () => {
  const fixture = `// @file app.js
const fastify = require('fastify')({ logger: true })
fastify.register(require('./one'), { prefix: '/one' })
fastify.register(import('./two.mjs'), { prefix: '/two' })
module.exports = { fastify }
// @file one.js
module.exports = async function (fastify) { fastify.get('/a', () => 1) }
// @file two.mjs
export default async (app) => app.get('/b', () => 1)
// @file three.cjs
require('./app').fastify.get('/c', () => 1)`
  expect(analyze(fixture).routes().sort()).toEqual(['GET /c', 'GET /one/a', 'GET /two/b'])
})

test('an application that a class builds, and a plugin that `fastify start` serves', () => {
  const inClass = `import Fastify from 'fastify'
export class Server { private app = Fastify(); constructor(private port: number) {} async start() { this.app.get('/a', () => 1); await this.app.listen({ port: this.port }) } }`
  expect(analyze(inClass).routes()).toEqual(['GET /a'])
  const started = analyze(
    `export default async function (fastify) { fastify.get('/b', () => 1) }\n// @file package.json\n{ "scripts": { "start": "fastify start dist/app.js" } }`,
  )
  expect(started.analysis.index.applications().map(({ kind }) => kind)).toEqual(['root'])
})

test('a second root with the same routes lends its document to the served one', () => {
  const project =
    analyze(`import Fastify from 'fastify'\nimport { routes } from './routes'\nFastify().register(routes).listen()
// @file print.ts
import swagger from '@fastify/swagger'\nimport Fastify from 'fastify'\nimport { routes } from './routes'
Fastify().register(swagger, { openapi: { info: { title: 'Printed' } } }).register(routes)
// @file routes.ts
export const routes = async (app) => app.get('/a', () => 1)`)
  expect([project.routes(), project.document().info.title]).toEqual([['GET /a'], 'Printed'])
})

test("swagger's transform changes the document and not the checks", async () => {
  const fixture = `import swagger from '@fastify/swagger'\nimport Fastify from 'fastify'
export async function build() {
  const app = Fastify()
  await app.register(swagger, { openapi: {}, transform: ({ schema, url }) => ({ url, schema: { ...schema, hide: url === '/b', response: { 200: { type: 'string' } } } }) })
  app.get('/a', () => ({})).get('/b', () => ({}))
  return app
}`
  expect(differenceOf((await startForReal(fixture)).app.swagger(), analyze(fixture).document())).toEqual(NO_DIFFERENCE)
})

test('an onRoute hook that a plugin adds to the instance around it misses its own routes', async () => {
  const fixture = fastify(`app.register(async (inner) => {
    app.addHook('onRoute', (route) => { route.url = '/hooked' + route.url })
    inner.get('/a', () => 'a')
  })`)
  const { request } = await startForReal(fixture)
  expect([(await request('GET /a')).status, analyze(fixture).routes()]).toEqual([200, ['GET /a']])
})
