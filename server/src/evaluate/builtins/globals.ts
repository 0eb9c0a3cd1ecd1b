import { callBack } from '../calls'
import { LIMITS } from '../limits'
import { getMember, itemsOf } from '../members'
import { INSTANCE_TESTS, toText } from '../operators'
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
import { collectionConstructor } from './collections'
import { URL_CLASS } from './node'
import { deepCopy, OBJECT } from './object'
import { pure, pureMembers } from './pure'

function holes(length: Value): Value[] {
  if (!(Number(length) <= LIMITS.arrayLength))
    throw new RangeError(`the array has more than ${LIMITS.arrayLength} items`)
  return Array.from({ length: Number(length) })
}

const arrayFrom = new Native((call) => {
  const [source, mapper] = call.args
  const iterable = isPlainObject(source)
    ? callBack(pure(holes), [getMember(source, 'length', call) ?? 0], call)
    : source
  const items = itemsOf(iterable, call)
  call.run.step(items.length)
  const mapped = items.map((item, index) => (mapper ? callBack(mapper, [item, index], call) : item))
  return call.run.adopt(markGap(mapped, gapOf(items)), call.node)
})

const arrayOf = new Native(({ args, node, run }) => run.adopt([...args], node))

const ARRAY = new Native(
  (call) => (call.args.length === 1 && typeof call.args[0] === 'number' ? pure(holes) : arrayOf).invoke(call),
  {
    from: arrayFrom,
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

const PROMISE = new HostRecord({
  resolve: new Native(({ args }) => new Promised(awaited(args[0]))),
  all: new Native((call) => {
    const items = itemsOf(call.args[0], call)
    return new Promised(call.run.adopt(markGap(items.map(awaited), gapOf(items)), call.node))
  }),
})

const REGEXP = pure((source: string, flags?: string) => new RegExp(source, flags))
const MAP = collectionConstructor(() => new Map())
const SET = collectionConstructor(() => new Set())
const ignored = new Native(() => undefined)

INSTANCE_TESTS.set(ARRAY, isArray)
  .set(OBJECT, (value) => !isPrimitive(value))
  .set(REGEXP, (value) => value instanceof RegExp)
  .set(MAP, (value) => value instanceof Map)
  .set(SET, (value) => value instanceof Set)

/** Every global that user code can reach. Any other, such as `process`, is unknown. */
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
  Symbol: pure((description?: string) => Symbol(description), pureMembers(Symbol, ['for'])),
  RegExp: REGEXP,
  Map: MAP,
  WeakMap: MAP,
  Set: SET,
  WeakSet: SET,
  Promise: PROMISE,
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
