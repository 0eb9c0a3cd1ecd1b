import { isJsonObject, type Json, type JsonObject } from '../contract/json'
import { allSchemasIn } from '../contract/schema'

/** Removes from a standalone schema the properties that travel only in the other direction. */
export function leaveOut(whole: JsonObject, mark: 'readOnly' | 'writeOnly'): void {
  const all = allSchemasIn(whole) as JsonObject[]
  if (!all.some((schema) => schema[mark] === true)) return
  /** The schema, with all that it refers to or is made of. */
  const partsOf = (schema: Json | undefined): JsonObject[] => {
    const parts = new Set([schema])
    for (const { $ref, allOf } of filtered(parts)) {
      if (typeof $ref === 'string') parts.add((whole.$defs as JsonObject)[$ref.slice($ref.lastIndexOf('/') + 1)])
      for (const member of Array.isArray(allOf) ? allOf : []) parts.add(member)
    }
    return [...filtered(parts)]
  }
  const groups = all.map(partsOf).map((parts) => {
    const properties = parts.flatMap((part) => Object.entries(isJsonObject(part.properties) ? part.properties : {}))
    const names = properties.filter(([, property]) => partsOf(property).some((part) => part[mark] === true))
    return { parts, names: names.map(([name]) => name) }
  })
  for (const { parts, names } of groups)
    for (const part of parts) {
      for (const name of names) if (isJsonObject(part.properties)) delete part.properties[name]
      if (Array.isArray(part.required)) part.required = part.required.filter((name) => !names.includes(name as string))
    }
}

function* filtered(values: Iterable<Json | undefined>): Iterable<JsonObject> {
  for (const value of values) if (isJsonObject(value)) yield value
}
