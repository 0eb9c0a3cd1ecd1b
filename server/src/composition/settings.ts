import { isSchemaValue } from '../contract/named-schemas'
import { isArray, isPlainObject, type PlainObject, type Value } from '../evaluate/values'
import { provenanceOf } from '../evaluate/values/provenance'
import { sourcesOf } from '../evaluate/values/sources'
import { Written } from './written'

/** Many settings share large parts, such as their application's registry. This notes each new part's older twin. */
const twins = new WeakMap<object, WeakRef<object>>()

const MAX_OPTION_DEPTH = 8

/**
 * Whether a reader would say the same in both settings. An edit has the root evaluated again, so a framework's own
 * data and the user's options count by content. Schemas, functions, unknowns and syntax count by identity.
 */
export function isSameSetting(before: unknown, now: unknown): boolean {
  if (Object.is(before, now)) return true
  if (typeof before !== 'object' || typeof now !== 'object' || !before || !now) return false
  if (before instanceof Written && now instanceof Written)
    return (
      before.node === now.node &&
      before.keyNode === now.keyNode &&
      isSameValue(before.value, now.value, MAX_OPTION_DEPTH)
    )
  if (before instanceof RegExp && now instanceof RegExp) return String(before) === String(now)
  // Code may be given such a value, and change what is inside it.
  if (provenanceOf(before) ?? provenanceOf(now)) return isSameValue(before, now, 1)
  if (!(before instanceof Map && now instanceof Map)) return haveSameMembers(before, now, isSameSetting)
  if (twins.get(now)?.deref() === before) return true
  const isSame = isSameSetting([...before], [...now])
  if (isSame) twins.set(now, new WeakRef(before))
  return isSame
}

function isSameValue(before: Value, now: Value, depth: number): boolean {
  if (Object.is(before, now)) return true
  const node = provenanceOf(before)?.node
  return (
    depth > 0 &&
    node !== undefined &&
    node === provenanceOf(now)?.node &&
    !isSchemaValue(now) &&
    haveSameMembers(before, now, (a, b) => isSameValue(a, b, depth - 1)) &&
    haveSameMembers(sourcesOf(before), sourcesOf(now), Object.is)
  )
}

function haveSameMembers(before: unknown, now: unknown, isSame: (a: unknown, b: unknown) => boolean): boolean {
  if (isArray(before) && isArray(now) && !provenanceOf(now))
    return before.length === now.length && before.every((item, index) => isSame(item, now[index]))
  if (!(isPlainObject(before) && isPlainObject(now)) && !(isArray(before) && isArray(now))) return false
  const [keys, others] = [Object.keys(before), Object.keys(now)]
  return (
    keys.length === others.length &&
    keys.every((key, index) => key === others[index] && isSame((before as PlainObject)[key], (now as PlainObject)[key]))
  )
}
