import fc from 'fast-check'
import { expect, test } from 'vitest'
import { analyze } from '../support/analyze'
import { liveEqualsCold } from '../support/live'
import { startForReal } from '../support/real'
import { expectFindings } from '../support/rule-tester'

const FASTIFY = `import Fastify from 'fastify'\nimport { Type } from '@sinclair/typebox'`
const manifest = (...names) =>
  `\n// @file package.json\n${JSON.stringify({ dependencies: Object.fromEntries(names.map((name) => [name, '*'])) })}`

test.each([
  [
    'a helper in a file with none of the usual words',
    `import './notes'
export { app } from './instance'
// @file instance.ts
${FASTIFY}
export const app = Fastify()
export const expose = (path) => app.get(path, () => 'ok')
// @file notes.ts
import { expose } from './instance'
expose('/notes')`,
    ['GET /notes'],
  ],
  [
    'an imported file that is named like a test',
    `export { app } from './ab-test'
// @file ab-test.ts
${FASTIFY}
export const app = Fastify().get('/variant', () => 'ok')${manifest('fastify')}`,
    ['GET /variant'],
  ],
  [
    'a table that other modules fill',
    `${FASTIFY}
import { table } from './table'
import './a'
import './b'
export const app = Fastify()
for (const [path, handler] of table) app.get(path, handler)
// @file table.ts
export const table = new Map()
// @file a.ts
import { table } from './table'
table.set('/a', () => 'ok')
// @file b.ts
import { table } from './table'
table.set('/b' + table.size, () => 'ok')`,
    ['GET /a', 'GET /b1'],
  ],
  [
    'a loader whose files register themselves',
    `${FASTIFY}
import { readdirSync } from 'node:fs'
import { paths } from './paths'
for (const name of readdirSync(__dirname + '/routes')) require('./routes/' + name)
export const app = Fastify()
paths.forEach((path) => app.get(path, () => 'ok'))
// @file paths.ts
export const paths = []
// @file routes/a.ts
import { paths } from '../paths'
paths.push('/a')
// @file routes/b.ts
import { paths } from '../paths'
paths.push('/b' + paths.length)`,
    ['GET /a', 'GET /b1'],
  ],
  [
    'a plugin that reads what an earlier one wrote',
    `${FASTIFY}
const settings = { path: '/old' }
export const app = Fastify()
app.register(async () => { settings.path = '/new' })
app.register(async (inner) => inner.register(async (deep) => deep.get(settings.path, () => 'ok')))`,
    ['GET /new'],
  ],
  [
    'a function that sets up what a factory made',
    `import { create } from './create'
export const build = () => create().register(async (app) => app.get('/a', () => 'ok'), { prefix: '/v1' })
// @file create.ts
${FASTIFY}
export const create = () => Fastify()`,
    ['GET /v1/a'],
  ],
  [
    'options that are used again',
    `${FASTIFY}
export const app = Fastify()
const options = { method: 'GET', url: '/a', handler: () => 'ok' }
app.route(options)
options.url = '/b'
app.route(options)`,
    ['GET /a', 'GET /b'],
  ],
  [
    'a hook that changes the URL',
    `${FASTIFY}
export const app = Fastify({ exposeHeadRoutes: false })
app.addHook('onRoute', (route) => { route.url = route.url.replace('/old', '/api') })
app.get('/old/a', () => 'ok')`,
    ['GET /api/a'],
  ],
  [
    'one of two Elysia plugins',
    `import { Elysia } from 'elysia'
const pick = () => (process.env.NEVER_SET ? new Elysia() : new Elysia().get('/a', () => 'ok'))
export const app = new Elysia({ prefix: '/v1' }).use(pick())`,
    ['GET /v1/a'],
  ],
])('routes are found through %s', async (_name, fixture, routes) => {
  expect(expectFindings(fixture).project.routes()).toEqual(routes)
  const { request } = await startForReal(fixture)
  for (const route of routes) expect((await request(route)).status).toBe(200)
})

test('a list of schemas that modules fill is registered whole', async () => {
  const fixture = `${FASTIFY}
import { Note } from './note'
import { collected } from './registry'
export const app = Fastify()
collected.forEach((schema) => app.addSchema(schema))
app.post('/notes', { schema: { body: Note } }, () => 'ok')
// @file registry.ts
import { Type } from '@sinclair/typebox'
export const collected = []
export const shared = (schema) => Type.Ref(collected[collected.push({ ...schema, $id: 'model' + collected.length }) - 1].$id)
// @file note.ts
import { Type } from '@sinclair/typebox'
import { shared } from './registry'
export const Note = shared(Type.Object({ text: Type.String({ maxLength: 2 }) }))`
  expect(JSON.stringify(expectFindings(fixture).project.document())).toContain('"maxLength":2')
  expect((await (await startForReal(fixture)).request('POST /notes', { text: 'long' })).status).toBe(400)
})

test('elysia-autoload mounts each file under its path', () => {
  const { routes } = analyze(`import { Elysia } from 'elysia'
import { autoload } from 'elysia-autoload'
export const app = new Elysia().use(await autoload({ prefix: '/v1/' }))
// @file routes/index.ts
export default (app) => app.get('', () => 1)
// @file routes/notes/[id]/index.ts
export default (app) => app.get('', () => 1)
// @file routes/(admin)/files/[...].ts
import { Elysia } from 'elysia'
export default new Elysia().delete('', () => 1)`)
  expect(routes().sort()).toEqual(['DELETE /v1/files/{wildcard}', 'GET /v1', 'GET /v1/notes/{id}'])
})

test.each([
  ['fastify', `Fastify()`, `import Fastify from 'fastify'`],
  ['elysia', `new Elysia()`, `import { Elysia } from 'elysia'`],
])('two programs that share an instance of %s are two applications', (_name, creation, head) => {
  const entry = (name) => `// @file ${name}.ts
import { app } from './app'
app.get('/health', () => '${name}').get('/${name}', () => 1).listen(1)`
  const { project } = expectFindings(`${head}\nexport const app = ${creation}\n${entry('shop')}\n${entry('admin')}`)
  const applications = project.analysis.index.applications()
  expect(applications.map(({ routes }) => routes.map(({ path }) => path.text)).sort()).toEqual([
    ['/health', '/admin'],
    ['/health', '/shop'],
  ])
})

test('a plugin that nothing mounts is known by its type or its use, and never by a name', () => {
  const { routes } = analyze(`import type { FastifyInstance as Server } from 'fastify'
type Api = Server & { db: unknown }
export const typed = (api: Api, path = '/typed') => api.get(path, handler)
export const other = (fastify) => fastify.get('/client')
// @file plain.js
module.exports = async (x) => x.post('/plain', async () => 1)${manifest('fastify')}`)
  expect(routes().sort()).toEqual(['GET /typed', 'POST /plain'])
})

test.each([
  ['process.env.MOUNT_POINT', true],
  ['basePath', false],
  ['cors()', false],
])('in Express, %s before a router is an unknown prefix: %s', (first, isPrefix) => {
  const { analysis } = analyze(`import express from 'express'
import cors from 'cors'
import { reqValidator as validator } from '@brauni/req-validator'
const basePath = process.env.A ? cors() : (request, response, next) => next()
const router = express.Router().get('/a', validator({ q: { location: 'query', type: 'string' } }), () => 1)
express().use(${first}, router)`)
  const [route] = analysis.index.applications()[0].routes
  expect(route.unknownPrefix !== undefined).toBe(isPrefix)
})

test('a live analysis equals a cold one while modules start and stop changing each other', () => {
  const writer = (name) => [
    `export const ${name} = 1`,
    `import { limits } from './limits'\nlimits.max += 10`,
    `import { limits, paths } from './limits'\npaths.push('/${name}' + limits.max)`,
  ]
  const app = (...names) => `${FASTIFY}\n${names.map((name) => `import './${name}'`).join('\n')}
import { Body } from './body'
import { paths } from './limits'
export const app = Fastify()
app.register(async (inner) => paths.forEach((path) => inner.post(path, { schema: { body: Body } }, () => 1)))`
  const versions = {
    'app.ts': [app('a', 'b'), app('b', 'a'), app('a'), app('body', 'b')],
    'a.ts': writer('a'),
    'b.ts': writer('b'),
    'limits.ts': [1, 2].map((max) => `export const limits = { max: ${max} }, paths = ['/first']`),
    'body.ts': [
      `import { Type } from '@sinclair/typebox'\nimport { limits } from './limits'\nexport const Body = Type.String({ minLength: 5, maxLength: limits.max })`,
    ],
  }
  fc.assert(liveEqualsCold(versions), { seed: 20261224, numRuns: 15 })
})

test('a new file in a listed folder is read at once', () => {
  const project = analyze(`${FASTIFY}
import { readdirSync } from 'node:fs'
export const app = Fastify()
for (const name of readdirSync(import.meta.dirname + '/routes')) app.route((await import('./routes/' + name)).default)
// @file routes/a.ts
export default { method: 'GET', url: '/a' }`)
  expect(project.routes()).toEqual(['GET /a'])
  project.edit('routes/b.ts', `export default { method: 'PUT', url: '/b' }`)
  expect(project.routes()).toEqual(['GET /a', 'PUT /b'])
})
