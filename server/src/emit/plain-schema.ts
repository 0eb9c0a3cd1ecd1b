import { isJsonObject, type Json, type JsonObject } from '../contract/json'
import { JSON_TYPES } from '../contract/schema'

/** Rewrites of one schema's own keywords, whose children are already converted. They hold for every target. */

const NON_JSON_TYPES: Record<string, JsonObject> = {
  Date: { type: 'string', format: 'date-time' },
  Uint8Array: { type: 'string', format: 'binary' },
  bigint: { type: 'integer', format: 'int64' },
  RegExp: { type: 'string' },
}
const MATCHES_ANY_KEY = /^\^?\(?\.\*\)?\$?$/

export function jsonTypeOf(value: Json): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value
}

/** JavaScript's own types as the JSON they are sent as. */
export function withJsonType(schema: JsonObject): JsonObject {
  const { type, instanceOf, source, ...rest } = schema
  const name = instanceOf ?? type
  if (typeof name === 'string' && Object.hasOwn(NON_JSON_TYPES, name)) {
    return { ...NON_JSON_TYPES[name], ...(name === 'RegExp' && { pattern: source }), ...rest }
  }
  const types = (Array.isArray(type) ? type : [type ?? null]).filter((member) => JSON_TYPES.includes(member as string))
  return types.length === 0 ? rest : { type: types.length === 1 ? types[0] : types, ...rest }
}

/** A Record over any string says the same with `additionalProperties`, which tools understand better. */
export function withPlainRecord(schema: JsonObject): JsonObject {
  if (schema.patternProperties === undefined) return schema
  const { patternProperties, ...rest } = schema
  const [only, ...others] = isJsonObject(patternProperties) ? Object.entries(patternProperties) : []
  if (!only || others.length > 0 || !MATCHES_ANY_KEY.test(only[0]) || schema.properties) return schema
  return { ...rest, additionalProperties: only[1] }
}

function literalsOf(member: Json): Json[] | undefined {
  if (!isJsonObject(member) || Object.keys(member).some((key) => key !== 'type' && key !== 'const' && key !== 'enum'))
    return undefined
  if (member.const !== undefined) return [member.const]
  return Array.isArray(member.enum) ? member.enum : member.type === 'null' ? [null] : undefined
}

/** A union of literals as an `enum`. */
export function withEnum(schema: JsonObject): JsonObject {
  if (schema.anyOf === undefined && schema.enum === undefined) return schema
  const { anyOf, ...rest } = schema
  const lists = Array.isArray(anyOf) ? anyOf.map(literalsOf) : []
  const isUnion = lists.length > 0 && lists.every(Boolean) && rest.enum === undefined
  const values = isUnion ? [...new Set(lists.flat() as Json[])] : schema.enum
  if (!Array.isArray(values) || values.length === 0) return schema
  const types = [...new Set(values.map(jsonTypeOf))]
  return { type: types.length === 1 ? types[0] : types, ...(isUnion ? rest : schema), enum: values }
}
