import { isSameValue, join, joinArrays, joinObjects } from './join'
import { Variable } from './scope'
import { GAP, gapOf, isArray, markGap, type PlainObject, type Unknown, type Value } from './values'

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

export function joinSnapshots(a: object, b: object, condition: Unknown): object {
  if (a instanceof Variable) return new Variable(join(a.value, (b as Variable).value, condition), a.epoch)
  if (isArray(a)) return joinArrays(a, b as Value[], condition)
  if (a instanceof Map || a instanceof Set) {
    return isSameValue([...a], [...(b as Set<Value>)]) ? snapshot(a) : markGap(snapshot(a), condition)
  }
  return joinObjects(a as PlainObject, b as PlainObject, condition)
}
