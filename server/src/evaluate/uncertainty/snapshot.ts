import type { Run } from '../run'
import { Variable } from '../scope'
import {
  define,
  GAP,
  gapOf,
  isArray,
  isCallable,
  keysOf,
  markGap,
  type PlainObject,
  type Unknown,
  type Value,
} from '../values'
import { provenanceOf } from '../values/provenance'
import { isSameValue, join, joinArrays, joinObjects, oneOf } from './join'

/** The content of anything user code can change: a variable, an object, an array, a Map or a Set. */

export function snapshot<T extends object>(target: T): T {
  if (target instanceof Variable) return new Variable(target.value, target.epoch) as T
  if (isArray(target)) return markGap([...target], gapOf(target)) as T
  if (target instanceof Map) return markGap(new Map(target), gapOf(target)) as T
  if (target instanceof Set) return markGap(new Set(target), gapOf(target)) as T
  return Object.defineProperties({}, Object.getOwnPropertyDescriptors(target)) as T
}

export function restore(target: object, content: object): void {
  if (target instanceof Variable) {
    target.value = (content as Variable).value
    return
  }
  delete (target as PlainObject)[GAP]
  if (target instanceof Map || target instanceof Set) target.clear()
  if (isArray(target)) {
    target.length = 0
    for (const item of content as Value[]) target.push(item)
  } else if (target instanceof Map) for (const [key, value] of content as Map<Value, Value>) target.set(key, value)
  else if (target instanceof Set) for (const item of content as Set<Value>) target.add(item)
  else {
    for (const key of Reflect.ownKeys(target)) delete (target as PlainObject)[key]
    Object.defineProperties(target, Object.getOwnPropertyDescriptors(content))
    return
  }
  markGap(target, gapOf(content))
}

export function joinSnapshots(a: object, b: object, condition: Unknown, run: Run): object {
  if (a instanceof Variable) return new Variable(join(a.value, (b as Variable).value, condition, run), a.epoch)
  if (isArray(a)) return joinArrays(a, b as Value[], condition)
  if (a instanceof Map || a instanceof Set) {
    const joined = markGap(snapshot(a), gapOf(b))
    if (isSameValue([...a], [...(b as Set<Value>)])) return joined
    const other = b as Map<Value, Value>
    for (const key of new Set<Value>([...a.keys(), ...other.keys()])) {
      const isShared = a.has(key) && other.has(key)
      if (isShared && joined instanceof Map) joined.set(key, join(joined.get(key), other.get(key), condition, run))
      else if (!isShared) doubtEntry(joined, key, a.has(key) ? a : other, condition)
    }
    return joined
  }
  return joinObjects(a as PlainObject, b as PlainObject, condition, run)
}

/** Removes an entry that may be absent, and keeps it as a possible value of the collection's unknown part. */
function doubtEntry(
  target: Map<Value, Value> | Set<Value>,
  key: Value,
  source: Map<Value, Value> | Set<Value>,
  why: Unknown,
): void {
  const entry = source instanceof Map ? [key, source.get(key)] : key
  const gap = gapOf(target)
  target.delete(key)
  markGap(target, oneOf(gap ? [gap, entry] : [entry], why))
}

/** The list or collection may have gained members. */
export function widen(target: object, why: Unknown): void {
  if (isArray(target) && target.at(-1) !== why) target.push(why)
  markGap(target, isArray(target) ? why : oneOf([gapOf(target) ?? why, why], why))
}

/** Any member may have been changed, added or removed. Methods, and the schemas in a map of them, are taken to stay. */
export function blur(target: object, why: Unknown): void {
  if (isArray(target)) {
    const gap = oneOf([...target.splice(0), why], why)
    markGap(target, gap).push(gap)
  } else if (target instanceof Map || target instanceof Set) {
    for (const key of [...(target as Set<Value>).keys()]) doubtEntry(target, key, target, why)
    widen(target, why)
  } else {
    for (const key of keysOf(target)) {
      const member = (target as PlainObject)[key]
      if (!isCallable(member) && !provenanceOf(member)?.builder)
        define(target, key, oneOf([member, why, undefined], why))
    }
    markGap(target, why)
  }
}
