import { expect, test } from 'vitest'
import { changesOf, documentOf, verdictsOf, withRequest, withResponse } from '../support/changes'

const text = { type: 'string' }
const integer = { type: 'integer' }
const object = (properties, required = Object.keys(properties), more = {}) => ({
  type: 'object',
  properties,
  required,
  ...more,
})
const closed = (properties, required = undefined) => object(properties, required, { additionalProperties: false })
const tagged = (tag, properties = {}) => object({ kind: { const: tag }, ...properties })

// Each row: the old schema, the new one, the verdicts for a request, and those for a response.
test.each([
  ['a new optional key', object({}), object({ a: text }, []), ['safe input-added'], ['safe field-added']],
  ['a new key in a closed object', closed({}), closed({ a: text }), ['breaking input-required'], ['safe field-added']],
  ['a required key that is gone', object({ a: text }), object({}), ['risky input-removed'], ['breaking field-removed']],
  [
    'an optional key that is gone',
    object({ a: text }, []),
    object({}),
    ['risky input-removed'],
    ['risky field-removed'],
  ],
  [
    'a key that a closed object has lost',
    closed({ a: text }, []),
    closed({}),
    ['breaking input-removed'],
    ['risky field-removed'],
  ],
  [
    'a type that was only implied',
    { properties: { a: text } },
    object({ a: text }, []),
    ['risky request-narrowed'],
    ['safe response-narrowed'],
  ],
  [
    'variants that overlap only in theory',
    { anyOf: [object({ a: text }), object({ b: text })] },
    { oneOf: [object({ a: text }), object({ b: text })] },
    [],
    [],
  ],
  [
    'an enum that forgets its null',
    { enum: ['a', null] },
    { type: ['string', 'null'], enum: ['a'] },
    ['risky request-narrowed'],
    ['safe response-narrowed'],
  ],
  [
    'a bound in quotes',
    { ...text, maxLength: 9 },
    { ...text, maxLength: '8' },
    ['risky unknown-changed'],
    ['risky unknown-changed'],
  ],
  ['a misspelled type', text, { type: 'String' }, ['risky unknown-changed'], ['risky unknown-changed']],
  [
    'a record whose keys get a pattern',
    { type: 'object', additionalProperties: text },
    { type: 'object', patternProperties: { '^a': text } },
    [],
    [],
  ],
  ['closing', object({}), closed({}), ['breaking request-narrowed'], ['safe response-narrowed']],
  ['opening', closed({}), object({}), ['safe request-widened'], ['safe field-added']],
  ['a new enum value', { enum: ['a'] }, { enum: ['a', 'b'] }, ['safe request-widened'], ['risky variant-added']],
  [
    'other enum values',
    { enum: ['a', 'b'] },
    { enum: ['A', 'B'] },
    ['breaking request-narrowed'],
    ['breaking response-widened'],
  ],
  ['an enum that opens', { enum: ['a', 'b'] }, text, ['safe request-widened'], ['breaking response-widened']],
  ['a second type', text, { anyOf: [text, integer] }, ['safe request-widened'], ['breaking response-widened']],
  [
    'a second variant',
    tagged('a'),
    { oneOf: [tagged('a'), tagged('b')] },
    ['safe request-widened'],
    ['risky variant-added'],
  ],
  [
    'a variant without a tag',
    object({ a: text }),
    { anyOf: [object({ a: text }), object({ b: text })] },
    ['safe request-widened'],
    ['risky variant-added'],
  ],
  [
    'another pattern',
    { ...text, pattern: '^a' },
    { ...text, pattern: '^b' },
    ['risky pattern-changed'],
    ['risky pattern-changed'],
  ],
  [
    'a bound that the pattern implies',
    { ...text, pattern: '^a{3}$' },
    { ...text, pattern: '^a{3}$', maxLength: 5 },
    ['risky request-narrowed'],
    ['safe response-narrowed'],
  ],
  [
    'a format that nobody knows',
    text,
    { ...text, format: 'isbn' },
    ['risky request-narrowed'],
    ['safe response-narrowed'],
  ],
  [
    'a larger integer',
    { ...integer, format: 'int32' },
    { ...integer, format: 'int64' },
    ['safe request-widened'],
    ['breaking response-widened'],
  ],
  [
    'another default',
    object({ a: { ...integer, default: 1 } }, []),
    object({ a: { ...integer, default: 2 } }, []),
    ['risky default-changed'],
    ['risky default-changed'],
  ],
  [
    'a deprecated key',
    object({ a: text }),
    object({ a: { ...text, deprecated: true } }),
    ['safe deprecated'],
    ['safe deprecated'],
  ],
  ['a read-only key', object({}), object({ a: { ...text, readOnly: true } }), [], ['safe field-added']],
  [
    'members that now overlap',
    { anyOf: [integer, { type: 'number' }] },
    { oneOf: [integer, { type: 'number' }] },
    ['breaking request-narrowed'],
    [],
  ],
  [
    'a union moved outwards',
    object({ a: { anyOf: [text, integer] } }),
    { anyOf: [object({ a: text }), object({ a: integer })] },
    [],
    [],
  ],
  ['a range as a list', { ...integer, minimum: 1, maximum: 3 }, { enum: [1, 2, 3] }, [], []],
  [
    'a range in two halves',
    { ...integer, minimum: 0 },
    {
      anyOf: [
        { ...integer, minimum: 0, maximum: 5 },
        { ...integer, minimum: 6 },
      ],
    },
    [],
    [],
  ],
  [
    'a wrapper for null',
    { nullable: true, allOf: [object({ a: text })] },
    { anyOf: [object({ a: text }), { type: 'null' }] },
    [],
    [],
  ],
  [
    'an exclusive bound of 3.0',
    { type: 'number', minimum: 1, exclusiveMinimum: true },
    { type: 'number', exclusiveMinimum: 1 },
    [],
    [],
  ],
  [
    'keys named as keywords',
    object({ description: text }),
    object({ description: integer }),
    ['breaking request-narrowed'],
    ['breaking response-widened'],
  ],
  [
    'keys that objects inherit',
    object({}),
    object({ constructor: text }),
    ['breaking input-required'],
    ['safe field-added'],
  ],
])('%s', (_name, before, after, forRequest, forResponse) => {
  expect([withRequest, withResponse].map((side) => verdictsOf(side(before), side(after)))).toEqual([
    forRequest,
    forResponse,
  ])
})

test('a change inside a recursive schema is told once, at its keyword', () => {
  const tree = (name, maxLength) => {
    const ref = { $ref: `#/components/schemas/${name}` }
    return withRequest(ref, {
      [name]: object({ children: { type: 'array', items: ref }, label: { ...text, maxLength } }),
    })
  }
  expect(changesOf(tree('Tree', 5), tree('Node', 5))).toEqual([])
  expect(changesOf(tree('Tree', 5), tree('Tree', 4))).toMatchObject([
    {
      at: '"maxLength"',
      message: '`label` may now have 4 characters at most; before, 5.',
      example: { value: { label: 'textx' } },
    },
  ])
})

test('a pattern that backtracks, or a limit too large for an example, still gets its verdict', () => {
  const slow = { ...text, pattern: '^(a+)+$', minLength: 60 }
  expect(changesOf(withRequest({ ...text, minLength: 60 }), withRequest(slow))).toHaveLength(1)
  const [change] = changesOf(withRequest(text), withRequest({ ...text, maxLength: 1e9 }))
  expect([change.level, change.example]).toEqual(['breaking', undefined])
})

const query = (schema, more = {}) => ({ parameters: [{ name: 'q', in: 'query', schema, ...more }] })
const header = (name) => ({ parameters: [{ name, in: 'header', required: true, schema: text }] })
const body = (mediaType, required = true) => ({ requestBody: { required, content: { [mediaType]: { schema: text } } } })
const responses = (...statuses) => ({
  responses: Object.fromEntries(statuses.map((status) => [status, { description: '' }])),
})
const located = (required) => ({ responses: { 200: { headers: { Location: { required, schema: text } } } } })
const secured = (...security) => ({ security })

test.each([
  ['a number that becomes text', query(integer), query(text), ['safe request-widened']],
  ['text that becomes a number', query(text), query(integer), ['breaking request-narrowed']],
  ['one value that becomes a list', query(text), query({ type: 'array', items: text }), ['safe request-widened']],
  ['a list that becomes one value', query({ type: 'array', items: text }), query(text), ['breaking request-narrowed']],
  ['null, which a query cannot say', query({ type: ['integer', 'null'] }), query(integer), []],
  ['a required parameter', {}, query(text, { required: true }), ['breaking input-required']],
  ['a parameter that is gone', query(text), {}, ['risky input-removed']],
  ["a header's case", header('X-Key'), header('x-key'), []],
  ['a required body', body('text/plain', false), body('text/plain'), ['breaking input-required']],
  [
    'another media type',
    body('text/plain'),
    body('text/csv'),
    ['breaking media-type-removed', 'safe media-type-added'],
  ],
  ['a range of media types', body('text/plain; charset=utf-8'), body('text/*'), ['safe media-type-added']],
  ['another success', responses(200), responses(201), ['breaking status-removed', 'safe status-added']],
  ['a second success', responses(200), responses(200, 202), ['risky status-added']],
  ['other errors', responses(200, 404), responses(200, 409), ['safe status-removed', 'safe status-added']],
  ['a class for a status', responses('2XX'), responses(200), []],
  ['a first declaration', {}, responses(201), ['risky status-removed', 'safe status-added']],
  ['a response header that is gone', located(true), responses(200), ['breaking field-removed']],
  ['an optional one', located(false), responses(200), ['risky field-removed']],
  ['credentials', {}, secured({ key: [] }), ['breaking security-tightened']],
  [
    'credentials in a first description',
    {},
    { ...secured({ key: [] }), ...responses(200) },
    ['risky security-tightened'],
  ],
  ['optional credentials', {}, secured({ key: [] }, {}), []],
  ['a scope', secured({ oauth: ['read'] }), secured({ oauth: ['read', 'write'] }), ['breaking security-tightened']],
  ['another way in', secured({ key: [] }), secured({ oauth: [] }, { key: [] }), ['safe security-relaxed']],
  ['another id', { operationId: 'a' }, { operationId: 'b' }, ['risky operation-id-changed']],
  ['a deprecation', {}, { deprecated: true, summary: 'Old' }, ['safe deprecated']],
])('%s', (_name, before, after, verdicts) => {
  expect(verdictsOf(documentOf(before), documentOf(after))).toEqual(verdicts)
})

test('a scheme is known by how it is sent', () => {
  const keyed = (scheme, name) =>
    documentOf(
      {},
      {
        security: [{ [scheme]: [] }],
        components: { securitySchemes: { [scheme]: { type: 'apiKey', in: 'header', name } } },
      },
    )
  expect(verdictsOf(keyed('key', 'X-Key'), keyed('apiKey', 'x-key'))).toEqual([])
  expect(verdictsOf(keyed('key', 'X-Key'), keyed('key', 'X-Token'))).toEqual(['breaking security-tightened'])
})

test('an operation is known by its method and path, whatever its parameters are called', () => {
  const at = (path, operation = {}, more = {}) => documentOf({}, { paths: { [path]: { get: operation } }, ...more })
  const named = (name, maximum) =>
    at(`/books/{${name}}`, { parameters: [{ name, in: 'path', schema: { ...integer, maximum } }] })
  expect(verdictsOf(named('id', 9), named('bookId', 9))).toEqual([])
  expect(changesOf(named('id', 9), named('bookId', 8))).toMatchObject([
    { example: { in: 'params', value: { bookId: 9 } } },
  ])
  expect(verdictsOf(at('/v1/books'), at('/books', {}, { servers: [{ url: 'https://example.com/v1' }] }))).toEqual([])
  expect(verdictsOf(at('/books'), at('/titles'))).toEqual(['breaking operation-removed', 'safe operation-added'])
  expect(verdictsOf(at('/books', { deprecated: true }), at('/titles'))[0]).toBe('risky operation-removed')
  expect(verdictsOf(at('/books/new'), at('/books/{id}'))[0]).toBe('risky operation-removed')
})

test('a one-way property is seen behind a reference, and from another member of an allOf', () => {
  const schemas = { Id: { ...text, readOnly: true }, Secret: { ...text, writeOnly: true } }
  const [id, secret] = Object.keys(schemas).map((name) => ({ $ref: `#/components/schemas/${name}` }))
  const apart = { allOf: [object({ id }, []), { required: ['id'] }] }
  expect(verdictsOf(withRequest(object({ id: schemas.Id })), withRequest(apart, schemas))).toEqual([])
  expect(verdictsOf(withResponse(object({ a: text })), withResponse(object({ a: secret }), schemas))).toEqual([
    'breaking field-removed',
  ])
})
