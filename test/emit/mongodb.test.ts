import { Type } from '@sinclair/typebox'
import { expect, test } from 'vitest'
import { toMongoValidator } from '../../server/src/emit/mongodb'

test('a validator has only what MongoDB takes, and lists what it left out', () => {
  const Address = Type.Object({ city: Type.String() }, { $id: 'Address' })
  const User = Type.Object(
    {
      default: Type.String({ format: 'email', default: 'a@example.com' }),
      examples: Type.Optional(Type.Array(Type.Integer({ exclusiveMinimum: 0 }))),
      kind: Type.Union([Type.Literal('a'), Type.Literal('b')]),
      version: Type.Literal(1),
      born: Type.Union([Type.Date(), Type.Null()]),
      home: Address,
      work: Type.Ref('Address'),
    },
    { additionalProperties: false },
  )
  const address = { bsonType: 'object', required: ['city'], properties: { city: { bsonType: 'string' } } }
  expect(toMongoValidator(User)).toEqual({
    validator: {
      $jsonSchema: {
        bsonType: 'object',
        additionalProperties: false,
        required: ['default', 'kind', 'version', 'born', 'home', 'work'],
        properties: {
          _id: {},
          default: { bsonType: 'string' },
          examples: { bsonType: 'array', items: { bsonType: ['int', 'long'], minimum: 0, exclusiveMinimum: true } },
          kind: { enum: ['a', 'b'] },
          version: { bsonType: 'number', enum: [1] },
          born: { anyOf: [{ bsonType: 'date' }, { bsonType: 'null' }] },
          home: address,
          work: address,
        },
      },
    },
    removed: ['properties.default.format', 'properties.default.default', 'properties.home.$id', 'properties.work.$id'],
  })
})

test('recursion ends where it would repeat', () => {
  const { validator, removed } = toMongoValidator(
    Type.Recursive((This) => Type.Object({ next: Type.Optional(This) }), { $id: 'Link' }),
  )
  expect(validator.$jsonSchema).toEqual({ bsonType: 'object', properties: { next: {} } })
  expect(removed).toContain('properties.next.$ref (recursive)')
})

test('the escapes of a pointer are read once, as RFC 6901 says', () => {
  const { validator } = toMongoValidator({
    properties: { '~1': Type.String(), '/': Type.Number(), copy: { $ref: '#/properties/~01' } },
  })
  expect(validator.$jsonSchema.properties.copy).toEqual({ bsonType: 'string' })
})
