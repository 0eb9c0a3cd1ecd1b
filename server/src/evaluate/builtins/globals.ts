import { callBack } from '../language/calls'
import { getMember, itemsOf } from '../language/members'
import { INSTANCE_TESTS, toText } from '../language/operators'
import { withPosition } from '../language/regexp-state'
import { LIMITS } from '../limits'
import {
  awaited,
  firstUnknown,
  gapOf,
  HostRecord,
  isArray,
  isPlainObject,
  isPrimitive,
  markGap,
  type Members,
  Native,
  Promised,
  Unknown,
  type Value,
} from '../values'
import { ARRAY_METHODS } from './array'
import { collectionConstructor } from './collections'
import { ERROR_CLASSES } from './errors'
import { BUN } from './glob'
import { URL_CLASS } from './node'
import { deepCopy, OBJECT } from './object'
import { PROCESS } from './process'
import { pure, pureMembers } from './pure'
import { PROXY, REFLECT } from './reflect'

function holes(length: Value): Value[] {
  if (!(Number(length) <= LIMITS.arrayLength))
    throw new RangeError(`the array has more than ${LIMITS.arrayLength} items`)
  return Array.from({ length: Number(length) })
}

const arrayFrom = new Native((call) => {
  const [source, mapper] = call.args
  const iterable =
    isPlainObject(source) && getMember(source, Symbol.iterator, call) === undefined
      ? callBack(pure(holes), [getMember(source, 'length', call) ?? 0], call)
      : source
  const items = itemsOf(iterable, call)
  call.run.step(items.length)
  const copy = call.run.adopt(markGap([...items], gapOf(items)), call.node)
  return mapper ? ARRAY_METHODS.get('map')?.invoke({ ...call, thisValue: copy, args: [mapper] }) : copy
})

const arrayOf = new Native(({ args, node, run }) => run.adopt(markGap([...args], gapOf(args)), node))

const ARRAY = new Native(
  (call) => (call.args.length === 1 && typeof call.args[0] === 'number' ? pure(holes) : arrayOf).invoke(call),
  {
    from: arrayFrom,
    fromAsync: new Native((call) => new Promised(arrayFrom.invoke(call))),
    of: arrayOf,
    isArray: new Native(({ args: [value], node }) => firstUnknown([value])?.at(node) ?? isArray(value)),
  },
)

const STRING = new Native(({ args, node }) => (args.length > 0 ? toText(args[0], node) : ''), {
  ...pureMembers(String, ['fromCharCode', 'fromCodePoint']),
  raw: pure(String.raw),
})

const NUMBER = pure(Number, {
  ...pureMembers(Number, ['isFinite', 'isInteger', 'isNaN', 'isSafeInteger', 'parseFloat', 'parseInt']),
  ...constantsOf(Number),
})

const MATH_FUNCTIONS = Object.getOwnPropertyNames(Math).filter((name) => /^[a-z]/.test(name) && name !== 'random')

function constantsOf(host: object): Members {
  const names = Object.getOwnPropertyNames(host).filter((name) => /^[A-Z]/.test(name))
  return Object.fromEntries(names.map((name) => [name, (host as Members)[name]]))
}

function awaitedItem(item: Value): Value {
  if (!(item instanceof Unknown) || item.candidates.length === 0) return awaited(item)
  return new Unknown(item.reason, item.node, item.cause, item.candidates.map(awaited))
}

const PROMISE = new HostRecord({
  resolve: new Native(({ args }) => new Promised(awaited(args[0]))),
  all: new Native((call) => {
    const items = itemsOf(call.args[0], call)
    return new Promised(call.run.adopt(markGap(items.map(awaitedItem), gapOf(items)), call.node))
  }),
})

const compile = pure((source: string, flags?: string) => new RegExp(source, flags))
const REGEXP = new Native((call) => {
  const pattern = compile.invoke(call)
  return pattern instanceof RegExp ? withPosition(pattern, call.run) : pattern
})
const MAP = collectionConstructor(() => new Map())
const SET = collectionConstructor(() => new Set())
const ignored = new Native(() => undefined)

INSTANCE_TESTS.set(ARRAY, isArray)
  .set(OBJECT, (value) => !isPrimitive(value))
  .set(REGEXP, (value) => value instanceof RegExp)
  .set(MAP, (value) => value instanceof Map)
  .set(SET, (value) => value instanceof Set)

/** Every global that user code can reach. Any other, such as `Date`, is unknown. */
export const GLOBALS: Members = {
  undefined,
  NaN,
  Infinity,
  Object: OBJECT,
  Array: ARRAY,
  String: STRING,
  Number: NUMBER,
  Boolean: new Native(({ args: [value], node }) => (value instanceof Unknown ? value.at(node) : Boolean(value))),
  BigInt: pure((value: string) => BigInt(typeof value === 'string' ? value.slice(0, 2000) : value)),
  Symbol: pure((description?: string) => Symbol(description), {
    ...pureMembers(Symbol, ['for']),
    iterator: Symbol.iterator,
  }),
  RegExp: REGEXP,
  Map: MAP,
  WeakMap: MAP,
  Set: SET,
  WeakSet: SET,
  Promise: PROMISE,
  Reflect: REFLECT,
  Proxy: PROXY,
  ...ERROR_CLASSES,
  process: PROCESS,
  Bun: BUN,
  URL: URL_CLASS,
  Math: new HostRecord({ ...pureMembers(Math, MATH_FUNCTIONS), ...constantsOf(Math) }),
  JSON: new HostRecord(pureMembers(JSON, ['parse', 'stringify'])),
  structuredClone: new Native((call) => deepCopy(call.args[0], call, Object.keys)),
  console: new HostRecord({ log: ignored, info: ignored, warn: ignored, error: ignored, debug: ignored }),
  ...pureMembers(globalThis, [
    'parseInt',
    'parseFloat',
    'isNaN',
    'isFinite',
    'encodeURI',
    'encodeURIComponent',
    'decodeURI',
    'decodeURIComponent',
  ]),
}
