/** The smallest application of each framework, around the code of a test. `before` stands at the top level. */

export const typebox = (code) => `import { type Static, Type } from '@sinclair/typebox'\n${code}\n`
export const modern = (code) => `import Type, { type Static } from 'typebox'\n${code}\n`

export const fastify = (code, options = '') =>
  `import Fastify from 'fastify'\n${typebox(`export const app = Fastify(${options})\n${code}`)}`

export const fastifyCompiled = (code) => `
import { TypeBoxValidatorCompiler } from '@fastify/type-provider-typebox'
import Fastify from 'fastify'
${modern(`export const app = Fastify().setValidatorCompiler(TypeBoxValidatorCompiler)\n${code}`)}`

export const elysia = (chain, before = '') =>
  `import { Elysia, t } from 'elysia'\n${before}\nexport const app = new Elysia()${chain}\n`

export const nest = (methods, before = '') => `
import 'reflect-metadata'
import { Controller, Delete, Get, HttpCode, Module, Patch, Post, Res } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { configureNestJsTypebox, HttpEndpoint, Validate } from 'nestjs-typebox'
${typebox(before)}
@Controller()
class Pets {
${methods}
}
@Module({ controllers: [Pets] })
class Root {}
configureNestJsTypebox({ setFormats: true })
export const build = () => NestFactory.create(Root, { logger: false, abortOnError: false })
`

export const simply = (methods, before = '') => `
import 'reflect-metadata'
import * as api from '@simply-openapi/controllers'
import { EmptyResponse, Get, HandlerResult, JsonResponse, PathParam, Post, QueryParam, RequiredJsonBody } from '@simply-openapi/controllers'
import express from 'express'
${typebox(before)}
@api.Controller()
class Pets {
${methods}
}
export function build() {
  const document = api.createOpenAPIFromControllers({ title: 'Pets', version: '1' }, [new Pets()])
  return express().use(api.createRouterFromSpec(document))
}
`

export const kontract = (methods, before = '') => `
import { Api, apiError, created, Endpoint, noContent, ok } from 'kontract'
${typebox(before)}
@Api({ tag: 'Pets' })
class Pets {
${methods}
}
`

export const novice = (code, validator = "validatorTypebox({ parse: true }, undefined, 'schema')") => `
import routing from '@novice1/routing'
import { validatorJson } from '@novice1/validator-json'
import { validatorTypebox } from '@novice1/validator-typebox'
import express from 'express'
${modern(`const router = routing()\nrouter.setValidators(${validator})\n${code}\nexport const app = express().use(router)`)}`

export const idSchema = (key) => typebox(`export const Id = Type.Object({ ${key}: Type.String() })`)

export const pluginWithId = (name, path = '/:id') =>
  `import params from './${name}-params'\nexport default async (app) => app.get('${path}', { schema: { params } }, () => 1)`

/** A Fastify application with plugins `part0.ts` and on, whose params all derive from the schema in `id.ts`. */
export function manyPlugins(count) {
  const names = Array.from({ length: count }, (_unused, index) => `part${index}`)
  const files = names.flatMap((name) => [
    [`${name}-params.ts`, typebox(`import { Id } from './id'\nexport default Type.Required(Id)`)],
    [`${name}.ts`, pluginWithId(name)],
  ])
  const registrations = names.map(
    (name) => `import ${name} from './${name}'\napp.register(${name}, { prefix: '/${name}' })`,
  )
  return { 'app.ts': fastify(registrations.join('\n')), 'id.ts': idSchema('id'), ...Object.fromEntries(files) }
}

/** By framework, the imports, the class's decorator, and a method whose `id` has the schema from `id.ts`. */
const CONTROLLER_PARTS = {
  nest: [
    `import { Controller, Get } from '@nestjs/common'\nimport { Validate } from 'nestjs-typebox'`,
    '@Controller()',
    (path) =>
      `@Get('${path}/:id') @Validate({ request: [{ type: 'param', name: 'id', schema: Id.properties.id }] }) show(id: string) {}`,
  ],
  simply: [
    `import { Controller, Get, PathParam } from '@simply-openapi/controllers'`,
    '@Controller()',
    (path) => `@Get('${path}/{id}') show(@PathParam('id', Id.properties.id) id: string) {}`,
  ],
  kontract: [
    `import { Api, Endpoint } from 'kontract'`,
    `@Api({ tag: 'Parts' })`,
    (path) => `@Endpoint('GET ${path}/:id', { params: Id, responses: { 204: null } }) show() {}`,
  ],
}

export function controllerWithId(framework, name, paths = [`/${name}`]) {
  const [imports, decorator, method] = CONTROLLER_PARTS[framework]
  const methods = paths.map((path, index) => method(path).replace('show(', `show${index}(`))
  return `${imports}\nimport { Id } from './id'\n${decorator}\nexport class ${name} {\n${methods.join('\n')}\n}`
}

/** Controllers `part0.ts` and on, with four routes each. With NestJS, a root module lists them. */
export function manyControllers(framework, count) {
  const names = Array.from({ length: count }, (_unused, index) => `part${index}`)
  const files = names.map((name) => [
    `${name}.ts`,
    controllerWithId(
      framework,
      name,
      [...'abcd'].map((end) => `/${name}/${end}`),
    ),
  ])
  const root = `import { Module } from '@nestjs/common'\nimport { NestFactory } from '@nestjs/core'
${names.map((name) => `import { ${name} } from './${name}'`).join('\n')}
@Module({ controllers: [${names}] }) class Root {}\nNestFactory.create(Root)`
  return { ...(framework === 'nest' && { 'app.ts': root }), 'id.ts': idSchema('id'), ...Object.fromEntries(files) }
}

/** Versions of a module whose `VALUE` is unknown, for different reasons and at different places. */
export const UNKNOWN_VALUES = ['process.env.VALUE', '  process.env.VALUE', 'Math.random()'].map(
  (value) => `export const VALUE = ${value}`,
)
