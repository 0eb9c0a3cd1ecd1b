import { isJsonObject, type Json, type JsonObject } from './json'

/** The references of a standalone schema, which all lead into the `$defs` of its root. */

export function targetIn({ $defs }: JsonObject, { $ref }: JsonObject): Json | undefined {
  return typeof $ref === 'string' && isJsonObject($defs) ? $defs[$ref.slice($ref.lastIndexOf('/') + 1)] : undefined
}

/** The schema, then all that it refers to or is made of by `allOf`. */
export function conjunctsIn(root: JsonObject, schema: Json | undefined): JsonObject[] {
  const found = new Set([schema].filter(isJsonObject))
  for (const part of found)
    for (const inner of [targetIn(root, part), ...(Array.isArray(part.allOf) ? part.allOf : [])])
      if (isJsonObject(inner)) found.add(inner)
  return [...found]
}
