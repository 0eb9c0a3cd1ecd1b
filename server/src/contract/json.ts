import { define, isArray, isPlainObject, keysOf, Opaque, type Value } from '../evaluate/values'
import { isTooLarge } from '../evaluate/values/size'

export type Json = null | boolean | number | string | Json[] | JsonObject
export type JsonObject = { [key: string]: Json | undefined }

/** What `JSON.stringify` would keep of the value, without its unknown parts. */
export function toJson(value: Value): Json | undefined {
  return isTooLarge(value) ? undefined : convert(value)
}

function convert(value: Value): Json | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value
  if (typeof value === 'number') return Number.isFinite(value) ? value : null
  if (isArray(value)) return value.filter((item) => !(item instanceof Opaque)).map((item) => convert(item) ?? null)
  if (!isPlainObject(value)) return typeof value === 'object' ? {} : undefined
  const object: JsonObject = {}
  for (const key of keysOf(value)) {
    const member = convert(value[key])
    if (member !== undefined) define(object, key, member)
  }
  return object
}

export function isJsonObject(value: unknown): value is JsonObject {
  return isPlainObject(value)
}

/** The same text for values that differ only in the order of their keys. */
export function canonicalText(value: Json | undefined): string {
  const sorted = (_key: string, member: unknown): unknown =>
    isJsonObject(member) ? Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1))) : member
  return JSON.stringify(value ?? null, sorted)
}
