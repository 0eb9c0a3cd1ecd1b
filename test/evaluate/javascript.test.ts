import { expect, test } from 'vitest'
import { allSchemasIn, ownUnknowns } from '../../server/src/contract/schema'
import { Unknown } from '../../server/src/evaluate/values'
import { asJson, expectSameExports, interpretedExports } from '../support/schemas'
import { typebox } from '../support/templates'

test.each([
  [
    'closures and parameters',
    `const counter = () => { let n = 0; return () => ++n }
const next = counter(); next()
function pick({ a = 1, b: [c, ...d] = [2, 3, 4], ...rest } = {}, ...more) { return { a, c, d, rest, more, count: arguments.length } }
export const out = [next(), pick(), pick({ a: 5, z: 1 }, 6, 7), ((x, y = x * 2) => y)(2), pick.call(null, {}).a, pick.bind(null, { a: 9 })().a]`,
  ],
  [
    'variables that are declared again',
    `var kept = 1; var kept; var replaced = 1; { var replaced = 2 }
export const out = [kept, replaced]`,
  ],
  [
    'operators',
    `const o = { a: null, b: { c: 0 } }; let n = 1; n += 2; n **= 2; o.a ??= 'set'; o.b.c ||= 7; delete o.b.d
export const out = [n, o, o.x?.y, o.x?.(), 7 % 4, [8, 9, 10].map((m) => [m < n, m <= n, m > n, m >= n]), 1 << 3, '1' + 1, '3' * '2', 1 == '1', typeof o, typeof n, 'a' in o, [] instanceof Array, void 0 ?? 1, !n, (1, 2), \`\${n}-\${[1, 2]}\`]`,
  ],
  [
    'loops, switch and labels',
    `const out1 = []
outer: for (let i = 0; i < 4; i++) { for (const j of [0, 1, 2]) { if (j === 2) continue outer; if (i === 2) break outer; out1.push(() => i * 10 + j) } }
for (const key in { a: 1, b: 2 }) out1.push(() => key)
let n = 0; do n++; while (n < 3); while (n < 5) n++
const name = (kind) => { switch (kind) { case 1: case 2: return 'low'; default: return 'other'; case 3: { break } } return 'three' }
const guarded = () => { try { throw new Error('x') } catch { return 'caught' } finally { n++ } }
export const out = [out1.map((f) => f()), [1, 3, 9].map(name), guarded(), n]`,
  ],
  [
    'classes, enums and namespaces',
    `enum Level { Low, High = 5, Higher }
enum Name { A = 'a', B = \`\${A}b\` }
namespace Outer { export const a = 1; export namespace Inner { export const b = a + 1 } }
class Base { static limit = 3; static double() { return this.limit * 2 } kind = 'base'; constructor(public size: number) {} get area() { return this.size ** 2 } describe() { return this.kind } }
class Derived extends Base { static limit = 4; kind = 'derived'; describe() { return super.describe() + '!' } }
const one = new Derived(3)
export const out = [Level, Name, Outer, Derived.double(), one, one.area, one.describe(), one instanceof Base, Derived.name]`,
  ],
  [
    'arrays',
    `const list = [3, 1, 2]
export const out = [list.map((n, i) => n * i), list.filter((n) => n > 1), list.reduce((a, b) => a + b), list.find((n) => n < 3), list.findIndex((n) => n === 2), list.some((n) => n > 2), list.every(Boolean),
  [...list].sort(), list.toSorted((a, b) => b - a), list.slice(1), list.concat([4], 5), list.includes(1), list.indexOf(2), list.join('|'), list.at(-1), [[1], [2, [3]]].flat(), list.flatMap((n) => [n, n]),
  Array.from({ length: 2 }, (_, i) => i), Array(2).fill('x'), Array.isArray(list), [...list.entries()], [...list].reverse()]`,
  ],
  [
    'arrays that grow at either end',
    `const list = [3]
export const out = [list.unshift(1, 2), list.push(4, 5), list]`,
  ],
  [
    'objects, collections and JSON',
    `const base = Object.freeze({ b: 1, a: 2 }); const map = new Map([['k', 1]]).set('j', 2); const set = new Set([1, 1, 2]); set.add(3)
export const out = [Object.keys(base), Object.values(base), Object.fromEntries(Object.entries(base).map(([k, v]) => [k + k, v])), Object.assign({}, base, { a: 3 }), Object.hasOwn(base, 'a'),
  Object.prototype.hasOwnProperty.call(base, 'c'), base.hasOwnProperty('a'), Object.fromEntries(map), map.get('j'), [...map.keys()], [...set], set.has(2), set.size, JSON.parse(JSON.stringify(base)), structuredClone(base)]`,
  ],
  [
    'numeric keys',
    `const errors = { default: 'other', 500: 'broken', 404: 'missing' }; const list = Array(101).fill(0); list[101] = 1
const all = { ...errors, 200: 'fine' }; all[201] = 'made'
export const out = [Object.entries(all), { 536870912: 'far', 200: 'near' }, list.length]`,
  ],
  [
    'strings and numbers',
    String.raw`const text = ' Hello_World '
export const out = [text.trim().toLowerCase().split('_'), text.replace(/o/g, (m) => m.toUpperCase()), text.replaceAll('l', ''), 'a'.padStart(3, '0'), 'ab'.repeat(2), text.slice(1, 3), text.startsWith(' H'), /\w+/.exec(text)[0], /^a$/.test('a'),
  new RegExp('a' + '+').source, String(1), Number('2'), parseInt('12px', 10), (1.256).toFixed(1), Math.max(1, 2) + Math.floor(1.5), Number.MAX_SAFE_INTEGER, encodeURIComponent('a b')]`,
  ],
])('%s give what they give at run time', (_name, code) => expectSameExports(code))

test('imports of every kind give what they give at run time', () => {
  expectSameExports(`import first, { a as renamed } from './barrel'
import * as all from './barrel'
import data from './data.json'
import common from './common.cjs'
export { b } from './barrel'
export const out = [first, renamed, all.nested.a, data.limit, common.c, require('./common.cjs').d]
// @file barrel/index.ts
export * from './one'
export * as nested from './one'
export { default } from './one'
// @file barrel/one.ts
export const a = 1, b = 2
export default { first: true }
// @file data.json
{ "limit": 5 }
// @file common.cjs
exports.c = 3
module.exports.d = 4`)
})

test('`export *` does not pass on the default export', () => {
  expectSameExports(`import * as all from './barrel'
export const out = Object.keys(all)
// @file barrel.ts
export * from './one'
// @file one.ts
export const a = 1
export default 2`)
  const { out } = interpretedExports({
    'app.ts': `import first from './barrel'\nexport const out = first`,
    'barrel.ts': `export * from './one'`,
    'one.ts': 'export default 2',
  })
  expect(out).toBeInstanceOf(Unknown)
})

test('an unknown part leaves its siblings, and values that differ between branches are unknown', () => {
  const { Page, Chosen } = interpretedExports(
    typebox(`import { more } from 'absent'
const isLarge = process.env.LARGE
export const Page = Type.Object({ size: Type.Integer({ minimum: 1, maximum: isLarge ? 100 : 10, default: isLarge ? 5 : 5 }), ...more })
export const Chosen = isLarge ? Type.String() : Type.Number()`),
  )
  expect(asJson({ Page })).toEqual({
    Page: { type: 'object', properties: { size: { type: 'integer', minimum: 1, default: 5 } }, required: ['size'] },
  })
  expect(
    allSchemasIn(Page)
      .flatMap((part) => ownUnknowns(part))
      .map(({ root }) => root.reason),
  ).toEqual([
    'it comes from the package `absent`, which is not evaluated',
    'the environment variable `LARGE` has a value only at run time',
  ])
  expect(Chosen).toBeInstanceOf(Unknown)
})

test('a schema that has one more keyword in either branch is unknown', () => {
  const { Loose, Strict } = interpretedExports(
    typebox(`export const Loose = process.env.A ? Type.String() : Type.String({ minLength: 1 })
export const Strict = process.env.A ? Type.String({ minLength: 1 }) : Type.String()`),
  )
  expect(Loose).toBeInstanceOf(Unknown)
  expect(Strict).toBeInstanceOf(Unknown)
})
