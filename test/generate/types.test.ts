import { describe, expect, test } from 'vitest'
import { expectRightSchemas, LINES } from '../support/generated'

describe.each(LINES)('TypeBox %s', (...line) => {
  test('interfaces, classes and forward references', () => {
    expectRightSchemas(
      `
export interface Order extends Stamped, Owned { owner: 'me'; lines: Line[]; note?: string; coupon: string | null }
interface Stamped { readonly id: number }
interface Owned { owner: string }
export interface Line { count: number }
export interface Line { 'unit-price': number }
export interface Scores { best: number; [name: string]: number }
export class Point { x = 0; y?: number; constructor(public label: string) {} static origin = 1 }
export interface Empty {}
export interface Names extends Array<string> {}`,
      line,
      {
        Order: {
          pass: [{ id: 1, owner: 'me', lines: [], coupon: null }],
          fail: [
            { id: 1, owner: 'you', lines: [], coupon: null },
            { id: 1, owner: 'me', lines: [] },
            { id: 1, owner: 'me', lines: [], coupon: null, note: null },
          ],
        },
        Line: { pass: [{ count: 1, 'unit-price': 2 }], fail: [{ count: 1 }] },
        Scores: { pass: [{ best: 1, other: 2 }], fail: [{ best: 1, other: 'x' }] },
        Point: { pass: [{ x: 1, label: 'a' }], fail: [{ x: 1 }] },
        Empty: { pass: [{}] },
        Names: { pass: [['a']], fail: [[1]] },
      },
    )
  })

  test('enums, literals, tuples and templates', () => {
    expectRightSchemas(
      `
export enum Color { Red = 'red', Blue = 'blue' }
export enum Level { Low, High }
export const enum Erased { A = 'a', B = 'b' }
export enum Single { Only = 'only' }
export type Warm = Color.Red | null
export type Flags = { on: true; either: boolean | 'auto'; minus: -1; color?: Color }
export type Pair = readonly [name: string, count: number]
export type Loose = [string, number?, Color?]
export type Rest = [string, ...number[]]
export type Filled = [string, ...string[]]
export type Route = \`/\${string}\`
export type Size = \`\${number}px\`
export type Dotted = \`\${string}.json\`
export type Corner = \`\${'top' | 'bottom'}-left\`
export type Frozen = { list: readonly string[]; more: ReadonlyArray<Color> }`,
      line,
      {
        Color: { pass: ['red'], fail: ['Red'] },
        Level: { pass: [0, 1], fail: ['Low', 2] },
        Erased: { pass: ['b'], fail: ['c'] },
        Single: { pass: ['only'], fail: [''] },
        Warm: { pass: ['red', null], fail: ['blue'] },
        Flags: { pass: [{ on: true, either: false, minus: -1 }], fail: [{ on: false, either: 'auto', minus: -1 }] },
        Pair: { pass: [['a', 1]], fail: [['a'], ['a', 1, 2]] },
        Loose: { pass: [['a'], ['a', 1, 'red']], fail: [[], ['a', 'b']] },
        Rest: { pass: [['a'], ['a', 1, 2]], fail: [[], [1], ['a', 'b']] },
        Filled: { pass: [['a', 'b']], fail: [[]] },
        Route: { pass: ['/a'], fail: ['a'] },
        Size: { pass: ['-1.5px'], fail: ['px'] },
        Dotted: { pass: ['a.json'], fail: ['axjson'] },
        Corner: { pass: ['top-left'], fail: ['top'] },
        Frozen: { pass: [{ list: [], more: ['red'] }], fail: [{ list: [1], more: [] }] },
      },
    )
  })

  test('types that the checker works out', () => {
    const { text } = expectRightSchemas(
      `
export interface User { id: number; name: string; nick?: string | null }
const ROLES = ['admin', 'guest'] as const
export type Role = (typeof ROLES)[number]
export type Summary = Pick<User, 'id' | 'name'>
export type Patch = Partial<Omit<User, 'id'>>
export type Full = Required<User>
export type Locked = Readonly<User>
export type Key = keyof User
export type Nick = NonNullable<User['nick']>
export type Rights = Record<Role, boolean>
export type Counts = Record<string, number>
export type Getters = { [K in keyof User as \`has\${Capitalize<K>}\`]-?: boolean }
export type Other = Exclude<Role, 'admin'>
export type Both = User & { age: number }
export type Shape = { kind: 'circle'; radius: number } | { kind: 'square'; side: number }
export type Round = Extract<Shape, { kind: 'circle' }>
export type Id = string & { readonly brand: 'Id' }
export interface Event { at: Date }`,
      line,
      {
        Role: { pass: ['guest'], fail: ['x'] },
        Summary: { pass: [{ id: 1, name: 'a' }], fail: [{ id: 1 }] },
        Patch: { pass: [{}], fail: [{ name: 1 }] },
        Full: { pass: [{ id: 1, name: 'a', nick: null }], fail: [{ id: 1, name: 'a' }] },
        Locked: { pass: [{ id: 1, name: 'a' }] },
        Key: { pass: ['nick'], fail: ['x'] },
        Nick: { pass: ['a'], fail: [null] },
        Rights: { pass: [{ admin: true, guest: false }], fail: [{ admin: true }] },
        Counts: { pass: [{ a: 1 }], fail: [{ a: 'x' }] },
        Getters: { pass: [{ hasId: true, hasName: true, hasNick: false }], fail: [{}] },
        Other: { pass: ['guest'], fail: ['admin'] },
        Both: { pass: [{ id: 1, name: 'a', age: 1 }], fail: [{ id: 1, name: 'a' }] },
        Round: { pass: [{ kind: 'circle', radius: 1 }], fail: [{ kind: 'square', side: 1 }] },
        Id: { as: 'string', pass: ['a'], fail: [{}] },
        Event: { as: '{ at: string }', pass: [{ at: '2020-01-01T00:00:00Z' }], fail: [{ at: 'soon' }] },
      },
    )
    expect(text).toContain("SummarySchema = Type.Pick(UserSchema, ['id', 'name'])")
    expect(text).toContain("PatchSchema = Type.Partial(Type.Omit(UserSchema, ['id']))")
  })

  test('generics', () => {
    const { text, notes } = expectRightSchemas(
      `
export interface Page<T> { items: T[]; next?: string }
export type Result<TValue, TError = string> = { value: TValue } | { error: TError }
export interface Base<Id> { id: Id }
export interface Pet extends Base<number> { name: string }
export interface Listing<T> extends Page<T> { filter: Partial<T> }
export type Pets = Listing<Pet>
export type Outcome = Result<Page<number>>
export type Boxed<T> = { [K in keyof T]: { value: T[K] } }
export type Form = Boxed<Pet>
export interface Tree<T> { value: T; children: Tree<T>[] }
export type Words = Tree<string>`,
      line,
      {
        Pet: { pass: [{ id: 1, name: 'a' }], fail: [{ id: 'x', name: 'a' }] },
        Pets: { pass: [{ items: [{ id: 1, name: 'a' }], filter: {} }], fail: [{ items: [{}], filter: {} }] },
        Outcome: { pass: [{ error: 'x' }, { value: { items: [1] } }], fail: [{ error: 1 }] },
        Form: { pass: [{ id: { value: 1 }, name: { value: 'a' } }], fail: [{ id: 1, name: 'a' }] },
        Words: {
          pass: [{ value: 'a', children: [{ value: 'b', children: [] }] }],
          fail: [{ value: 'a', children: [{ value: 1, children: [] }] }],
        },
      },
    )
    expect(text).toContain('PageSchema = <T extends TSchema>(item: T) => Type.Object({')
    expect(text).toContain('OutcomeSchema = ResultSchema(PageSchema(Type.Number()), Type.String())')
    expect(notes).toEqual([expect.stringContaining('`Boxed` has no schema of its own')])
  })

  test('recursion', () => {
    const leaf = { name: 'a', children: [] }
    expectRightSchemas(
      `
export interface Category { name: string; children: Category[] }
export type Json = string | number | null | Json[] | { [key: string]: Json }
export interface Author { name: string; books: Book[] }
export interface Book { title: string; author?: Author }
export interface Move { from: Category; to: Category }
export interface Featured extends Category { rank: number }
export type Named = Pick<Category, 'children'>
export interface Comment { replies: Page<Comment> }
interface Page<T> { items: T[] }`,
      line,
      {
        Category: { pass: [{ ...leaf, children: [leaf] }], fail: [{ ...leaf, children: [{}] }] },
        Json: { pass: [{ a: [1, { b: null }] }], fail: [{ a: [true] }] },
        Author: {
          pass: [{ name: 'a', books: [{ title: 't', author: { name: 'b', books: [] } }] }],
          fail: [{ name: 'a', books: [{ title: 't', author: {} }] }],
        },
        Book: { pass: [{ title: 't' }], fail: [{}] },
        Move: { pass: [{ from: leaf, to: leaf }], fail: [{ from: leaf, to: {} }] },
        Featured: { pass: [{ ...leaf, rank: 1, children: [leaf] }], fail: [leaf] },
        Named: { pass: [{ children: [leaf] }], fail: [{ children: [{ children: [] }] }] },
        Comment: { pass: [{ replies: { items: [{ replies: { items: [] } }] } }], fail: [{ replies: { items: [{}] } }] },
      },
    )
  })

  test('types of other files, with clashing names', () => {
    expectRightSchemas(
      `import type { Item as Stocked } from './stock'
import * as cart from './cart'
export interface Item { stocked: Stocked; wanted: cart.Item }
// @file stock.ts
enum Hidden { A = 'a' }
export interface Item { count: number }
// @file cart.ts
export enum Type { Gift = 'gift' }
export interface Item { type: Type }`,
      line,
      {
        Item: {
          pass: [{ stocked: { count: 1 }, wanted: { type: 'gift' } }],
          fail: [{ stocked: { type: 'gift' }, wanted: { count: 1 } }],
        },
      },
    )
  })

  test('JSDoc', () => {
    const { text } = expectRightSchemas(
      String.raw`
/** A name. */
export type Name = string
/**
 * Someone's "account".
 * @deprecated Use Member.
 */
export interface User {
  /** @format email */
  email: string
  /**
   * @pattern ^\d+$
   * @maxLength 3
   * @example 12
   */
  code: string
  /** @minimum 1 @default 5 */
  size?: number
  /** @default whatever the server picks */
  flag?: boolean
  /** The full one. @minLength 2 */
  name: Name
}`,
      line,
      {
        User: {
          pass: [{ email: 'a@example.com', code: '1', name: 'ab' }],
          fail: [
            { email: 'a', code: '1', name: 'ab' },
            { email: 'a@example.com', code: 'x', name: 'ab' },
            { email: 'a@example.com', code: '1', name: 'a' },
            { email: 'a@example.com', code: '1', name: 'ab', size: 0 },
          ],
        },
      },
    )
    for (const part of [
      `description: 'Someone\\'s "account".', deprecated: true`,
      `examples: ['12']`,
      'minimum: 1, default: 5',
      'flag: Type.Optional(Type.Boolean())',
    ])
      expect(text).toContain(part)
  })

  test('what JSON cannot carry is named, and never becomes Any', () => {
    const { text, notes } = expectRightSchemas(
      `
export interface Job { id: string; run(): void; tags: Map<string, string>; key: symbol; big: bigint; either: string | (() => string); handlers: Handler[] }
export type Handler = () => void`,
      line,
      { Job: { as: '{ id: string; either: string }', pass: [{ id: 'a', either: 'b' }] } },
    )
    expect(text).not.toMatch(/Type\.(Any|Unknown)/)
    expect(text).toContain('// `Job.tags` is left out: JSON cannot carry `Map<string, string>`.')
    expect(notes.map((note) => note.split('`')[1])).toEqual([
      'Job.run',
      'Job.tags',
      'Job.key',
      'Job.big',
      'Job.either',
      'Job.handlers',
      'Handler',
    ])
  })
})
