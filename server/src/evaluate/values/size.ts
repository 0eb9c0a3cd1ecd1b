import { LIMITS } from '../limits'
import { isArray, isPlainObject, type PlainObject, type Value } from '.'
import { provenanceOf, type Size } from './provenance'

const NOTHING: Size = { parts: 0, levels: 0 }
const LEAF: Size = { parts: 1, levels: 1 }
/** A level of a schema is at most two of its JSON: the schema, and the map or list that holds it. */
const MAX_LEVELS = 2 * LIMITS.schemaDepth

/** `undefined` when the value is past a limit, as one that contains itself is. */
function measure(value: Value, depth: number): Size | undefined {
  const provenance = provenanceOf(value)
  if (provenance?.size) return provenance.size
  if (!isArray(value) && !isPlainObject(value)) return NOTHING
  if (depth > MAX_LEVELS) return undefined
  let parts = 1
  let levels = 1
  for (const key of Object.keys(value)) {
    const member = (value as PlainObject)[key]
    if (typeof member !== 'object') continue
    const inner = measure(member, depth + 1)
    if (!inner) return undefined
    parts += inner.parts
    levels = Math.max(levels, inner.levels + 1)
    if (parts > LIMITS.schemaSize || levels > MAX_LEVELS) return undefined
  }
  const size = parts === 1 ? LEAF : { parts, levels }
  if (provenance) provenance.size = size
  return size
}

export function isTooLarge(value: Value): boolean {
  return measure(value, 0) === undefined
}

export const TOO_LARGE = `contains itself, or has more than ${LIMITS.schemaSize} parts or ${LIMITS.schemaDepth} levels`
