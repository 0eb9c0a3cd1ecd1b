import { callBack } from '../language/calls'
import {
  copyMembers,
  defineMember,
  getMember,
  hasMember,
  itemsOf,
  listKeys,
  markOverridable,
  setMember,
  toKey,
} from '../language/members'
import { hasKey } from '../language/operators'
import { Mutator } from '../uncertainty/forget'
import { oneOf } from '../uncertainty/join'
import {
  Accessor,
  type Call,
  define,
  firstUnknown,
  gapOf,
  HostRecord,
  isArray,
  isPlainObject,
  markGap,
  Native,
  type PlainObject,
  possibilities,
  Unknown,
  type Value,
} from '../values'
import { entryOrigin, noteEntry, provenanceOf, stamp } from '../values/provenance'
import { isTooLarge, TOO_LARGE } from '../values/size'
import { hasOwnProperty } from './methods'
import { pure } from './pure'

function listing(itemOf: (key: string, call: Call) => Value): Native {
  return new Native((call) => {
    const { keys, gap } = listKeys(call.args[0], call)
    const doubts = keys.map((key) => typeof call.args[0] === 'object' && hasMember(call.args[0], key, call))
    const items = keys.map((key, index) => {
      const [item, doubt] = [itemOf(key, call), doubts[index]]
      return doubt instanceof Unknown ? oneOf([item], doubt) : item
    })
    return call.run.adopt(markGap(gap ? [...items, gap] : items, gap ?? firstUnknown(doubts)), call.node)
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
  const add = (entry: Value): void => {
    const key = toKey(getMember(entry, '0', call), call.node)
    if (key instanceof Unknown) markOverridable(markGap(call.run.writable(object), key), key)
    else defineMember(object, key, getMember(entry, '1', call), { ...call, node: entryOrigin(entry, '0') ?? call.node })
  }
  for (const entry of itemsOf(call.args[0], call)) {
    if (entry instanceof Unknown)
      for (const candidate of possibilities(entry)) call.run.maybe(entry, () => add(candidate))
    else add(entry)
  }
  return object
})

const assign = new Mutator((call) => {
  const [target, ...sources] = call.args
  for (const source of sources) {
    if (isPlainObject(target) && !hasSetters(target, call)) copyMembers(call.run.writable(target), source, call)
    else {
      const { keys: names, gap } = listKeys(source, call)
      for (const key of names) setMember(target, key, getMember(source, key, call), call)
      if (gap) setMember(target, gap, gap, call)
    }
  }
  return target
})

function hasSetters(target: PlainObject, { run }: Call): boolean {
  const tables = [target, ...(provenanceOf(target)?.instanceOf?.lineage.map(({ methods }) => methods) ?? [])]
  return tables.some((table) => Object.values(run.view(table)).some((member) => member instanceof Accessor))
}

function defineWith(target: Value, name: string | symbol | Unknown, descriptor: Value, call: Call): void {
  const [getter, setter] = [getMember(descriptor, 'get', call), getMember(descriptor, 'set', call)]
  const isNew = isPlainObject(target) && !(name instanceof Unknown) && !Object.hasOwn(call.run.view(target), name)
  if (descriptor instanceof Unknown) defineMember(target, name, descriptor, call)
  else if (getter ?? setter) defineMember(target, name, new Accessor(getter, setter), call)
  else if (isNew || hasMember(descriptor, 'value', call))
    defineMember(target, name, getMember(descriptor, 'value', call), call)
  const isListed = getMember(descriptor, 'enumerable', call) ?? (isNew ? false : undefined)
  if (
    isPlainObject(target) &&
    !(name instanceof Unknown) &&
    isListed !== undefined &&
    Object.hasOwn(call.run.view(target), name)
  )
    Object.defineProperty(call.run.writable(target), name, { enumerable: Boolean(isListed) })
}

const defineProperty = new Mutator((call) => {
  const [target, key, descriptor] = call.args
  defineWith(target, toKey(key, call.node), descriptor, call)
  return target
})

const defineProperties = new Mutator((call) => {
  const [target, descriptors] = call.args
  const { keys: names, gap } = listKeys(descriptors, call)
  for (const name of names) defineWith(target, name, getMember(descriptors, name, call), call)
  if (gap) defineMember(target, gap, gap, call)
  return target
})

const getOwnPropertyDescriptor = new Native(({ args: [object, key], node, run }) => {
  const target = run.view(object)
  const isPresent = hasKey(target, key, node)
  if (isPresent !== true) return isPresent || undefined
  const own = Object.getOwnPropertyDescriptor(target, key as PropertyKey) as { value: Value; enumerable: boolean }
  const { value, enumerable } = own
  const content = value instanceof Accessor ? { get: value.getter, set: value.setter } : { value, writable: true }
  return run.adopt({ ...content, enumerable, configurable: true }, node)
})

const freeze = new Native(({ args: [object], run }) => {
  const provenance = provenanceOf(object)
  if (provenance?.epoch.run === run && !run.branch) provenance.isFrozen = true
  return object
})

const groupBy = new Native((call) => {
  const groups: PlainObject = call.run.adopt({}, call.node)
  const items = itemsOf(call.args[0], call)
  for (const [index, item] of items.entries()) {
    const key = gapOf(items) ?? toKey(callBack(call.args[1], [item, index], call), call.node)
    if (key instanceof Unknown) return key.at(call.node)
    define(
      groups,
      key,
      call.run.adopt([...(Object.hasOwn(groups, key) ? (groups[key] as Value[]) : []), item], call.node),
    )
  }
  return groups
})

const unchanged = new Native(({ args }) => args[0])

export const OBJECT = new Native(({ args, node, run }) => args[0] ?? run.adopt({}, node), {
  keys,
  getOwnPropertyNames: new Native((call) =>
    isPlainObject(call.args[0]) ? keys.invoke(call) : Unknown.about(call.node, 'is not evaluated'),
  ),
  values: listing((key, call) => getMember(call.args[0], key, call)),
  entries,
  fromEntries,
  assign,
  defineProperty,
  defineProperties,
  groupBy,
  is: pure(Object.is),
  freeze,
  seal: unchanged,
  preventExtensions: unchanged,
  create: new Native(({ args, node, run }) =>
    args[0] === null ? run.adopt({}, node) : Unknown.about(node, 'is not evaluated'),
  ),
  hasOwn: new Native(({ args: [object, key], node, run }) => hasKey(run.view(object), key, node)),
  getOwnPropertyDescriptor,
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
