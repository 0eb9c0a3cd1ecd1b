import { exactShapeOf } from '../contract/exact-shape'
import type { Json, JsonObject } from '../contract/json'
import { cachedByIdentity } from '../incremental/cached'
import { withTimeLimit } from '../workspace/time-limit'
import { Sampler } from './samples'

/** A value to illustrate a standalone schema, or `undefined` when none can be made, as for an unknown one. */
export const exampleOf = cachedByIdentity((schema: JsonObject): Json | undefined => {
  try {
    return withTimeLimit(() => new Sampler(true).typical(exactShapeOf(schema)))
  } catch {
    return undefined
  }
})
