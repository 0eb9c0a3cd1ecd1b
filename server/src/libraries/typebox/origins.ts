import type { Site } from '../../evaluate/language/members'
import { isArray, isPlainObject, type PlainObject, type Value } from '../../evaluate/values'
import { type Provenance, provenanceOf, stamp } from '../../evaluate/values/provenance'

function isNew(value: Value): value is object {
  return typeof value === 'object' && !provenanceOf(value) && (isPlainObject(value) || isArray(value))
}

/** Gives the new objects in a builder's result their provenance. A copied part keeps the place of its original. */
export function traceOrigins(
  result: Value,
  sources: Value[],
  builder: Provenance['builder'],
  { node, run }: Site,
): void {
  const trace = (value: object, originals: Value[], isTop: boolean): void => {
    const known = originals.filter((original): original is PlainObject => provenanceOf(original) !== undefined)
    const first = isTop ? undefined : provenanceOf(known[0])
    // `filter` leaves spare capacity, so the list is copied to its exact size before it is kept.
    stamp(value, {
      node: first?.node ?? node,
      epoch: run.epoch,
      sources: known.length > 0 ? known.slice() : undefined,
      builder: isTop ? builder : first?.builder,
    })
    for (const key of Object.keys(value)) {
      const member = (value as PlainObject)[key]
      if (isNew(member))
        trace(
          member,
          known.map((original) => original[key]),
          false,
        )
    }
  }
  if (isNew(result)) trace(result, sources, true)
}
