import { Ajv } from 'ajv'
import addFormats from 'ajv-formats'
import { expect, test, vi } from 'vitest'
import { offersIn } from '../../server/src/analysis/offers'
import { toJson } from '../../server/src/contract/json'
import { resolveOffer } from '../../server/src/generate/actions'
import { applyEdits } from '../../server/src/workspace/spans'
import { analyze } from '../support/analyze'
import { runForReal, startForReal } from '../support/real'
import { answers, expectFindings, parseMarkers } from '../support/rule-tester'

const server = (code) => `// @file app.js
const express = require('express')
const app = express().use(express.json())
const ok = (req, res) => res.json({})
${code}
app.use((error, req, res, next) => res.sendStatus(400))
exports.app = app
`

const withReqValidator = (rules, path = '/a') =>
  server(`const { reqValidator } = require('@brauni/req-validator')
app.post('${path}', reqValidator(${rules}, (error, res) => res.sendStatus(400)), ok)`)

const withQuickValidate = (
  endpoints,
  fields,
) => `${server(`require('quick-validate').enableValidations(app, require('./endpoints.json'), require('./fields.json'), true)
app.post('/pets/:id', ok)`)}// @file endpoints.json
${endpoints}
// @file fields.json
${JSON.stringify(fields)}`

const inputOf = (fixture, slot) =>
  toJson(
    analyze(fixture)
      .analysis.index.applications()[0]
      .routes[0].inputs.find((input) => input.slot === slot).schema,
  )

/** Sends a good body, and that body with each change, to the real validator and to our schema. */
async function expectAgreement(fixture, path, good, changes, coerceTypes) {
  vi.spyOn(console, 'log').mockImplementation(() => {})
  const { request } = await startForReal(fixture)
  const validate = addFormats(new Ajv({ strict: false, coerceTypes })).compile(inputOf(fixture, 'body'))
  const bodies = [good, ...changes.map((change) => ({ ...good, ...change }))]
  const theirs = []
  for (const body of bodies) theirs.push([body, (await request(`POST ${path}`, body)).status === 200])
  vi.restoreAllMocks()
  expect(bodies.map((body) => [body, validate(JSON.parse(JSON.stringify(body)))])).toEqual(theirs)
  expect(new Set(theirs.map(([, isValid]) => isValid)).size).toBe(2)
}

test('@brauni/req-validator and our schema agree', () =>
  expectAgreement(
    withReqValidator(`{
  name: { type: 'string', location: 'body.name', regex: '/^[a-z]+$/' },
  age: { type: 'number', location: 'body.age', default: 1 },
  note: { type: 'string', location: 'body.note', default: null },
  city: { type: 'string', location: 'body.address.city' },
  tags: { type: 'array', location: 'body.tags', item: { type: 'boolean' } },
}`),
    '/a',
    { name: 'rex', address: { city: 'x' }, tags: [true] },
    [
      { name: 'Rex' },
      { name: undefined },
      { name: 1 },
      { age: 2 },
      { age: null },
      { age: 'old' },
      { note: null },
      { note: 1 },
      { address: {} },
      { address: undefined },
      { tags: [] },
      { tags: [1] },
      { tags: 'a' },
      { other: 1 },
    ],
    false,
  ))

test('quick-validate and our schema agree', () =>
  expectAgreement(
    withQuickValidate(
      '{ "POST": { "/pets/:pet": { "body": { "required": ["name", "price", "state", "code"], "optional": ["mail", "secret", "tags", "isNew", "size"] } } } }',
      {
        name: { type: 'String', maxlength: '5' },
        price: { type: 'Number' },
        state: { type: 'enum', enumVals: ['IN', 'OUT'] },
        code: { type: 'String', length: 2 },
        mail: { type: 'email' },
        secret: { type: 'password' },
        tags: { type: 'Array', minlength: 2 },
        isNew: { type: 'boolean' },
        size: { type: 'regex', regex: '^(S|L)$' },
      },
    ),
    '/pets/1',
    { name: 'Rex', price: 1.5, state: 'IN', code: 'ab' },
    [
      { name: '' },
      { name: 'Rexford' },
      { name: 1 },
      { price: 0 },
      { price: '1' },
      { state: 'GONE' },
      { code: 'a' },
      { code: undefined },
      { mail: 'a@example.com' },
      { mail: 'a' },
      { secret: 'Abcdef1!' },
      { secret: 'abcdefgh' },
      { tags: [1, 2] },
      { tags: [1] },
      { isNew: false },
      { isNew: 'yes' },
      { size: 'S' },
      { size: 'M' },
    ],
    false,
  ))

test('express-validate.js, as its documentation describes it', () => {
  const fixture = `import express from 'express'\nimport validate from 'express-validate.js'
express().get('/user/:userId/:page?', validate({
  userId: { presence: true, format: { pattern: /\\d{5}/ } },
  page: { scope: ['route', 'query'], numericality: { onlyInteger: true, greaterThanOrEqualTo: 0 } },
  order: { scope: 'query', presence: true, inclusion: ['asc', 'desc'], length: { maximum: 4 } },
}), () => {})`
  expect(analyze(fixture).document().paths['/user/{userId}/{page}'].get.parameters).toEqual([
    { name: 'userId', in: 'path', required: true, schema: { type: 'string', pattern: '^(?:\\d{5})$' } },
    { name: 'page', in: 'path', required: true, schema: { type: 'integer', minimum: 0 } },
    { name: 'page', in: 'query', required: false, schema: { type: 'integer', minimum: 0 } },
    { name: 'order', in: 'query', required: true, schema: { type: 'string', maxLength: 4, enum: ['asc', 'desc'] } },
  ])
})

test.each([
  [
    'a field that the schema file lacks',
    withQuickValidate(
      '{ "POST": { "/pets/:id": { "body": { "required": [«invalid-route-schema:error|"nmae"»] } } } }',
      { name: { type: 'String' } },
    ),
    '/pets/1',
  ],
  ['a rule without a location', withReqValidator(`{ «invalid-route-schema:error|name»: { type: 'string' } }`), '/a'],
  [
    'a parameter that the path lacks',
    withReqValidator(`{ «path-param-unknown:error|id»: { type: 'string', location: 'params.id' } }`),
    '/a',
  ],
])('%s is reported where it is written, and does fail requests', async (_name, fixture, path) => {
  expectFindings(fixture)
  await answers(`POST ${path}`, { send: { name: 'Rex', nmae: 'Rex' }, status: 400 })(
    (await startForReal(parseMarkers(fixture).files)).request,
  )
})

function converted(fixture, file, cursor) {
  const { analysis, root } = analyze(fixture)
  const module = analysis.index.modules.get(`${root}/${file}`)
  const [offer] = offersIn(module.file, module.source.text.indexOf(cursor), analysis.index)
  expect(offer.title).toBe('Convert to TypeBox schema')
  return applyEdits(module.source.text, resolveOffer(offer, module).edits)
}

test("a validator's rules convert to TypeBox schemas", () => {
  const text = converted(
    withReqValidator(
      `{ id: { type: 'number', location: 'params.id' }, tags: { type: 'array', location: 'body.tags', item: { type: 'string' }, default: [] } }`,
      '/pets/:id',
    ),
    'app.js',
    'location',
  )
  expect(text).toContain('const PostPetsIdParamsSchema = Type.Object({ id: Type.Number() })')
  expect(text).toContain('tags: Type.Optional(Type.Union([Type.Array(Type.String()), Type.Null()], { default: [] }))')
})

test('plain JSON Schema converts to builders that give the same JSON, and keeps its comments', () => {
  const source = `export const Pet = {
  $id: 'Pet', type: 'object', additionalProperties: false, required: ['name'],
  properties: { name: { type: 'string', minLength: 1 } /* given */, owner: { $ref: 'Owner' }, tags: { type: 'array', items: { anyOf: [{ type: 'integer' }, { type: 'null' }] } }, one: { oneOf: [{ type: 'boolean' }] } },
} as const`
  const text = converted(source, 'app.ts', 'minLength')
  expect(text).toContain('export const Pet = /* given */ Type.Object({\n  name: Type.String({ minLength: 1 }),')
  expect(JSON.parse(JSON.stringify(runForReal(text).Pet))).toEqual(runForReal(source).Pet)
})
