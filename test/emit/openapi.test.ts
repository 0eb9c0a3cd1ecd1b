import { Validator } from '@seriousme/openapi-schema-validator'
import openapiTypes, { astToString } from 'openapi-typescript'
import { describe, expect, test } from 'vitest'
import { parse } from 'yaml'
import { formatDocument } from '../../server/src/emit/openapi'
import { FIXTURES } from '../fixtures/all'
import { CLASSIC_SHAPES } from '../fixtures/shapes'
import { analyze } from '../support/analyze'
import { compileErrors } from '../support/compile'
import { writeFiles } from '../support/project'
import { fastify } from '../support/templates'

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })

describe.each(['3.1', '3.0'])('OpenAPI %s', (version) => {
  test.each(FIXTURES)('the document of %s is valid, and gives types that compile', async (_name, fixture) => {
    const project = analyze(fixture)
    const document = project.document(version)
    const validator = new Validator()
    expect(await validator.validate(structuredClone(document))).toEqual({ valid: true })
    expect(validator.version).toBe(version)
    const targets = JSON.stringify(document).match(/(?<="#\/components\/schemas\/)[^"]+/g) ?? []
    expect(targets.filter((name) => !(name in document.components.schemas))).toEqual([])
    writeFiles(project.root, { 'types.ts': astToString(await openapiTypes(document, { silent: true })) })
    expect(compileErrors([`${project.root}/types.ts`])).toEqual([])
  })

  test('the same input gives the same bytes, as JSON and as YAML', () => {
    const [first, second] = [analyze(CLASSIC_SHAPES).document(version), analyze(CLASSIC_SHAPES).document(version)]
    expect(formatDocument(first, 'json')).toBe(formatDocument(second, 'json'))
    expect(parse(formatDocument(first, 'yaml'))).toEqual(second)
  })
})

const responseProperties = (document) =>
  document.paths['/all'].get.responses[200].content['application/json'].schema.properties

test('3.1 in its own dialect', () => {
  const document = analyze(CLASSIC_SHAPES).document('3.1')
  expect(responseProperties(document)).toEqual({
    pet: ref('Pet'),
    other: ref('Pet2'),
    maybe: { anyOf: [ref('Pet'), { type: 'null' }] },
    note: { anyOf: [{ type: 'string' }, { type: 'null' }] },
    tree: ref('Tree'),
    parent: ref('Parent'),
    shape: ref('Shape'),
    pair: {
      type: 'array',
      prefixItems: [{ type: 'string' }, { type: 'number' }],
      items: false,
      minItems: 2,
      maxItems: 2,
    },
    counts: { type: 'object', additionalProperties: { type: 'integer' } },
    one: { type: 'number', const: 1 },
    at: { type: 'string' },
    limit: { type: 'integer', 'x-not-evaluated': 'the environment variable `LIMIT` has a value only at run time' },
  })
  expect(document.components.schemas).toMatchObject({
    Pet: { properties: { name: { examples: ['Rex'] }, size: { type: 'string', enum: ['s', 'l'] } } },
    Tree: { properties: { children: { items: ref('Tree') } } },
    Child: { properties: { parent: ref('Parent') } },
    Shape: {
      oneOf: [ref('ShapeCircle'), ref('ShapeSquare')],
      discriminator: { propertyName: 'kind', mapping: { circle: ref('ShapeCircle').$ref } },
    },
  })
  expect(document.paths['/all'].get).toMatchObject({
    summary: 'Everything at once.',
    description: 'In more words.',
    deprecated: true,
    parameters: [
      { name: 'page', in: 'query', required: true },
      { name: 'q', required: false, description: 'Words' },
    ],
  })
  expect(document.paths['/file'].get.responses).toEqual({
    200: {
      description: 'OK',
      content: { 'application/octet-stream': { schema: { type: 'string', format: 'binary' } } },
    },
    304: { description: 'Not Modified' },
  })
})

test('3.0 in its own dialect', () => {
  const document = analyze(CLASSIC_SHAPES).document('3.0')
  expect(document.openapi).toBe('3.0.3')
  expect(responseProperties(document)).toMatchObject({
    note: { type: 'string', nullable: true },
    pair: { items: { anyOf: [{ type: 'string' }, { type: 'number' }] }, maxItems: 2 },
    one: { type: 'number', enum: [1] },
  })
  expect(document.components.schemas).toMatchObject({
    Pet: { properties: { name: { example: 'Rex' } } },
    ShapeCircle: { properties: { radius: { minimum: 0, exclusiveMinimum: true } } },
  })
})

test('names do not depend on the order of the routes', () => {
  const swapped = CLASSIC_SHAPES.replace(
    'pet: Type.Optional(Pet), other: OtherPet',
    'other: OtherPet, pet: Type.Optional(Pet)',
  )
  expect(responseProperties(analyze(swapped).document())).toMatchObject({ pet: ref('Pet'), other: ref('Pet2') })
})

test('info and servers come from the configuration, else the application, else package.json', () => {
  const app = fastify(`import swagger from '@fastify/swagger'
app.register(swagger, { openapi: { info: { title: 'Own', description: 'Own words' }, servers: [{ url: '/own' }] } }).get('/a', () => 1)`)
  expect(analyze(app).document()).toMatchObject({
    info: { title: 'Own', version: '1.0.0' },
    servers: [{ url: '/own' }],
  })
  const configured = `${app}\n// @file typebox-contracts.json\n{ "openapi": { "info": { "title": "Set" }, "servers": [{ "url": "/set" }] } }`
  expect(analyze(configured).document()).toMatchObject({
    info: { title: 'Set', description: 'Own words' },
    servers: [{ url: '/set' }],
  })
})

test.each([
  ['a union', 'every member', 'anyOf', { a: true, b: false, c: false }],
  ['an intersection', 'some member', 'allOf', { a: true, b: true, c: true }],
])('a parameter from %s is required when %s requires it', (_name, _members, keyword, expected) => {
  const { paths } = analyze(
    fastify(`const text = Type.String()
const members = [Type.Object({ a: text, b: text }), Type.Object({ a: text, b: Type.Optional(text), c: text })]
app.get('/a', { schema: { querystring: { ${keyword}: members } } }, () => 1)`),
  ).document()
  expect(Object.fromEntries(paths['/a'].get.parameters.map(({ name, required }) => [name, required]))).toEqual(expected)
})

test('a repeated operation id is numbered by its occurrence', () => {
  const { paths } = analyze(
    fastify(`for (const path of ['/a', '/b', '/c']) app.get(path, { schema: { operationId: 'list' } }, () => 1)`),
  ).document()
  expect(['/a', '/b', '/c'].map((path) => paths[path].get.operationId)).toEqual(['list', 'list_2', 'list_3'])
})

test('an optional path parameter gives two paths, and is required in the one that has it', () => {
  const { paths } = analyze(
    fastify(
      `app.get('/pets/:id?', { schema: { params: Type.Object({ id: Type.Optional(Type.String()) }) } }, () => 1)`,
    ),
  ).document()
  expect(paths['/pets/{id}'].get.parameters).toMatchObject([{ name: 'id', in: 'path', required: true }])
  expect(paths['/pets'].get.parameters).toBeUndefined()
})
