import { expect, test } from 'vitest'
import { analyze } from '../support/analyze'
import { startForReal } from '../support/real'
import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, nest } from '../support/templates'

// Code that works, or that only may fail, on which a rule once spoke too loudly.

const onFastify = (version) => `\n// @file package.json\n{ "dependencies": { "fastify": "${version}" } }`
const types = ruleTests('type-mismatch')
const responses = ruleTests('response-mismatch')
const defaults = ruleTests('invalid-default')

types.silent(
  'a bare map of params on Fastify 4',
  fastify(
    `app.get<{ Params: { id: string } }>('/:id', { schema: { params: { id: Type.String() } } }, () => 1)${onFastify('^4.28.0')}`,
  ),
)
types.silent(
  'an optional key that the path always has',
  fastify(
    `app.get<{ Params: { id: string } }>('/:id', { schema: { params: Type.Partial(Type.Object({ id: Type.String() })) } }, () => 1)`,
  ),
)
types.silent(
  'a body that lists nothing',
  fastify(`app.post<{ Body: { a: string } }>('/', { schema: { body: Type.Object({}) } }, (request) => request.body.a)`),
  { proof: answers('POST /', { send: { a: 'kept' }, status: 200, body: 'kept' }) },
)
types.speaks(
  'an optional parameter of the path',
  fastify(
    `app.get<{ Params: { «error|id»: string } }>('/:id?', { schema: { params: Type.Partial(Type.Object({ id: Type.String() })) } }, () => 1)`,
  ),
)
types.speaks(
  'a type that only narrows a string, as a warning',
  fastify(
    `app.post<{ Body: { «warning|side»: 'buy' | 'sell' } }>('/', { schema: { body: Type.Object({ side: Type.String() }) } }, () => 1)`,
  ),
)

const answering = (schema, body, head = '') =>
  fastify(`import { check, type Failure, query } from 'absent'
declare const names: (string | null)[], pet: { name: string | null }
${head}
app.get('/', { schema: { response: { 200: ${schema} } } }, async () => { ${body} })`)
const [NAMES, PET] = ['Type.Array(Type.String())', 'Type.Object({ name: Type.String() })']

responses.silent('filter(Boolean)', answering(NAMES, 'return names.filter(Boolean)'))
responses.silent(
  'a filter that is no type guard',
  answering(NAMES, 'const kept = names.filter((name) => !!name).sort(); return kept'),
)
responses.silent(
  'a filter in a helper',
  answering(NAMES, 'return known()', 'const known = () => names.filter(Boolean)'),
)
responses.silent(
  'a result that a missing type discriminates',
  answering(
    NAMES,
    'const { data, error } = load(); if (error) throw error; return data',
    'declare function load(): { data: string[]; error: null } | { data: null; error: Failure }',
  ),
)
responses.silent(
  'an assertion from a missing package',
  answering(PET, 'const name = names[0]; check(name); return { name }'),
)
responses.silent('a property that was tested', answering(PET, 'if (!pet.name) throw 1; return pet'))
responses.silent(
  'a type argument from a missing package',
  answering(
    PET,
    'return tag(query().map((row) => row) as Failure[number] & {})',
    'declare function tag<T extends { id: string }>(row: T): T',
  ),
)
responses.silent(
  'a spread of what a missing package gives',
  answering(
    `Type.Array(${PET})`,
    'return names.map(() => ({ ...rest(), more: undefined }))',
    `declare function rest(): Omit<Failure, 'id'>`,
  ),
)
responses.speaks('a null beside a test of something else', answering(PET, 'if (!pet) throw 1; return «error|pet»'))

defaults.silent(
  'a null default in a nullable',
  elysia(`.put('/', () => 1, { body: t.Object({ url: t.Union([t.String({ default: null }), t.Null()]) }) })`),
  { proof: answers('PUT /', { send: { url: null }, status: 200 }) },
)
defaults.silent(
  'a null default under Nullable',
  elysia(`.put('/', () => 1, { body: t.Object({ url: t.Nullable(t.Number({ default: null })) }) })`),
)
defaults.silent(
  'a union that takes anything',
  fastify(
    `app.post('/', { schema: { body: Type.Union([Type.Object({ a: Type.String({ default: 'x' }) }), Type.Unknown()]) } }, () => 1)`,
  ),
  { proof: answers('POST /', { send: {}, status: 200 }) },
)
defaults.speaks(
  'an example with only some keys, as a hint',
  fastify(`Type.Object({ a: Type.String(), b: Type.String() }, { examples: [«hint|{ a: 'x' }»] })`),
)

const closed = `Type.Intersect([Type.Object({ a: Type.Number() }, { additionalProperties: false }), Type.Object({ b: Type.Number() })])`
ruleTests('unsatisfiable-schema').silent(
  'closed members that a serializer merges',
  fastify(`app.get('/', { schema: { response: { 200: ${closed} } } }, () => ({ a: 1, b: 2 }))`),
  { proof: answers('GET /', { status: 200 }) },
)

ruleTests('unknown-format').silent(
  'an upload that is described as binary',
  nest(`@Post('files') @Validate({ request: [{ type: 'body', schema: Type.Object({ file: Type.Optional(Type.String({ format: 'binary' })) }) }] })
add(body: unknown) {}`),
  { proof: answers('POST /files', { send: {}, status: 201 }) },
)

const keywords = ruleTests('unknown-keyword')
const route = (instance) =>
  `${instance}.post('/', { schema: { body: Type.String({ «warning|trim»: true }) } }, () => 1)`
keywords.speaks(
  'only a warning after a plugin that was not read',
  fastify(`import more from 'absent'\napp.register(more)\n${route('app')}`),
)
keywords.speaks(
  'only a warning where the route is not mounted',
  fastify(
    `import type { FastifyInstance } from 'fastify'\nexport const lost = (api: FastifyInstance) => ${route('api')}`,
  ),
)

ruleTests('unexpected-body').silent(
  'a string for an empty answer',
  fastify(
    `app.delete('/', { schema: { response: { 204: Type.String() } } }, (_request, reply) => reply.code(204).send())`,
  ),
)

const routes = ruleTests('duplicate-route')
const withRouter = (option, first, second) => `import Fastify from 'fastify'
export const app = Fastify({ routerOptions: { ${option} } })
app.post('${first}', () => 1).post(«error|'${second}'», () => 2)`
routes.speaks('a trailing slash that is ignored', withRouter('ignoreTrailingSlash: true', '/a', '/a/'), {
  throws: 'already declared',
})
routes.speaks('a doubled slash that is ignored', withRouter('ignoreDuplicateSlashes: true', '/a/b', '/a//b'), {
  throws: 'already declared',
})
routes.speaks('a case that is ignored', withRouter('caseSensitive: false', '/a', '/A'), { throws: 'already declared' })

const codec = `Type.Transform(Type.String()).Decode((text) => new Date(text)).Encode(String)`
const codecs = ruleTests('codec-not-run')
codecs.speaks(
  'a handler that only mentions decoding',
  fastify(`app.post('/', { schema: { «warning|body»: ${codec} } }, (request) => decodeURI(request.body))`),
)
codecs.silent(
  'a helper that decodes',
  fastify(`import { read } from './read'\nconst When = ${codec}
app.post('/', { schema: { body: When } }, (request) => read(When, request.body))
// @file read.ts
import { Value } from '@sinclair/typebox/value'
export const read = (schema, value) => Value.Decode(schema, value)`),
)

test.each(['default', 'format', 'pattern', '$id', '$ref', 'enum', 'minLength', 'examples'])(
  'a helper that leaves %s undefined raises nothing',
  async (keyword) => {
    const fixture = fastify(`const text = (value?: never) => Type.Unsafe({ type: 'string', ${keyword}: value })
const Pet = Type.Object({ a: text(), b: text() })
const schema = (more = {}) => ({ schema: { operationId: undefined, ...more } })
app.get('/', schema(), () => 1)
app.patch('/', schema({ body: Type.Partial(Pet) }), () => 1)
app.post('/', schema({ body: Type.Union([Pet, Type.Object({ c: Type.Number() })]) }), () => 1)`)
    const { request } = await startForReal(fixture)
    expect((await request('POST /', { a: 'a', b: 'b' })).status).toBe(200)
    expect(analyze(fixture).findings()).toEqual([])
  },
)

const inputs = ruleTests('undeclared-input')
const reading = (handler) =>
  fastify(`app.post('/', { schema: { body: Type.Object({ a: Type.String() }) } }, ${handler})`)
inputs.silent('a key that is kept out of the rest', reading('({ body: { role, ...rest } }) => rest'))
inputs.speaks('a key that is used beside the rest', reading('({ body: { «warning|role», ...rest } }) => [role, rest]'))
inputs.speaks(
  'a handler that a comment names again',
  reading('add)\n// Was: post(path, add)\nfunction add(request) { return request.body.«warning|role» }\nvoid (0'),
)

const withSetUp = (setUp) => `import 'reflect-metadata'
import { Controller, Module, Post } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { Type } from '@sinclair/typebox'
import { Validate } from 'nestjs-typebox'
${setUp}
@Controller() class Pets {
  @Post() @Validate({ request: [{ type: 'body', schema: Type.Object({ id: Type.String({ format: 'uuid' }) }) }] }) add(body: unknown) {}
}
@Module({ controllers: [Pets] }) class Root {}
export const build = () => NestFactory.create(Root)`
test.each([
  [`import { setFormats } from 'nestjs-typebox'\nsetFormats()`, []],
  [`import { setFormats as register } from 'nestjs-typebox'\nexport const later = () => register()`, []],
  [`import * as library from 'nestjs-typebox'\nlibrary.setFormats()`, []],
  [`const { setFormats } = require('nestjs-typebox/dist/formats')\nsetFormats()`, []],
  [`import { configureNestJsTypebox } from 'nestjs-typebox'\nconfigureNestJsTypebox({ setFormats: true })`, []],
  [
    `import { configureNestJsTypebox } from 'nestjs-typebox'\nconfigureNestJsTypebox({ setFormats: false })`,
    ['unknown-format'],
  ],
  [`import { setFormats } from './library'\nsetFormats()`, []],
  ['// setFormats()', ['unknown-format']],
])("nestjs-typebox's formats after %s", (setUp, rules) => {
  expect(
    analyze(`${withSetUp(setUp)}\n// @file library.ts\nexport * from 'nestjs-typebox'`)
      .findings()
      .map(({ rule }) => rule),
  ).toEqual(rules)
})
