import type { ts } from 'ts-morph'
import { LIMITS } from '../limits'
import type { Run } from '../run'
import type { Scope } from '../scope'
import { forgetBehind } from '../uncertainty/escape'
import { join, oneOf } from '../uncertainty/join'
import { membersOf } from '../uncertainty/reach'
import { blur } from '../uncertainty/snapshot'
import {
  Accessor,
  ClassValue,
  Closure,
  define,
  GAP,
  gapOf,
  HostObject,
  HostRecord,
  isArray,
  isCallable,
  isLive,
  isPlainObject,
  isPrimitive,
  keysOf,
  markGap,
  Native,
  Overridable,
  type PlainObject,
  Unknown,
  type Value,
} from '../values'
import { noteEntry, provenanceOf, stamp, writersOf } from '../values/provenance'
import { invoke } from './calls'
import { hasKey, isNullish } from './operators'
import { positionOf } from './regexp-state'

/** Where an operation happens. */
export interface Site {
  node: ts.Node
  scope: Scope
  run: Run
}

const REGEXP_FIELDS = new Set<PropertyKey>(['source', 'flags', 'global', 'ignoreCase', 'multiline', 'unicode'])

export function toKey(key: Value, node: ts.Node): string | symbol | Unknown {
  if (key instanceof Unknown) return key.at(node)
  if (typeof key === 'symbol') return key
  return isPrimitive(key) ? String(key) : Unknown.about(node, 'uses an object as a key')
}

/** Reads own data and listed methods only, so nothing of the host is within reach. */
export function getMember(holder: Value, key: string | symbol, site: Site): Value {
  const { node, run } = site
  const { builtInMethod } = site.scope.module.modules
  const target = run.view(holder)
  if (isPlainObject(target)) {
    if (Object.hasOwn(target, key) && key !== GAP) return readProperty(target[key], holder, site)
    const type = provenanceOf(target)?.instanceOf
    if (type && key === 'constructor') return type
    const found = type && inherited(type, 'methods', key, holder, site)
    if (found !== undefined) return found
    const other = key in Object.prototype ? Unknown.about(node, 'is not evaluated') : gapOf(target)?.at(node)
    return builtInMethod(target, key) ?? other
  }
  if (target instanceof Native && key === 'bind') return builtInMethod(target, key)
  if (target instanceof HostObject) {
    const added = target instanceof HostRecord ? run.view(site.scope.module.modules.additions.get(target)) : undefined
    return added && Object.hasOwn(added, key) ? added[key] : target.get(key, node, run)
  }
  if (target instanceof Unknown || isNullish(target)) run.possibleThrows++
  if (target instanceof Unknown) return builtInMethod(target, key) ?? memberOfUnknown(target, key, site)
  if (isNullish(target)) return Unknown.about(node, `reads a property of ${target}`)
  if (target instanceof ClassValue) {
    if (key === 'prototype') return target.methods
    return inherited(target, 'statics', key, target, site) ?? (key === 'name' ? target.className : undefined)
  }
  if (target instanceof Closure) {
    const properties = run.view(target.properties)
    if (properties && Object.hasOwn(properties, key)) return properties[key]
    if (key === 'name' || key === 'length' || key === 'prototype') return Unknown.about(node, 'is not evaluated')
    return builtInMethod(target, key)
  }
  if (isArray(target) || typeof target === 'string') {
    if (Object.hasOwn(target as object, key) && key !== GAP) return indexed(target, key, node)
    if (typeof key === 'string' && /^-?\d+$/.test(key)) return gapOf(target)?.at(node)
  }
  if (target instanceof RegExp && REGEXP_FIELDS.has(key)) return target[key as 'source']
  if (target instanceof RegExp && key === 'lastIndex') return run.view(positionOf(target))?.value ?? 0
  if (key === 'size' && (target instanceof Map || target instanceof Set)) return gapOf(target)?.at(node) ?? target.size
  const method = builtInMethod(target, key)
  if (method || !(key in Object(target))) return method
  return Unknown.about(node, 'is not evaluated')
}

/** A member of one of several objects is one of their members. */
function memberOfUnknown(unknown: Unknown, key: string | symbol, { node, run }: Site): Unknown {
  const other = unknown.at(node)
  const members = unknown.candidates.map((candidate) => {
    if (isLive(candidate)) return candidate.get(key, node, run)
    const content = run.view(candidate)
    const isOwn = isPlainObject(content) && Object.hasOwn(content, key) && !(content[key] instanceof Accessor)
    return isOwn ? content[key] : other
  })
  return members.some((member) => !isPrimitive(member) && member !== other) ? oneOf(members, other) : other
}

/** `holder[key]` for a key that is not known. */
export function anyMember(holder: Value, key: Unknown, run: Run): Unknown {
  const members = membersOf(holder, run).filter((member) => !isPrimitive(member))
  return members.length > 0 && !run.follows ? oneOf([...members, key], key) : key
}

/** `key in holder`. */
export function hasMember(holder: Value, key: Value, { node, run }: Site): Value {
  if (holder instanceof Unknown || key instanceof Unknown)
    return (key instanceof Unknown ? key : (holder as Unknown)).at(node)
  const target = run.view(holder)
  const methods = provenanceOf(target)?.instanceOf?.lineage.map((type) => run.view(type.methods)) ?? []
  const isInherited =
    isPrimitive(key) &&
    [...methods, target].some(
      (table) => (key as string) in Object(table) && !Object.hasOwn(Object(target) as object, key as string),
    )
  return (isInherited && (isPlainObject(target) || isArray(target))) || hasKey(target, key, node)
}

function indexed(target: Value[] | string, key: string | symbol, node: ts.Node): Value {
  const gap = gapOf(target)
  const isBeforeGap =
    isArray(target) && target.slice(0, gap ? Number(key) + 1 : 0).every((item) => !(item instanceof Unknown))
  if (gap && (key === 'length' || !isBeforeGap)) return gap.at(node)
  return (target as unknown as PlainObject)[key]
}

function readProperty(value: Value, holder: Value, site: Site): Value {
  if (!(value instanceof Accessor)) return value
  return value.getter && invoke(value.getter, { ...site, args: [], thisValue: holder })
}

function inherited(type: ClassValue, table: 'methods' | 'statics', key: PropertyKey, holder: Value, site: Site): Value {
  const { lineage } = type
  for (const ancestor of lineage) {
    const members = site.run.view(ancestor[table])
    if (Object.hasOwn(members, key)) return readProperty(members[key], holder, site)
    if (gapOf(members)) return gapOf(members)?.at(site.node)
  }
  const base = lineage.at(-1)?.parent
  return base === undefined || key === 'name' ? undefined : Unknown.about(site.node, 'is inherited from unknown code')
}

export function accessorOf(holder: Value, key: string | symbol, run: Run): Accessor | undefined {
  const type = holder instanceof ClassValue ? holder : provenanceOf(holder)?.instanceOf
  const tables = type?.lineage.map(({ statics, methods }) => (holder === type ? statics : methods)) ?? []
  for (const table of [holder, ...tables].map((candidate) => run.view(candidate))) {
    if (isPlainObject(table) && Object.hasOwn(table, key))
      return table[key] instanceof Accessor ? table[key] : undefined
  }
  return undefined
}

/** An assignment, which calls a setter if there is one. */
export function setMember(holder: Value, key: string | symbol | Unknown, value: Value, site: Site): void {
  const accessor = key instanceof Unknown ? undefined : accessorOf(holder, key, site.run)
  if (accessor) invoke(accessor.setter, { ...site, args: [value], thisValue: holder })
  else defineMember(holder, key, value, site)
}

export function defineMember(holder: Value, key: string | symbol | Unknown, value: Value, site: Site): void {
  const { node, run } = site
  if (holder instanceof Unknown) return forgetBehind(holder, typeof key === 'string' ? key : undefined, holder, run)
  if (holder instanceof HostRecord)
    return defineMember(site.scope.module.modules.additionsTo(holder, node), key, value, site)
  if (holder instanceof HostObject) return key instanceof Unknown ? undefined : holder.set?.(key, value, node, run)
  const position = holder instanceof RegExp && key === 'lastIndex' ? positionOf(holder) : undefined
  if (position) run.writable(position).value = value
  const target = writableStorage(holder, run)
  if (!target) return
  if (key instanceof Unknown) overwriteAny(target, key, value, run)
  else if (!isArray(target)) {
    define(target, key, value)
    noteEntry(target, key, node)
  } else if (gapOf(target) ?? (key === 'length' && value instanceof Unknown))
    blur(target, gapOf(target) ?? (value as Unknown))
  else if (Number(String(key)) < LIMITS.arrayLength) define(target, key, value)
  else if (key === 'length' && typeof value === 'number' && value >= 0 && value <= LIMITS.arrayLength)
    target.length = value | 0
}

function overwriteAny(target: PlainObject | Value[], key: Unknown, value: Value, run: Run): void {
  if (isArray(target)) return blur(target, oneOf([value, key], key))
  for (const name of keysOf(target)) define(target, name, join(target[name], value, key, run))
  markGap(target, key)
}

export function deleteMember(holder: Value, key: string | symbol | Unknown, { run }: Site): void {
  if (holder instanceof Unknown) return forgetBehind(holder, typeof key === 'string' ? key : undefined, holder, run)
  const target = writableStorage(holder, run)
  if (target && key instanceof Unknown) overwriteAny(target, key, undefined, run)
  else if (target) Reflect.deleteProperty(target, key as PropertyKey)
}

function writableStorage(holder: Value, run: Run): PlainObject | Value[] | undefined {
  const storage = storageOf(holder)
  if (storage && !provenanceOf(storage)?.isFrozen) return run.writable(storage)
  run.possibleThrows++
  return undefined
}

export function storageOf(holder: Value): PlainObject | Value[] | undefined {
  if (holder instanceof ClassValue) return holder.statics
  if (holder instanceof Closure)
    return (holder.properties ??= stamp({}, { node: holder.node, epoch: holder.scope.epoch }))
  return isPlainObject(holder) || isArray(holder) ? holder : undefined
}

/** The keys that `Object.keys` lists, and the unknown that stands for any others. */
export function listKeys(holder: Value, { node, run }: Site): { keys: string[]; gap?: Unknown } {
  const target = run.view(holder)
  if (target instanceof Unknown) return { keys: [], gap: target.at(node) }
  if (target instanceof HostObject) {
    const keys = target.keys?.(run)
    return keys ? { keys } : { keys: [], gap: Unknown.about(node, 'lists keys that are not known') }
  }
  const storage =
    typeof target === 'string'
      ? [...target]
      : run.view(target instanceof Closure ? target.properties : storageOf(target))
  run.step(storage ? Object.keys(storage).length : 0)
  return storage ? { keys: keysOf(storage), gap: gapOf(storage) } : { keys: [] }
}

/** Copies as a spread does. */
export function copyMembers(target: PlainObject, holder: Value, site: Site): void {
  const { run } = site
  const candidates = holder instanceof Unknown ? holder.candidates.map((candidate) => run.view(candidate)) : []
  if (candidates.length > 0 && candidates.every(isSpreadable)) {
    const condition = (holder as Unknown).at(site.node)
    for (const key of new Set(candidates.flatMap((candidate) => listKeys(candidate, site).keys))) {
      const valueIn = (source: Value): Value =>
        isPlainObject(source) && Object.hasOwn(source, key) ? getMember(source, key, site) : target[key]
      define(
        target,
        key,
        candidates.map(valueIn).reduce((a, b) => join(a, b, condition, run)),
      )
    }
    return
  }
  const source = run.view(holder)
  const { keys, gap } = listKeys(source, site)
  if (gap) markOverridable(target, gap)
  const provenance = provenanceOf(target)
  for (const key of keys) {
    const value = getMember(source, key, site)
    const mayBeAbsent = value instanceof Unknown && value.candidates.includes(undefined) && Object.hasOwn(target, key)
    define(target, key, mayBeAbsent ? oneOf([target[key], value], value) : value)
    if (provenance?.keys) writersOf(provenance).delete(key)
  }
  markGap(target, gap)
  if (!isPlainObject(source)) return
  for (const symbol of Object.getOwnPropertySymbols(source)) target[symbol] = source[symbol]
  if (provenance) (provenance.sources ??= []).unshift(source)
}

/**
 * Makes the keys before an unknown spread unknown, as it may replace them. Schemas and functions are kept: such a
 * spread nearly always adds others, and doubting them would lose the whole contract.
 */
export function markOverridable(target: PlainObject, spread: Unknown): void {
  for (const key of keysOf(target)) {
    const value = target[key]
    if (!(value instanceof Unknown) && !isCallable(value) && !provenanceOf(value)?.builder)
      define(target, key, new Overridable(value, spread))
  }
}

function isSpreadable(value: Value): boolean {
  return isPrimitive(value) || (isPlainObject(value) && !gapOf(value) && !provenanceOf(value)?.builder)
}

/** The items that `for…of` or a spread would visit. An unknown number of them shows as a gap. */
export function itemsOf(iterable: Value, site: Site): Value[] {
  const { node, run } = site
  const source = run.view(iterable)
  if (isArray(source)) return source
  if (typeof source === 'string') return [...source]
  if (source instanceof Set || source instanceof Map) {
    const gap = gapOf(source)
    run.step(source.size >> 4)
    return markGap([...run.adopt<Value[]>([...(source as Set<Value>)], node), ...(gap ? [gap] : [])], gap)
  }
  if (source instanceof HostObject && source.items) return source.items(site)
  const iterate = isPlainObject(source) ? getMember(iterable, Symbol.iterator, site) : undefined
  const iterator = iterate instanceof Closure ? invoke(iterate, { ...site, args: [], thisValue: iterable }) : undefined
  if (iterator !== undefined && !isPlainObject(iterator)) return itemsOf(iterator, site)
  const gap = source instanceof Unknown ? itemOfUnknown(source, site) : Unknown.about(node, 'is not a known list')
  return markGap([gap], gap)
}

/** An item of one of several lists is one of their items. */
function itemOfUnknown(list: Unknown, { node, run }: Site): Unknown {
  const other = list.at(node)
  const items = list.candidates.flatMap((candidate) => (isArray(candidate) ? run.view(candidate) : [other]))
  return items.some((item) => item !== other) ? oneOf(items, other) : other
}
