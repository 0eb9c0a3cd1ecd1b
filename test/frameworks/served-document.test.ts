import { expect, test } from 'vitest'
import { analyze } from '../support/analyze'
import { differenceOf, NO_DIFFERENCE } from '../support/openapi-facts'
import { startForReal } from '../support/real'

const swagger = (options, routes) => `import Fastify from 'fastify'
import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
export const app = Fastify()
app.register(swagger, { openapi: {}, ${options} })
const schema = (more = {}) => ({ schema: { tags: ['a'], response: { 200: Type.String() }, ...more } })
app.register(async (api) => { api.get('/api/notes', schema(), () => ''); ${routes} })`

test.each([
  ['a server with a path', `openapi: { servers: [{ url: '/api' }] }`, ''],
  [
    'a server with variables',
    `openapi: { servers: [{ url: 'https://{host}/{base}', variables: { host: { default: 'a.example' }, base: { default: 'api' } } }] }`,
    `api.get('/other', schema(), () => '')`,
  ],
  ['stripBasePath off', `openapi: { servers: [{ url: '/api' }] }, stripBasePath: false`, ''],
  [
    'hidden tags',
    `hideUntagged: true, hiddenTag: 'secret'`,
    `api.get('/a', schema({ tags: [] }), () => ''); api.get('/b', schema({ tags: ['secret'] }), () => '')`,
  ],
  ['a HEAD route', '', `api.head('/a', schema(), () => '')`],
  [
    'a transform',
    `transform: ({ schema, url }) => ({ schema: { ...schema, hide: url.endsWith('/a'), headers: Type.Object({ key: Type.String() }) }, url: url.replace('/api', '/v2') })`,
    `api.get('/a', schema(), () => '')`,
  ],
  [
    "a route's own transform",
    `transform: ({ schema, url }) => ({ schema: { ...schema, hide: true }, url })`,
    `api.get('/a', { ...schema(), config: { swaggerTransform: false } }, () => '')`,
  ],
  [
    'transformObject',
    `transformObject: ({ openapiObject }) => { delete openapiObject.paths['/a']; return openapiObject }`,
    `api.get('/a', schema(), () => '')`,
  ],
])("Fastify's document with %s", async (_name, options, routes) => {
  const fixture = swagger(options, routes)
  const { app } = await startForReal(fixture)
  expect(Object.keys(app.swagger().paths)).not.toEqual([])
  expect(differenceOf(app.swagger(), analyze(fixture).document())).toEqual(NO_DIFFERENCE)
})

test.each([
  ['nothing', '{}'],
  ['paths', `{ exclude: { paths: ['/a', /^\\/b/] } }`],
  ['methods', `{ exclude: { methods: ['DELETE'], staticFile: false } }`],
])("Elysia's document with %s excluded", async (_name, options) => {
  const fixture = `import { Elysia } from 'elysia'
import { openapi } from '@elysiajs/openapi'
export const app = new Elysia().use(openapi(${options})).get('/a', 1).get('/b/c', 1).delete('/d', 1).options('/e', 1).get('/f.txt', 1)`
  const { body } = await (await startForReal(fixture)).request('GET /openapi/json')
  expect(Object.keys(analyze(fixture).document().paths)).toEqual(Object.keys(body.paths))
})

test.each([
  [
    `import Fastify from 'fastify'\nFastify().get('/a', () => 1).get('/live', { websocket: true }, () => {})`,
    'GET /live',
  ],
  [`import { Elysia } from 'elysia'\nnew Elysia().get('/a', 1).ws('/live', { message() {} })`, 'WS /live'],
])('a websocket is listed, and is no operation', (fixture, route) => {
  const { routes, document } = analyze(fixture)
  expect([routes(), Object.keys(document().paths)]).toEqual([['GET /a', route], ['/a']])
})

test.each(['{ ignoreGlobalPrefix: true }', '{ include: [Shop] }'])("Nest's document with %s", async (options) => {
  const fixture = `import 'reflect-metadata'
import { Controller, Get, Module } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger'
@Controller('pets') class Pets { @Get() list() {} }
@Controller('users') class Users { @Get() list() {} }
@Module({ controllers: [Pets] }) class Shop {}
@Module({ imports: [Shop], controllers: [Users] }) class Root {}
export let document
export async function build() {
  const app = await NestFactory.create(Root, { logger: false })
  app.setGlobalPrefix('api')
  document = SwaggerModule.createDocument(app, new DocumentBuilder().build(), ${options})
  return app
}`
  const { exported } = await startForReal(fixture)
  expect(Object.keys(analyze(fixture).document().paths).sort()).toEqual(Object.keys(exported.document.paths).sort())
})
