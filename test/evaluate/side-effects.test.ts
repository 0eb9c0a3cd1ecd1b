import { expect, test } from 'vitest'
import { Unknown } from '../../server/src/evaluate/values'
import { expectSameExports, interpretedExports } from '../support/schemas'
import { typebox } from '../support/templates'

test.each([
  [
    'Reflect',
    `const o = { a: 1 }; Reflect.set(o, 'b', 2); Reflect.deleteProperty(o, 'a')
export const out = [Reflect.has(o, 'b'), Reflect.has(o, 'a'), Reflect.get(o, 'b'), Reflect.ownKeys(o), Reflect.apply(Math.max, null, [1, 2]), Object.getOwnPropertyDescriptor(o, 'b')]`,
  ],
  [
    'accessors',
    `const o = { raw: 0, set half(n) { this.raw = n * 2 }, get half() { return this.raw / 2 } }; o.half = 4; Object.assign(o, { half: 5 })
class Limit { static #top = 1; static set top(n) { Limit.#top = n + 1 } static get top() { return Limit.#top } set own(n) { this.kept = -n } }
Limit.top = 7; const one = new Limit(); one.own = 3
const hidden = Object.defineProperty({}, 'x', { set(n) { this.y = n }, get: () => 1 }); hidden.x = 9
export const out = [o.raw, o.half, Limit.top, one.kept, hidden.y, hidden.x]`,
  ],
  [
    'generators',
    `function* upTo(n) { for (let i = 1; i <= n; i++) yield i }
function* both() { yield* upTo(2); yield 9 }
function* ids() { let n = 0; while (true) yield ++n }
const source = ids(); const range = { *[Symbol.iterator]() { yield 4; yield 5 } }
let sum = 0; for (const n of upTo(3)) sum += n
export const out = [[...both()], Array.from(upTo(2), (n) => n * 2), source.next().value, source.next().value, [...range], sum]`,
  ],
  [
    'expressions that keep their place',
    String.raw`const global = /:(\w+)/g, found = []
for (let match; (match = global.exec('/:a/:b')); ) found.push(match[1])
const sticky = new RegExp('a', 'y'); const tests = [sticky.test('aab'), sticky.test('aab'), sticky.test('aab'), sticky.lastIndex]
global.lastIndex = 2
export const out = [found, tests, global.exec('/:a/:b')[1], [...'a1b2'.matchAll(/(?<digit>\d)/g)].map((match) => match.groups.digit)]`,
  ],
  [
    'collections that change while they are walked',
    `const list = [1]; for (const n of list) if (n < 4) list.push(n * 2)
const set = new Set([1]); for (const n of set) if (n < 3) set.add(n + 1)
const shrinking = [1, 2, 3], seen = []; for (const n of shrinking) { seen.push(n); shrinking.pop() }
const object = { a: 1, b: 2 }, keys = []; for (const key in object) { keys.push(key); delete object.b }
export const out = [list, [...set], seen, keys]`,
  ],
  [
    'errors',
    `class Missing extends Error { code = 404; constructor(what) { super(what + ' is missing') } }
const error = new Missing('it')
export const out = [error.message, error.name, error.code, Object.keys(error), new TypeError('no').name]`,
  ],
  [
    'work that nobody waits for',
    `let limit = 1; const steps = []
async function later() { steps.push('start'); await 0; limit = 2 }
later(); Promise.resolve().then(() => { limit = 3 })
export const out = [limit, [...steps]]`,
  ],
  [
    'a write through another module, at depth',
    `import './audit'
import { Note, fields } from './note'
export const out = [fields, Note]
// @file note.ts
export const fields = { id: 1 }, Note = { properties: { text: { maxLength: 1 } } }
// @file audit.ts
import { Note, fields } from './note'
fields.editor = 2; Note.properties.text.maxLength = 5`,
  ],
  [
    'modules that do not import each other',
    `export { first } from './b'
export { second } from './a'
// @file ids.ts
let count = 0
export const next = () => ++count
// @file a.ts
import { next } from './ids'
export const second = next()
// @file b.ts
import { next } from './ids'
export const first = next()`,
  ],
  [
    'a module that is required after a change',
    `const settings = require('./settings.cjs')
settings.limit = 5
export const out = [require('./reader.cjs').limit, settings.seen]
// @file settings.cjs
module.exports = { limit: 1 }
// @file reader.cjs
const settings = require('./settings.cjs')
settings.seen = true
exports.limit = settings.limit`,
  ],
  [
    'a program that another one does not load',
    `import { settings } from './settings'
export const out = settings.limit
// @file settings.ts
export const settings = { limit: 1 }
// @file script.ts
import { settings } from './settings'
settings.limit = 2`,
  ],
  [
    'a builder that another module adds',
    `import './extend'
import { Type } from '@sinclair/typebox'
export const out = Type.Object({ key: Type.Hex() })
// @file extend.ts
import { Type } from '@sinclair/typebox'
Object.assign(Type, { Hex: () => Type.String({ pattern: '^[0-9a-f]+$' }) })`.replaceAll(
      `{ Type } from '@sinclair/typebox'`,
      `{ t as Type } from 'elysia'`,
    ),
  ],
])('%s: as at run time', (_name, code) => expectSameExports(code))

test.each([
  ['a try block that may throw', `try { other(); limits.page = 2 } catch {}`],
  ['a throw under a condition', `try { if (process.env.A) { limits.page = 2; throw 1 } limits.page = 1 } catch {}`],
  ['a write to an unknown key', `limits[process.env.A] = 2`],
  [
    'a write to an unknown key of a Map',
    `const sizes = new Map().set(process.env.A, 2); limits.page = sizes.get('page')`,
  ],
  ['a deletion of an unknown key', `delete limits[process.env.A]`],
  ['an unknown spread', `limits = { ...limits, ...other() }`],
  ['an unknown source of Object.assign', `Object.assign(limits, other())`],
  ['a call that is made for its effect', `other({ target: limits })`],
  ['a callback', `const raise = () => { limits.page++ }; other(() => raise())`],
  ['a write through a proxy', `const view = new Proxy(limits, {}); view.page = 2`],
  ['a trap of a proxy', `const view = new Proxy({}, { get: () => limits.page++ }); view.next`],
  ['a timer', `setTimeout(() => Object.assign(limits, { page: 2 }))`],
  [
    'Value.Default',
    `limits = {}; const filled = Value.Default(Type.Object({ page: Type.Integer({ default: 2 }) }), limits)`,
  ],
  ['Value.Convert', `const converted = Value.Convert(Type.Object({ page: Type.String() }), limits)`],
  ["lodash's set", `const same = set(limits, 'page', 2)`],
  ['one of two objects', `const chosen = process.env.A ? limits : { page: 1 }; chosen.page = 2`],
  ['a loop of unknown length', `let a = 1, b = 1; while (other()) { limits.page = a; a = b; b = 2 }`],
  ['a loop past the limit', `for (let i = 0; i < 1e9; i++) if (i === 1e8) limits.page = 2`],
  ['recursion past the limit', `const dive = (n) => (n > 1000 ? (limits.page = 2) : dive(n + 1)); dive(0)`],
  [
    'a generator with effects',
    `function* count() { yield 1; limits.page = 2; yield 2 } const it = count(); it.next(); it.next()`,
  ],
  ['a var in a branch', `if (process.env.A) { var page = 2 } limits.page = page`],
])('%s leaves unknown what it could have written', (_name, code) => {
  const { Page, Other } = interpretedExports(
    typebox(`import { Value } from '@sinclair/typebox/value'
import { set } from 'lodash'
import { other } from 'absent'
let limits = { page: 1 }
const untouched = { page: 3 }
${code}
export const Page = Type.Integer({ maximum: limits.page ?? 500 }), Other = Type.Integer({ maximum: untouched.page })`),
  )
  expect(Page.maximum).toBeInstanceOf(Unknown)
  expect(Other.maximum).toBe(3)
})

test.each([
  ['a catch that ends the process', `try { other(); limits.page = 2 } catch { process.exit(1) }`, 2],
  ['a write before anything can throw', `try { limits.page = 2; other() } catch {}`, 2],
  ['a logger', `other.info({ limits })`, 1],
  ['a constant', `limits = { page: 2 } as const; other(limits)`, 2],
])('%s leaves the value known', (_name, code, page) => {
  const source = `import { other } from 'absent'\nlet limits = { page: 1 }\n${code}\nexport const page = limits.page`
  expect(interpretedExports(source)).toEqual({ page })
})
