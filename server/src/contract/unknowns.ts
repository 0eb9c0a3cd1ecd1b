import { Unknown } from '../evaluate/values'
import { mayHold, Trait } from '../evaluate/values/traits'
import type { Route } from './route'
import { allSchemasIn, ANNOTATIONS, ownUnknowns } from './schema'

/** The reason why routes have no known mount point. It marks their prefix, and is no fault of theirs. */
export class Unmounted extends Unknown {}

/** Every part of the route's contract that could not be evaluated. */
export function unknownsOf(route: Route): Unknown[] {
  const schemas = [...route.inputs, ...route.responses]
    .map(({ schema }) => schema)
    .filter((schema) => mayHold(schema, Trait.Opaque))
  if (schemas.length === 0 && !(route.unknownPath ?? route.unknownPrefix ?? route.gap ?? route.responseGap)) return []
  const inSchemas = schemas.flatMap((schema) =>
    schema instanceof Unknown ? [schema] : allSchemasIn(schema).flatMap((part) => ownUnknowns(part, ANNOTATIONS)),
  )
  const prefix = route.unknownPrefix instanceof Unmounted ? undefined : route.unknownPrefix
  return [...new Set([route.unknownPath, prefix, route.gap, route.responseGap, ...inSchemas])].filter(
    (unknown) => unknown !== undefined,
  )
}
