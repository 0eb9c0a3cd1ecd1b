import { LIMITS } from './limits'
import { provenanceOf } from './provenance'
import { isArray, isPlainObject, type Value } from './values'

/** How many objects and arrays the value has when written out. Infinite when it contains itself or nests too deeply. */
export function sizeOf(value: Value, depth = 0): number {
  if (!isArray(value) && !isPlainObject(value)) return 0
  const provenance = provenanceOf(value)
  if (provenance?.size !== undefined) return provenance.size
  if (depth > 2 * LIMITS.schemaDepth) return Infinity
  let size = 1
  for (const member of Object.values(value)) {
    size += sizeOf(member, depth + 1)
    if (size > LIMITS.schemaSize) return Infinity
  }
  if (provenance) provenance.size = size
  return size
}

export function isTooLarge(value: Value): boolean {
  return sizeOf(value) > LIMITS.schemaSize
}

export const TOO_LARGE = `contains itself, or has more than ${LIMITS.schemaSize} parts or ${LIMITS.schemaDepth} levels`
