import type { ts } from 'ts-morph'
import { invoke } from './calls'
import { LIMITS } from './limits'
import { isNullish } from './operators'
import { noteEntry, provenanceOf, stamp, writersOf } from './provenance'
import type { Run } from './run'
import type { Scope } from './scope'
import {
  ClassValue,
  Closure,
  define,
  GAP,
  gapOf,
  Getter,
  HostObject,
  isArray,
  isPlainObject,
  isPrimitive,
  keysOf,
  markGap,
  type PlainObject,
  Unknown,
  type Value,
} from './values'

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
    if (type) return inherited(type, 'methods', key, holder, site)
    return builtInMethod(target, key) ?? gapOf(target)?.at(node)
  }
  if (target instanceof HostObject) return target.get(key, node, run)
  if (target instanceof Unknown) return builtInMethod(target, key) ?? target.at(node)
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
  if (key === 'size' && (target instanceof Map || target instanceof Set)) return gapOf(target)?.at(node) ?? target.size
  const method = builtInMethod(target, key)
  if (method || !(key in Object(target))) return method
  return Unknown.about(node, 'is not evaluated')
}

function indexed(target: Value[] | string, key: string | symbol, node: ts.Node): Value {
  const gap = gapOf(target)
  const isBeforeGap =
    isArray(target) && target.slice(0, gap ? Number(key) + 1 : 0).every((item) => !(item instanceof Unknown))
  if (gap && (key === 'length' || !isBeforeGap)) return gap.at(node)
  return (target as unknown as PlainObject)[key]
}

function readProperty(value: Value, holder: Value, site: Site): Value {
  return value instanceof Getter ? invoke(value.closure, { ...site, args: [], thisValue: holder }) : value
}

function inherited(type: ClassValue, table: 'methods' | 'statics', key: PropertyKey, holder: Value, site: Site): Value {
  const { lineage } = type
  for (const ancestor of lineage) {
    const members = site.run.view(ancestor[table])
    if (Object.hasOwn(members, key)) return readProperty(members[key], holder, site)
  }
  const base = lineage.at(-1)?.parent
  return base === undefined || key === 'name' ? undefined : Unknown.about(site.node, 'is inherited from unknown code')
}

export function setMember(holder: Value, key: string | symbol | Unknown, value: Value, { node, run }: Site): void {
  if (holder instanceof HostObject) return key instanceof Unknown ? undefined : holder.set?.(key, value, node, run)
  const storage = storageOf(holder)
  if (!storage) return
  const target = run.writable(storage)
  if (key instanceof Unknown) markGap(target, key)
  else if (!isArray(target)) {
    define(target, key, value)
    noteEntry(target, key, node)
  } else if (Number(String(key)) < LIMITS.arrayLength) define(target, key, value)
  else if (key === 'length' && typeof value === 'number' && value >= 0 && value <= target.length)
    target.length = value | 0
}

export function deleteMember(holder: Value, key: string | symbol | Unknown, run: Run): void {
  const storage = storageOf(holder)
  if (storage && !(key instanceof Unknown)) Reflect.deleteProperty(run.writable(storage), key)
}

function storageOf(holder: Value): PlainObject | Value[] | undefined {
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

/** Copies as a spread does. Keys written before an unknown spread keep their values, which it may have replaced. */
export function copyMembers(target: PlainObject, holder: Value, site: Site): void {
  if (holder instanceof Unknown && holder.candidates.length > 0 && holder.candidates.every(isSpreadable)) {
    const keys = holder.candidates.flatMap((candidate) => listKeys(candidate, site).keys)
    for (const key of keys) define(target, key, holder.at(site.node))
    return
  }
  const source = site.run.view(holder)
  const { keys, gap } = listKeys(source, site)
  const provenance = provenanceOf(target)
  for (const key of keys) {
    define(target, key, getMember(source, key, site))
    if (provenance?.keys) writersOf(provenance).delete(key)
  }
  markGap(target, gap)
  if (!isPlainObject(source)) return
  for (const symbol of Object.getOwnPropertySymbols(source)) target[symbol] = source[symbol]
  if (provenance) (provenance.sources ??= []).unshift(source)
}

function isSpreadable(value: Value): boolean {
  return isPrimitive(value) || (isPlainObject(value) && !gapOf(value) && !provenanceOf(value)?.builder)
}

/** The items that `for…of` or a spread would visit. An unknown number of them shows as a gap. */
export function itemsOf(iterable: Value, { node, run }: Site): Value[] {
  const source = run.view(iterable)
  if (isArray(source)) return source
  if (typeof source === 'string') return [...source]
  if (source instanceof Set || source instanceof Map) {
    const gap = gapOf(source)
    return markGap([...run.adopt<Value[]>([...(source as Set<Value>)], node), ...(gap ? [gap] : [])], gap)
  }
  const gap = source instanceof Unknown ? source.at(node) : Unknown.about(node, 'is not a known list')
  return markGap([gap], gap)
}
