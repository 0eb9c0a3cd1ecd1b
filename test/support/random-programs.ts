import fc from 'fast-check'

// Small programs of several modules that change shared state in many ways, and build schemas from it.

const STATE = `
export const limits = { page: 1, size: 2, inner: { depth: 3 } }
export const list = [1, 2]
export const table = new Map([['page', 4]])
export const names = new Set(['page'])
export const fields = { id: Type.String() }
export const Base = Type.Object({ id: Type.Integer({ maximum: 5 }) })
export const doubled = { value: 0, set half(n) { this.value = n * 2 }, get half() { return this.value / 2 } }
class Box { #content = 1; put(n) { this.#content += n } get content() { return this.#content } }
export const box = new Box()
let count = 0
export const next = () => ++count
export const peek = () => count
export const pattern = /\\d/g
export function* upTo(n) { for (let i = 1; i <= n; i++) yield i }
function* endless() { for (let i = 1; ; i++) yield i }
export const ids = endless()
export function failIf(condition) { if (condition) throw new Error('no') }`

const PRELUDE = `import { Type } from '@sinclair/typebox'
import { limits, list, table, names, fields, Base, doubled, box, next, peek, pattern, upTo, ids, failIf } from './state'
import { callTwice, fill, mayThrow } from './opaque'
let a = 1, b = 2
const own = { page: 6, size: 7 };`

/** What the real run has, and the analysis does not. */
export const OPAQUE = `export const callTwice = (callback) => { callback(); callback() }
export const fill = (target) => { target.page = 99 }
export const mayThrow = () => { if (process.env.ONE) throw new Error('no') }`

export const ENVIRONMENTS = [
  { ONE: '', TWO: '', KEY: 'page', COUNT: '0' },
  { ONE: 'y', TWO: '', KEY: 'size', COUNT: '1' },
  { ONE: 'y', TWO: 'y', KEY: 'other', COUNT: '3' },
  { ONE: '', TWO: 'y', KEY: 'page', COUNT: '2' },
]

const code = (strings, ...parts) =>
  fc.tuple(...parts).map((values) => strings.reduce((text, piece, index) => text + values[index - 1] + piece))

function grammar(hasUnknowns) {
  const pick = fc.constantFrom
  const ifUnknown = (...choices) => (hasUnknowns ? choices : [])
  const small = fc.integer({ min: 0, max: 9 })
  const key = pick(`'page'`, `'size'`, `'extra'`, ...ifUnknown('process.env.KEY'))
  const object = pick('limits', 'own', 'limits.inner', ...ifUnknown('(process.env.TWO ? limits : own)'))
  const read = fc
    .oneof(
      pick('a', 'b', 'peek()', 'next()', 'limits.inner.depth', 'list.length', 'list.at(-1) ?? 0', 'list[0] ?? 0'),
      pick('table.size', 'names.size', 'doubled.half', 'doubled.value', 'box.content', 'ids.next().value'),
      pick(`pattern.exec('1a2b3')?.index ?? 0`, 'Object.keys(own).length', 'list.reduce((x, y) => x + y, 0)'),
      pick('[...upTo(3)].length', 'list.indexOf(2)', 'list.filter((n) => n > 1).length', 'Base.properties.id.maximum'),
      code`${object}[${key}] ?? 0`,
      code`table.get(${key}) ?? 0`,
      code`Reflect.get(${object}, ${key}) ?? 0`,
      code`({ page: 8, ...${object} }).page`,
    )
    .map((text) => `(${text})`)
  const number = fc.oneof(small, read, code`${read} + ${small}`)
  const condition = fc.oneof(
    code`${read} > ${small}`,
    code`${key} in ${object}`,
    code`names.has(${key})`,
    code`Reflect.has(fields, ${key})`,
    code`list.includes(${small})`,
    ...ifUnknown(pick('process.env.ONE', 'process.env.TWO', '!process.env.ONE'), code`process.env.TWO && ${read} > 1`),
  )
  const simple = fc.oneof(
    code`${pick('a', 'b', 'doubled.half', 'limits.inner.depth', 'Base.properties.id.maximum')} ${pick('=', '+=')} ${number}`,
    code`${object}[${key}] = ${number}`,
    code`delete ${object}[${key}]`,
    code`Object.assign(${object}, { size: ${number} })`,
    code`list.${pick('push', 'unshift')}(${number})`,
    pick('list.pop()', 'list.reverse()', 'list.sort()', 'list.splice(0, 1)', '[a, b] = [b, a]', 'next()'),
    code`table.set(${key}, ${number})`,
    code`${pick('table.delete', 'names.add', 'names.delete')}(${key})`,
    code`fields[${key}] = Type.Integer({ minimum: ${number} })`,
    code`box.put(${number})`,
    code`Reflect.set(${object}, ${key}, ${number})`,
    code`{ const alias = ${object}; alias.size = ${number} }`,
    ...ifUnknown(code`fill(${object})`),
  )
  const { block } = fc.letrec((tie) => ({
    block: fc.array(tie('statement'), { minLength: 1, maxLength: 3 }).map((lines) => lines.join(';\n') + ';'),
    statement: fc.oneof(
      { maxDepth: 2, depthSize: 'small' },
      simple,
      simple,
      code`if (${condition}) { ${tie('block')} } else { ${tie('block')} }`,
      code`${condition} && (() => { ${tie('block')} })()`,
      code`for (let i = 0; i < ${pick(2, ...ifUnknown('Number(process.env.COUNT)'))}; i++) { ${tie('block')} }`,
      code`for (const n of ${pick('[1, 2]', 'upTo(2)', 'list.slice(0, 2)')}) { a += n; if (${condition}) ${pick('break', 'continue')}; ${tie('block')} }`,
      code`for (const n of list) { if (list.length < 4) list.push(n); b += n }`,
      code`Object.keys(${object}).slice(0, 3).forEach(() => { ${tie('block')} })`,
      code`;(() => { if (${condition}) return; ${tie('block')} })()`,
      code`switch (${key}) { case 'page': ${simple}; case 'size': ${simple}; break; default: ${simple} }`,
      code`try { ${tie('block')} ${fc.oneof(code`if (${condition}) throw new Error('no')`, ...ifUnknown(code`failIf(${condition})`, pick('mayThrow()')))}; ${tie('block')} } catch { ${pick('', 'a = 9', 'list.push(a)')} } finally { ${pick('', 'b++')} }`,
      ...ifUnknown(code`callTwice(() => { ${tie('block')} })`),
    ),
  }))
  const late = code`;(async () => { ${pick('a', 'own.page')} = ${small}; await 0; ${pick('b', 'own.size')} = 50 })()`
  const bounds = fc.array(read, { minLength: 3, maxLength: 3 })
  return code`${block}
${fc.oneof(pick(''), late)}
export const Limits = Type.Tuple([${bounds.map((all) => all.map((bound) => `Type.Integer({ maximum: ${bound} })`))}])
export const Fields = Type.Object({ ...fields })
export const Sizes = Type.Union([Type.Null(), Type.Boolean(), ...list.map((n) => Type.Literal(n))])`
}

export function programs({ hasUnknowns }) {
  const body = grammar(hasUnknowns)
  const order = fc.shuffledSubarray(['first', 'second'], { minLength: 2 })
  return fc.tuple(body, body, body, order, fc.boolean()).map(([first, second, app, names, isChained]) => ({
    'state.ts': `import { Type } from '@sinclair/typebox'${STATE}`,
    'first.ts': `${PRELUDE}\n${first}`,
    'second.ts': `${isChained ? `import './first'\n` : ''}${PRELUDE}\n${second}`,
    'app.ts': `${names.map((name) => `export { Limits as ${name}Limits, Fields as ${name}Fields } from './${name}'`).join('\n')}
${PRELUDE}\n${app}\nexport const Whole = Type.Array(Base)`,
  }))
}
