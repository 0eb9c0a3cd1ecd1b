import { Type } from '@sinclair/typebox'
import { Ajv } from 'ajv'
import { Ajv2020 } from 'ajv/dist/2020'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { EMPTY_REGISTRY } from '../../server/src/contract/references'
import { Components } from '../../server/src/emit/components'
import { DIALECTS } from '../../server/src/emit/dialects'
import { SchemaWriter } from '../../server/src/emit/schema-writer'

const scalars = fc.constantFrom(null, true, false, 0, 1, 1.5, 2, -1, '', 'a', 'b', 'ab')
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    scalars,
    scalars,
    fc.array(tie('value'), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom('a', 'b', '1'), tie('value'), { noNullPrototype: true }),
  ),
}))

const leaves = [
  Type.String(),
  Type.String({ minLength: 1, maxLength: 1 }),
  Type.Boolean(),
  Type.Null(),
  Type.Any(),
  Type.Never(),
  Type.Literal('a'),
  Type.Literal(1),
  Type.Literal(false),
  Type.Integer({ exclusiveMinimum: 0 }),
  Type.Number({ minimum: 1, exclusiveMinimum: 0, exclusiveMaximum: 2 }),
  Type.Enum({ A: 'a', One: 1 }),
  { type: ['string', 'null'] },
  { type: ['number', 'array', 'null'] },
  { enum: ['a', null] },
  { type: 'number', nullable: true },
]

/** `withLosses` adds what 3.0 cannot say: the order of a tuple's items, and patterns for keys. */
function schemas(withLosses) {
  const { schema } = fc.letrec((tie) => {
    const inner = tie('schema')
    const several = fc.array(inner, { minLength: 2, maxLength: 3 })
    const tagged = (tag, part) => Type.Object({ a: Type.Literal(tag), b: Type.Optional(part) })
    const lossy = withLosses
      ? [several.map((items) => Type.Tuple(items.slice(0, 2))), inner.map((part) => Type.Record(Type.Integer(), part))]
      : []
    return {
      schema: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...leaves),
        inner.map((part) => Type.Array(part, { maxItems: 1 })),
        inner.map((part) => Type.Union([part, Type.Null()])),
        inner.map((part) => Type.Record(Type.String(), part)),
        inner.map((part) => Type.Not(part)),
        inner.map((part) => Type.Recursive((This) => Type.Union([part, Type.Array(This)]))),
        several.map((members) => Type.Union(members)),
        several.map((members) => ({ allOf: members })),
        several.map(([a, b]) => Type.Union([tagged('a', a), tagged('b', b)])),
        fc
          .tuple(several, fc.boolean())
          .map(([[a, b], isOpen]) => Type.Object({ a, b: Type.Optional(b) }, { additionalProperties: isOpen })),
        ...lossy,
      ),
    }
  })
  return schema
}

/** Ajv reads 3.0's `nullable`, and needs only its boolean bounds restated. */
const withNumericBounds = (_key, part) =>
  part?.exclusiveMinimum === true || part?.exclusiveMaximum === true
    ? {
        ...part,
        ...(part.exclusiveMinimum && { exclusiveMinimum: part.minimum }),
        ...(part.exclusiveMaximum && { exclusiveMaximum: part.maximum }),
      }
    : part

function validatorFor(schema, version) {
  const named = new Components()
  const writer = new SchemaWriter(DIALECTS[version], () => undefined, named)
  const root = writer.write(schema, EMPTY_REGISTRY)
  const { schemas: components, settle } = named.finish()
  const document = JSON.parse(
    JSON.stringify(settle({ allOf: [root], components: { schemas: components } })),
    withNumericBounds,
  )
  return new (version === '3.1' ? Ajv2020 : Ajv)({ strict: false, meta: false, validateSchema: false }).compile(
    document,
  )
}

test.each([
  ['3.1', true, 'the same values'],
  ['3.0', false, 'the same values'],
  ['3.0', true, 'at least the same values'],
])('a schema and its %s form (with losses: %s) accept %s', (version, withLosses, claim) => {
  const verdicts = new Set()
  const property = fc.property(
    schemas(withLosses),
    fc.array(value, { minLength: 40, maxLength: 40 }),
    (schema, values) => {
      // A loss inside a negation, or in a record that had no bound on other keys, narrows.
      fc.pre(claim === 'the same values' || !/"not":\{"|patternProperties":\{"\^\(0/.test(JSON.stringify(schema)))
      const original = new Ajv({ strict: false, meta: false, validateSchema: false }).compile(schema)
      const converted = validatorFor(schema, version)
      for (const candidate of values) {
        const isValid = original(candidate)
        verdicts.add(isValid)
        if (isValid || claim === 'the same values')
          expect(converted(candidate), JSON.stringify(candidate)).toBe(isValid)
      }
    },
  )
  fc.assert(property, { seed: 20261220, numRuns: 200 })
  expect(verdicts.size).toBe(2)
})

test('in 3.0 an exclusive bound wins over an equal inclusive one', () => {
  const schema = Type.Number({ minimum: 0, exclusiveMinimum: 0, maximum: 2, exclusiveMaximum: 2 })
  const converted = validatorFor(schema, '3.0')
  expect([0, 1, 2].filter((candidate) => converted(candidate))).toEqual([1])
})

test('an optional tag is no discriminator, so a value without it may fit several members', () => {
  const schema = Type.Union(['a', 'b'].map((tag) => Type.Object({ kind: Type.Optional(Type.Literal(tag)) })))
  expect([new Ajv().validate(schema, {}), validatorFor(schema, '3.1')({})]).toEqual([true, true])
})
