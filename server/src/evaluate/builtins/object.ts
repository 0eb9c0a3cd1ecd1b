import { copyMembers, getMember, itemsOf, listKeys, setMember, toKey } from '../members'
import { hasKey } from '../operators'
import { entryOrigin, noteEntry, provenanceOf, stamp } from '../provenance'
import { isTooLarge, TOO_LARGE } from '../size'
import {
  type Call,
  Closure,
  define,
  Getter,
  HostRecord,
  isArray,
  isPlainObject,
  markGap,
  Native,
  type PlainObject,
  Unknown,
  type Value,
} from '../values'
import { hasOwnProperty } from './methods'

function listing(itemOf: (key: string, call: Call) => Value): Native {
  return new Native((call) => {
    const { keys, gap } = listKeys(call.args[0], call)
    const items = keys.map((key) => itemOf(key, call))
    return call.run.adopt(markGap(gap ? [...items, gap] : items, gap), call.node)
  })
}

const keys = listing((key) => key)

const entries = listing((key, call) => {
  const entry = call.run.adopt([key, getMember(call.args[0], key, call)], call.node)
  const origin = entryOrigin(call.args[0], key)
  if (origin) noteEntry(entry, '0', origin)
  return entry
})

const fromEntries = new Native((call) => {
  if (call.args[0] instanceof Unknown) return call.args[0].at(call.node)
  const object: PlainObject = call.run.adopt({}, call.node)
  for (const entry of itemsOf(call.args[0], call)) {
    const key = toKey(getMember(entry, '0', call), call.node)
    setMember(object, key, getMember(entry, '1', call), { ...call, node: entryOrigin(entry, '0') ?? call.node })
  }
  return object
})

const assign = new Native((call) => {
  const [target, ...sources] = call.args
  for (const source of sources) {
    if (isPlainObject(target)) copyMembers(call.run.writable(target), source, call)
    else for (const key of listKeys(source, call).keys) setMember(target, key, getMember(source, key, call), call)
  }
  return call.run.view(target)
})

const defineProperty = new Native((call) => {
  const [target, key, descriptor] = call.args
  const getter = getMember(descriptor, 'get', call)
  const value = getter instanceof Closure ? new Getter(getter) : getMember(descriptor, 'value', call)
  const name = toKey(key, call.node)
  const isNew = isPlainObject(target) && !(name instanceof Unknown) && !Object.hasOwn(target, name)
  setMember(target, name, value, call)
  if (isNew && !getMember(descriptor, 'enumerable', call))
    Object.defineProperty(call.run.writable(target), name, { enumerable: false })
  return target
})

const unchanged = new Native(({ args }) => args[0])

export const OBJECT = new Native(({ args, node, run }) => args[0] ?? run.adopt({}, node), {
  keys,
  getOwnPropertyNames: keys,
  values: listing((key, call) => getMember(call.args[0], key, call)),
  entries,
  fromEntries,
  assign,
  defineProperty,
  freeze: unchanged,
  seal: unchanged,
  preventExtensions: unchanged,
  create: new Native(({ args, node, run }) =>
    args[0] === null ? run.adopt({}, node) : Unknown.about(node, 'is not evaluated'),
  ),
  hasOwn: new Native(({ args: [object, key], node, run }) => hasKey(run.view(object), key, node)),
  getOwnPropertyDescriptor: new Native(() => undefined),
  prototype: new HostRecord({ hasOwnProperty }),
})

/** A deep copy that keeps unknowns and origins. `keysOf` says which keys a copy has. */
export function deepCopy(value: Value, call: Call, keysOf: (object: object) => PropertyKey[]): Value {
  if (isTooLarge(value)) return Unknown.about(call.node, `copies a value that ${TOO_LARGE}`)
  const copy = (original: Value): Value => {
    const source = call.run.view(original)
    if (!isArray(source) && !isPlainObject(source)) return source
    call.run.step()
    const target = isArray(source) ? [] : {}
    for (const key of isArray(source) ? Object.keys(source) : keysOf(source)) {
      define(target, key, copy((source as PlainObject)[key]))
      if (!Object.prototype.propertyIsEnumerable.call(source, key))
        Object.defineProperty(target, key, { enumerable: false })
    }
    return stamp(target, { node: provenanceOf(source)?.node ?? call.node, epoch: call.run.epoch, sources: [source] })
  }
  return copy(value)
}
