import type { Run } from '../run'
import {
  define,
  GAP,
  gapOf,
  isArray,
  isLive,
  isPlainObject,
  markGap,
  type PlainObject,
  possibilities,
  Promised,
  Unknown,
  type Value,
} from '../values'
import { provenanceOf, stamp } from '../values/provenance'
import { isTooLarge } from '../values/size'

const MAX_CANDIDATES = 256

/** Equal as data. Two unknowns count as equal when the same code gave them. */
export function isSameValue(a: Value, b: Value): boolean {
  return Object.is(a, b) || (!isTooLarge(a) && isSameData(a, b))
}

function isSameData(a: Value, b: Value): boolean {
  if (Object.is(a, b)) return true
  if (a instanceof Unknown && b instanceof Unknown) return a.node === b.node && isSameData(a.candidates, b.candidates)
  if (!(isArray(a) && isArray(b)) && !(isPlainObject(a) && isPlainObject(b))) return false
  if (provenanceOf(a)?.instanceOf !== provenanceOf(b)?.instanceOf) return false
  const keys = Reflect.ownKeys(a)
  return (
    keys.length === Reflect.ownKeys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isSameData((a as PlainObject)[key], (b as PlainObject)[key]))
  )
}

export function oneOf(values: Value[], condition: Unknown): Unknown {
  const all = [...new Set(values.flatMap(possibilities))]
  const candidates = all.length > MAX_CANDIDATES ? [...all.slice(0, MAX_CANDIDATES), condition] : all
  return new Unknown('the value differs between the branches', condition.node, condition, candidates)
}

/** What is certain about a value that is `a` or `b`, as the condition decides. */
export function join(a: Value, b: Value, condition: Unknown, run: Run): Value {
  if (Object.is(a, b)) return a
  // An application that exists in one branch still has its routes.
  const [live, otherLive] = new Set([a, b].flatMap(possibilities).filter(isLive))
  if (live) return otherLive ? oneOf([a, b].flatMap(possibilities).filter(isLive), condition) : live
  if (a instanceof Promised && b instanceof Promised) return new Promised(join(a.value, b.value, condition, run))
  const [left, right] = [run.view(a), run.view(b)]
  const joined = joinData(left, right, condition, run)
  if (!joined) return isSameValue(run.deepView(a), run.deepView(b)) ? a : oneOf([a, b], condition)
  const sources = [left as object, right as object]
  run.alias(
    stamp(joined, { node: provenanceOf(left)?.node ?? condition.node, epoch: run.epoch, sources }),
    sources,
    condition,
  )
  return joined
}

function joinData(a: Value, b: Value, condition: Unknown, run: Run): object | undefined {
  if (!provenanceOf(a) || isTooLarge(a)) return undefined
  if (isArray(a) && isArray(b)) return joinArrays(a, b, condition)
  return isOptionBag(a) && isOptionBag(b) ? joinObjects(a, b, condition, run) : undefined
}

/** Two schemas or instances mixed key by key would describe neither. */
function isOptionBag(value: Value): value is PlainObject {
  const provenance = provenanceOf(value)
  if (!isPlainObject(value) || provenance?.builder || provenance?.instanceOf) return false
  return !('type' in value) && Reflect.ownKeys(value).length === Object.keys(value).length
}

export function joinObjects(a: PlainObject, b: PlainObject, condition: Unknown, run: Run): PlainObject {
  const joined: PlainObject = {}
  for (const key of new Set([...Reflect.ownKeys(a), ...Reflect.ownKeys(b)])) {
    const [left, right] = [a, b].map((side) => Object.getOwnPropertyDescriptor(side, key))
    const [mine, theirs] = [left ? (left.value as Value) : gapOf(a), right ? (right.value as Value) : gapOf(b)]
    // A key that only one side has may be absent, whatever its value.
    const value =
      key === GAP
        ? (gapOf(a) ?? gapOf(b))
        : left && right
          ? join(mine, theirs, condition, run)
          : oneOf([mine, theirs, undefined], condition)
    if ((left ?? right)?.enumerable) define(joined, key, value)
    else Object.defineProperty(joined, key, { ...(left ?? right), value })
  }
  return joined
}

export function joinArrays(a: Value[], b: Value[], condition: Unknown): Value[] {
  const firstDifference = a.findIndex((item, index) => index >= b.length || !isSameValue(item, b[index]))
  const shared = firstDifference < 0 ? a.length : firstDifference
  const rest = [...a.slice(shared), ...b.slice(shared)]
  if (rest.length === 0) return markGap([...a], gapOf(a) ?? gapOf(b))
  const gap = oneOf(rest, condition)
  return markGap([...a.slice(0, shared), gap], gap)
}
