import { isJsonObject, type Json, type JsonObject } from '../contract/json'
import { allSchemasIn } from '../contract/schema'
import { conjunctsIn } from '../contract/standalone-refs'

/** Removes from a standalone schema the properties that travel only in the other direction. */
export function leaveOut(whole: JsonObject, mark: 'readOnly' | 'writeOnly'): void {
  const all = allSchemasIn(whole) as JsonObject[]
  if (!all.some((schema) => schema[mark] === true)) return
  const partsOf = (schema: Json | undefined): JsonObject[] => conjunctsIn(whole, schema)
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
