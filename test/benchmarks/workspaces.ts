// Writes a correct API of a chosen size: a runnable one on Fastify, one with NestJS decorators, or one on Express.
import { writeFiles } from '../support/project'

const ROUTES_PER_RESOURCE = 5
const RESOURCES_PER_AREA = 20

const areaOf = (i) => `area${Math.floor(i / RESOURCES_PER_AREA)}`

const FIELDS = [
  (n) => `Type.String({ minLength: 1, maxLength: ${40 + n} })`,
  (n) => `Type.Integer({ minimum: 0, maximum: ${1000 + n} })`,
  () => `Type.Optional(Type.Boolean())`,
  () => `Nullable(Type.String({ format: 'email' }))`,
  () => `Type.Array(Type.String(), { maxItems: 20 })`,
  () => `Type.Optional(Address)`,
  () => `Money`,
]

const schemas = (i) => `import { Type, type Static } from '@sinclair/typebox'
import { Address, Audit, Money, Nullable, StringEnum } from '../../common/index.js'

export const THING_${i}_STATES = ['draft', 'live', 'retired${i}'] as const

export const Thing${i} = Type.Object({
  id: Type.String({ format: 'uuid' }),
  state: StringEnum(THING_${i}_STATES),
${Array.from({ length: 10 }, (_, f) => `  field${i}x${f}: ${FIELDS[(i + f) % FIELDS.length](i)},`).join('\n')}
  ...Audit.properties,
})
export type Thing${i} = Static<typeof Thing${i}>

export const NewThing${i} = Type.Omit(Thing${i}, ['id', 'createdAt', 'updatedAt'])
export type NewThing${i} = Static<typeof NewThing${i}>

export const Thing${i}Patch = Type.Partial(NewThing${i})
export type Thing${i}Patch = Static<typeof Thing${i}Patch>
`

const store = (i) => `import { randomUUID } from 'node:crypto'
import type { NewThing${i}, Thing${i}, Thing${i}Patch } from './schemas.js'

const rows = new Map<string, Thing${i}>()

export const list = (limit: number): Thing${i}[] => [...rows.values()].slice(0, limit)
export const find = (id: string): Thing${i} | undefined => rows.get(id)
export const remove = (id: string): boolean => rows.delete(id)

export function create(input: NewThing${i}): Thing${i} {
  const now = new Date().toISOString()
  const row = { ...input, id: randomUUID(), createdAt: now, updatedAt: now }
  rows.set(row.id, row)
  return row
}

export function update(id: string, patch: Thing${i}Patch): Thing${i} | undefined {
  const row = rows.get(id)
  return row && Object.assign(row, patch, { updatedAt: new Date().toISOString() })
}
`

const plugin = (i) => `import type { FastifyPluginAsyncTypebox } from '@fastify/type-provider-typebox'
import { Type } from '@sinclair/typebox'
import { IdParams, Page, PageQuery, Problem } from '../../common/index.js'
import { NewThing${i}, Thing${i}, Thing${i}Patch } from './schemas.js'
import * as store from './store.js'

const tags = ['things${i}']
const missing = { code: 404, message: 'Not found' }

const routes: FastifyPluginAsyncTypebox = async (app) => {
  app.get('/all', { schema: { tags, querystring: PageQuery, response: { 200: Page(Thing${i}) } } }, async (request) => {
    const items = store.list(request.query.limit ?? 20)
    return { items, total: items.length }
  })

  app.post('/new', { schema: { tags, body: NewThing${i}, response: { 201: Thing${i} } } }, async (request, reply) => {
    return reply.code(201).send(store.create(request.body))
  })

  app.get('/:id', { schema: { tags, params: IdParams, response: { 200: Thing${i}, 404: Problem } } }, async (request, reply) => {
    return store.find(request.params.id) ?? reply.code(404).send(missing)
  })

  app.patch('/:id', { schema: { tags, params: IdParams, body: Thing${i}Patch, response: { 200: Thing${i}, 404: Problem } } }, async (request, reply) => {
    return store.update(request.params.id, request.body) ?? reply.code(404).send(missing)
  })

  app.delete('/:id', { schema: { tags, params: IdParams, response: { 200: Type.Object({ removed: Type.Boolean() }) } } }, async (request) => {
    return { removed: store.remove(request.params.id) }
  })
}

export default routes
`

const controller = (
  i,
) => `import { Controller, Delete, Get, Module, NotFoundException, Patch, Post } from '@nestjs/common'
import { Type } from '@sinclair/typebox'
import { Validate } from 'nestjs-typebox'
import { IdParams, Page, PageQuery } from '../../common/index.js'
import { NewThing${i}, Thing${i}, Thing${i}Patch } from './schemas.js'
import * as store from './store.js'

@Controller('things${i}')
class Things${i} {
  @Get('/all')
  @Validate({ request: [{ type: 'query', name: 'limit', schema: PageQuery.properties.limit }], response: Page(Thing${i}) })
  list(limit: number) {
    const items = store.list(limit)
    return { items, total: items.length }
  }

  @Post('/new')
  @Validate({ request: [{ type: 'body', schema: NewThing${i} }], response: { schema: Thing${i}, responseCode: 201 } })
  create(body: NewThing${i}) {
    return store.create(body)
  }

  @Get('/:id')
  @Validate({ request: [{ type: 'param', name: 'id', schema: IdParams.properties.id }], response: Thing${i} })
  show(id: string) {
    return store.find(id) ?? missing()
  }

  @Patch('/:id')
  @Validate({ request: [{ type: 'param', name: 'id' }, { type: 'body', schema: Thing${i}Patch }], response: Thing${i} })
  update(id: string, body: Thing${i}Patch) {
    return store.update(id, body) ?? missing()
  }

  @Delete('/:id')
  @Validate({ request: [{ type: 'param', name: 'id' }], response: Type.Object({ removed: Type.Boolean() }) })
  remove(id: string) {
    return { removed: store.remove(id) }
  }
}

function missing(): never {
  throw new NotFoundException()
}

@Module({ controllers: [Things${i}] })
export default class Module${i} {}
`

const router = (i) => `import routing from '@novice1/routing'
import { IdParams, PageQuery } from '../../common/index.js'
import { NewThing${i}, Thing${i}Patch } from './schemas.js'
import * as store from './store.js'

const router = routing()

router.get({ path: '/all', parameters: { query: PageQuery } }, (request, response) => {
  response.json(store.list(Number(request.query.limit ?? 20)))
})

router.post({ path: '/new', parameters: { body: NewThing${i} } }, (request, response) => {
  response.status(201).json(store.create(request.body))
})

router.get({ path: '/:id', parameters: { params: IdParams } }, (request, response) => {
  response.json(store.find(String(request.params.id)))
})

router.patch({ path: '/:id', parameters: { params: IdParams, body: Thing${i}Patch } }, (request, response) => {
  response.json(store.update(String(request.params.id), request.body))
})

router.delete({ path: '/:id', parameters: { params: IdParams } }, (request, response) => {
  response.json({ removed: store.remove(String(request.params.id)) })
})

export default router
`

const importsOf = (members) => members.map((i) => `import thing${i} from './thing${i}/routes.js'`).join('\n')
const importsOfAreas = (areas) => areas.map((name) => `import { ${name} } from './${name}/index.js'`).join('\n')

const FRAMEWORKS = {
  fastify: {
    routes: plugin,
    area: (name, members) => `import type { FastifyPluginAsync } from 'fastify'
${importsOf(members)}

export const ${name}: FastifyPluginAsync = async (app) => {
${members.map((i) => `  await app.register(thing${i}, { prefix: '/things${i}' })`).join('\n')}
}
`,
    app: (areas) => `import swagger from '@fastify/swagger'
import Fastify from 'fastify'
${importsOfAreas(areas)}

export async function buildApp() {
  const app = Fastify()
  await app.register(swagger, { openapi: { openapi: '3.1.0', info: { title: 'Things', version: '1.0.0' } } })
${areas.map((name) => `  await app.register(${name}, { prefix: '/v1/${name}' })`).join('\n')}
  return app
}
`,
  },
  'flat-fastify': {
    routes: plugin,
    app: (_areas, resources) => `import Fastify from 'fastify'
${resources.map((i) => `import thing${i} from './${areaOf(i)}/thing${i}/routes.js'`).join('\n')}

export const app = Fastify()
${resources.map((i) => `app.register(thing${i}, { prefix: '/v1/things${i}' })`).join('\n')}
`,
  },
  express: {
    routes: router,
    area: (name, members) => `import express from 'express'
${importsOf(members)}

export const ${name} = express.Router()
${members.map((i) => `${name}.use('/things${i}', thing${i})`).join('\n')}
`,
    app: (areas) => `import routing from '@novice1/routing'
import { validatorTypebox } from '@novice1/validator-typebox'
import express from 'express'
${importsOfAreas(areas)}

const root = routing().setValidators(validatorTypebox({ parse: true }))
${areas.map((name) => `root.use('/v1/${name}', ${name})`).join('\n')}
export const app = express().use(root)
`,
  },
  nest: {
    routes: controller,
    area: (name, members) => `import { Module } from '@nestjs/common'
${importsOf(members)}

@Module({ imports: [${members.map((i) => `thing${i}`).join(', ')}] })
export class ${name} {}
`,
    app: (areas) => `import { Module } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { setFormats } from 'nestjs-typebox'
${importsOfAreas(areas)}

@Module({ imports: [${areas.join(', ')}] })
class Root {}

setFormats()
export const buildApp = () => NestFactory.create(Root)
`,
  },
}

export function writeWorkspace(folder, framework, routeCount) {
  const write = (path, text) => writeFiles(folder, { [path]: text })
  const { routes, area, app } = FRAMEWORKS[framework]
  const resources = Array.from({ length: routeCount / ROUTES_PER_RESOURCE }, (_unused, i) => i)
  const areas = [...new Set(resources.map(areaOf))]
  for (const i of resources) {
    for (const [name, text] of Object.entries({ schemas, store, routes }))
      write(`src/${areaOf(i)}/thing${i}/${name}.ts`, text(i))
  }
  for (const name of area ? areas : [])
    write(
      `src/${name}/index.ts`,
      area(
        name,
        resources.filter((i) => areaOf(i) === name),
      ),
    )
  write('src/app.ts', app(areas, resources))
  write('src/common/index.ts', `export * from './builders.js'\nexport * from './schemas.js'\n`)
  write(
    'src/common/builders.ts',
    `import { Type, type TSchema } from '@sinclair/typebox'

export const Nullable = <T extends TSchema>(schema: T) => Type.Union([schema, Type.Null()])

export const StringEnum = <T extends readonly string[]>(values: T) =>
  Type.Unsafe<T[number]>({ type: 'string', enum: [...values] })

export function Page<T extends TSchema>(item: T) {
  return Type.Object({ items: Type.Array(item), total: Type.Integer() })
}
`,
  )
  write(
    'src/common/schemas.ts',
    `import { Type } from '@sinclair/typebox'

export const Audit = Type.Object({
  createdAt: Type.String({ format: 'date-time' }),
  updatedAt: Type.String({ format: 'date-time' }),
})
export const Address = Type.Object({ street: Type.String(), city: Type.String(), zip: Type.String({ pattern: '^[0-9]{5}$' }) })
export const Money = Type.Object({ cents: Type.Integer(), currency: Type.String({ minLength: 3, maxLength: 3 }) })
export const Problem = Type.Object({ code: Type.Integer(), message: Type.String() })
export const IdParams = Type.Object({ id: Type.String({ format: 'uuid' }) })
export const PageQuery = Type.Object({ limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 100, default: 20 })) })
`,
  )
  write(
    'print-openapi.ts',
    `import { buildApp } from './src/app.js'\n\nconst app = await buildApp()\nawait app.ready()\nconsole.log(JSON.stringify(app.swagger()))\n`,
  )
  write(
    'package.json',
    JSON.stringify({
      name: 'things',
      version: '1.0.0',
      private: true,
      type: framework === 'nest' ? 'commonjs' : 'module',
    }),
  )
  const compilerOptions = {
    target: 'es2022',
    module: 'nodenext',
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    types: ['node'],
  }
  write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['src'] }))
}
