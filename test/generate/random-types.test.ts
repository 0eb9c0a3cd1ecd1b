import fc from 'fast-check'
import { test } from 'vitest'
import { expectRightSchemas, LINES } from '../support/generated'

/** Each random type comes with a value that it holds and one that it does not. */
const leaves = fc.constantFrom(
  { type: 'string', good: 'a', bad: 1 },
  { type: 'number', good: 1.5, bad: 'a' },
  { type: 'boolean', good: false, bad: 0 },
  { type: "'x' | 2", good: 2, bad: 'y' },
  { type: 'Color', good: 'red', bad: 'Red' },
  { type: 'Color.Blue', good: 'blue', bad: 'red' },
  { type: '`id-${string}`', good: 'id-1', bad: 'id' },
  { type: 'Chain', good: { next: { next: null } }, bad: { next: {} } },
  { type: 'Ping', good: { pong: [{ ping: { pong: [] } }] }, bad: { pong: [{ ping: 1 }] } },
  { type: 'keyof Ping', good: 'pong', bad: 'ping' },
)

const SHARED = `export enum Color { Red = 'red', Blue = 'blue' }
export interface Chain { next: Chain | null }
export interface Ping { pong: Pong[] }
export interface Pong { ping?: Ping }
export interface Box<T> { content: T }`

const wrapped = (inner, type, value) =>
  inner.map((part) => ({ type: type(part.type), good: value(part.good), bad: value(part.bad) }))
const paired = (inner, type, value) =>
  fc
    .tuple(inner, inner)
    .map(([a, b]) => ({ type: type(a.type, b.type), good: value(a.good, b.good), bad: value(a.good, b.bad) }))

const { anyType } = fc.letrec((tie) => {
  const inner = tie('anyType')
  return {
    anyType: fc.oneof(
      { maxDepth: 3 },
      leaves,
      wrapped(
        inner,
        (type) => `(${type})[]`,
        (value) => [value],
      ),
      wrapped(
        inner,
        (type) => `(${type}) | null`,
        (value) => value,
      ),
      wrapped(
        inner,
        (type) => `Record<string, ${type}>`,
        (value) => ({ key: value }),
      ),
      wrapped(
        inner,
        (type) => `Box<${type}>`,
        (content) => ({ content }),
      ),
      wrapped(
        inner,
        (type) => `{ [K in 'p' | 'q']?: ${type} }`,
        (q) => ({ q }),
      ),
      wrapped(
        inner,
        (type) => `{ only: ${type} }['only']`,
        (value) => value,
      ),
      paired(
        inner,
        (a, b) => `[${a}, ${b}]`,
        (a, b) => [a, b],
      ),
      paired(
        inner,
        (a, b) => `{ a?: ${a}; readonly 'b-c': ${b} }`,
        (a, b) => ({ a, 'b-c': b }),
      ),
      paired(
        inner,
        (a, b) => `{ a: ${a} } & { b: ${b} }`,
        (a, b) => ({ a, b }),
      ),
      paired(
        inner,
        (a, b) => `Partial<{ a: ${a}; b: ${b} }>`,
        (_a, b) => ({ b }),
      ),
      paired(
        inner,
        (a, b) => `Omit<{ a: ${a}; b: ${b} }, 'a'>`,
        (_a, b) => ({ b }),
      ),
      paired(
        inner,
        (a, b) => `{ tag: 1; a: ${a} } | { tag: 2; b: ${b} }`,
        (_a, b) => ({ tag: 2, b }),
      ),
    ),
  }
})

test.each(LINES)('random types give right schemas for TypeBox %s', (...line) => {
  const property = fc.property(fc.array(anyType, { minLength: 6, maxLength: 6 }), (types) => {
    const source = [SHARED, ...types.map(({ type }, index) => `export type R${index} = ${type}`)].join('\n')
    expectRightSchemas(
      source,
      line,
      Object.fromEntries(types.map(({ good, bad }, index) => [`R${index}`, { pass: [good], fail: [bad] }])),
    )
  })
  fc.assert(property, { seed: 20261220, numRuns: 15, endOnFailure: true })
})
