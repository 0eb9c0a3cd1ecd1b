import * as classic from '@sinclair/typebox'
import { Type as modernBuilders } from 'typebox'
import { expect, test } from 'vitest'
import { Unknown } from '../../server/src/evaluate/values'
import { asJson, expectSameExports, interpretedExports } from '../support/schemas'
import { modern, typebox } from '../support/templates'

const OBJECTS = `const A = Type.Object({ a: Type.String(), b: Type.Optional(Type.Number()) }, { description: 'A' }), B = Type.Object({ c: Type.Boolean() })`

test('the less common builders of TypeBox 0.34', () => {
  expectSameExports(
    typebox(`${OBJECTS}
const Shapes = Type.Module({ Tree: Type.Object({ leaf: Type.Ref('Leaf') }), Leaf: Type.Array(Type.Ref('Tree')) })
export const out = [Shapes.Import('Tree'), Type.Recursive((This) => Type.Array(This), { $id: 'List' }), Type.Mapped(Type.KeyOf(A), (key) => Type.Array(Type.Index(A, key))),
  Type.Transform(A).Decode(String).Encode(Object), Type.Const({ a: 1 }), Type.Not(B), Type.RegExp(/a/i), Type.Date(), Type.Uint8Array(), Type.TemplateLiteral('a\${number}'),
  Type.Uppercase(Type.Literal('a')), Type.Extends(A, B, A, B), Type.Exclude(Type.KeyOf(A), Type.Literal('a')), Type.ReadonlyOptional(A), Type.Tuple([...Type.Rest(Type.Tuple([A]))]),
  Type.Ref(Type.String({ $id: 'Name' })), Type.Function([A], B), Type.Unsafe({ type: 'string' })]`),
  )
})

test('the less common builders of TypeBox 1', () => {
  expectSameExports(
    modern(`${OBJECTS}
const Shapes = Type.Module({ Tree: Type.Object({ leaf: Type.Ref('Leaf') }), Leaf: Type.String() })
export const out = [Shapes.Tree, Type.Cyclic({ List: Type.Array(Type.Ref('List')) }, 'List'), Type.Script('{ a: string; b?: 1 | 2 }'), Type.Script({ A }, 'Partial<A>'), Type.Interface([A], { d: B }),
  Type.Evaluate(Type.Intersect([A, B])), Type.Codec(A).Decode(String).Encode(Object), Type.Refine(A, () => true), Type.With(A, { title: 'T' }), Type.Enum(['a', 'b']), Type.Immutable(Type.Array(A)), Type.This()]`),
  )
})

test.each([
  ['@sinclair/typebox', classic.Type],
  ['typebox', modernBuilders],
])('every builder of %s is known', (specifier, builders) => {
  const names = Object.keys(builders).filter((name) => typeof builders[name] === 'function' && !/Builder$/.test(name))
  // In TypeBox 1 this one answers a question and builds nothing.
  if (specifier === 'typebox') names.splice(names.indexOf('Extends'), 1)
  const { out } = interpretedExports(
    `import { Type } from '${specifier}'\nexport const out = { ${names.map((name) => `${name}: Type.${name}`)} }`,
  )
  expect(names.filter((name) => out[name] instanceof Unknown)).toEqual([])
})

test('every import style', () => {
  expectSameExports(`import * as Box from '@sinclair/typebox'
import { Object as Shape, Type as T } from '@sinclair/typebox'
import Next from 'typebox'
import * as Modern from 'typebox'
import { Type as Provided } from '@fastify/type-provider-typebox'
const { Type: { Number } } = require('@sinclair/typebox')
export const out = [Box.Type.String(), Box.Null(), Shape({ a: T['Boolean']() }), Number(), Next.Union([Next.String()]), Modern.Enum(['a']), Provided.Record(Provided.String(), Provided.Null())]`)
})

test.each(['0.28', '0.29', '0.30', '0.31', '0.32', '0.33'])('TypeBox %s', (version) => {
  const pattern = version < '0.30' ? 'RegEx' : 'RegExp'
  const code = `${OBJECTS}
enum Kind { A = 'a', B = 'b' }
const Named = Type.Object({ a: Type.String() }, { $id: 'Named', additionalProperties: false })
export const out = [Type.${pattern}(/^a$/), Type.Date(), Type.Undefined(), Type.Void(), Type.Enum(Kind), Type.Composite([A, B]), Type.Intersect([A, B]), Type.Partial(A), Type.Pick(A, ['a']),
  Type.Omit(Named, ['b']), Type.Ref(Named), Type.Record(Type.String(), A), Type.Record(Type.Number(), A), Type.Tuple([A]), Type.KeyOf(A), Type.Strict(A), Type.Union([A]), Type.Literal(1)]`
  const fixture = (specifier) =>
    `import { Type } from '${specifier}'\n${code}\n// @file package.json\n{ "dependencies": { "@sinclair/typebox": "^${version}.0" } }`
  expectSameExports(fixture(`typebox-${version}`), fixture('@sinclair/typebox'))
})

test("Elysia's builders", () => {
  expectSameExports(`import { t } from 'elysia'
export const out = [t.Numeric({ minimum: 1 }), t.Integer(), t.Date(), t.BooleanString(), t.ObjectString({ a: t.String() }), t.ArrayString(t.Number()), t.ArrayQuery(t.String()), t.Nullable(t.String()),
  t.MaybeEmpty(t.String()), t.UnionEnum(['a', 'b']), t.File({ type: 'image' }), t.Files(), t.Cookie({ a: t.String() }), t.NumericEnum({ A: 1 }), t.NoValidate(t.String())]`)
})

test("nestjs-typebox's helpers", () => {
  expectSameExports(
    typebox(`import { DistOmit, DistPick, IsoDate, LiteralUnion, MaybeArray, Nullable, PartialSome } from 'nestjs-typebox'\n${OBJECTS}
export const out = [Type.Object({ a: Nullable(A) }), LiteralUnion(['a', 1]), IsoDate(), PartialSome(A, ['a']), DistOmit(Type.Union([A, B]), ['a']), DistPick(Type.Union([A, A]), ['a']), MaybeArray(B)]`),
  )
})

test('drizzle-typebox', () => {
  expectSameExports(
    typebox(`import { boolean, integer, numeric, pgEnum, pgTable, serial, smallint, text, timestamp, uuid, varchar } from 'drizzle-orm/pg-core'
import * as lite from 'drizzle-orm/sqlite-core'
import { createInsertSchema, createSelectSchema, createUpdateSchema } from 'drizzle-typebox'
const role = pgEnum('role', ['admin', 'guest'])
const users = pgTable('users', { id: serial('id').primaryKey(), key: uuid().defaultRandom().notNull(), name: varchar('name', { length: 40 }).notNull(), bio: text(), age: smallint(), rank: integer().default(1),
  role: role().notNull(), active: boolean(), tags: text().array(), price: numeric(), at: timestamp({ mode: 'string' }), born: timestamp() })
const notes = lite.sqliteTable('notes', { id: lite.integer().primaryKey(), done: lite.integer({ mode: 'boolean' }), kind: lite.text({ enum: ['a', 'b'] }).notNull() })
export const out = [users, notes].flatMap((table) => [createSelectSchema(table), createInsertSchema(table), createUpdateSchema(table)])
export const refined = createInsertSchema(users, { name: (name) => Type.String({ ...name, minLength: 2 }), bio: Type.String() })`),
  )
})

test('http-status-codes, fluent-json-schema and lodash', () => {
  expectSameExports(`import S from 'fluent-json-schema'
import statuses, { StatusCodes } from 'http-status-codes'
import _, { camelCase, mapValues, merge, omit, pick } from 'lodash'
const base = { a: { x: 1 }, b: { x: 2 } }
export const out = [StatusCodes.CREATED, statuses.NOT_FOUND, S.object().prop('a', S.string().format(S.FORMATS.EMAIL).required()).prop('b', S.array().items(S.integer())).valueOf(),
  pick(base, ['a']), omit(base, 'a'), mapValues(base, ({ x }) => x), merge({}, base, { a: { y: 1 } }), _.cloneDeep(base), camelCase('a_b'), _.uniq([1, 1])]`)
})

test('to-json-schema', () => {
  expectSameExports(`import infer from 'to-json-schema'
import { Type } from '@sinclair/typebox'
const sample = { id: 1, price: 2.5, at: '2020-01-01T00:00:00Z', tags: ['a'], rows: [{ a: 1 }, { b: null }] }
export const out = [infer(sample), require('to-json-schema')(sample, { required: true, arrays: { mode: 'first' } }), infer(Type.Object({ a: Type.String() }))]`)
})

test('@nxht/typebox-extended-openapi, as its documentation describes it', () => {
  const { out } = asJson(
    interpretedExports(
      typebox(`import { TypeX as T } from '@nxht/typebox-extended-openapi'
export const out = [T.StringEnum(['a', 'b']), T.Merge([Type.Object({ a: Type.String() }), Type.Object({ a: Type.Number() })]), T.StringWithAutoComplete(['a']).type, T.Nullable(Type.String())]`),
    ),
  )
  expect(out.slice(0, 3)).toEqual([
    { type: 'string', enum: ['a', 'b'] },
    { type: 'object', properties: { a: { type: 'number' } }, required: ['a'] },
    'string',
  ])
  expect(out[3]).toEqual({ type: 'string', nullable: true })
})

test("a helper can tell Drizzle's fragments from functions", () => {
  const { keys } =
    interpretedExports(`import { sql } from 'drizzle-orm'\nimport { drizzle } from 'drizzle-orm/node-postgres'
const ranked = drizzle({}).select({}).from('t').as('ranked')
const sorts = { name: sql\`name\`, rank: ranked.rank, rating: () => 1 }
export const keys = Object.keys(sorts).filter((key) => typeof sorts[key] !== 'function')`)
  expect([...keys]).toEqual(['name', 'rank'])
})
