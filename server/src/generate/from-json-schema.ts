import { toJson } from '../contract/json'
import { holdsSchemas, MAP_KEYWORDS, type Schema, typesOf } from '../contract/schema'
import { isArray, isPlainObject, keysOf, type Value } from '../evaluate/values'
import { isBuiltSchema } from '../libraries/typebox/common-exports'
import { build, type Code, codeOfJson, type Entry } from './code'
import type { Draft } from './draft'

const SCALARS: Record<string, string> = {
  string: 'String',
  number: 'Number',
  integer: 'Integer',
  boolean: 'Boolean',
  null: 'Null',
}

/** JSON Schema as TypeBox builders that accept the same values. Keywords that no builder stands for become options. */
export function builderCodeOf(schema: Value, draft: Draft): Code {
  if (!isPlainObject(schema)) return build(schema === false ? 'Never' : 'Unknown')
  const name = isBuiltSchema(schema) ? draft.nameOfSchema(schema) : undefined
  if (name) return name
  const inner = (part: Value): Code => builderCodeOf(part, draft)
  const call = (builder: string, args: Code[], ...consumed: string[]): Code => {
    const entries = keysOf(schema)
      .filter((keyword) => !consumed.includes(keyword))
      .map((key): Entry => ({ key, value: optionOf(schema, key, inner) }))
    return build(builder, ...args, ...(entries.length > 0 ? [{ entries }] : []))
  }
  const { anyOf, allOf, items, $ref } = schema
  const types = typesOf(schema)
  const [type = ''] = types
  const isLiteral = (value: Value): boolean => value === null || typeof value !== 'object'
  const literal = (value: Value): Code => (value === null ? build('Null') : build('Literal', codeOfJson(toJson(value))))

  if (typeof $ref === 'string') return call('Ref', [{ text: $ref }], '$ref')
  if (schema.const !== undefined && schema.const !== null && isLiteral(schema.const))
    return call('Literal', [codeOfJson(toJson(schema.const))], 'const', 'type')
  if (isArray(schema.enum) && schema.enum.every(isLiteral))
    return call('Union', [{ items: schema.enum.map(literal) }], 'enum', 'type')
  if (types.length > 1) {
    const { default: fallback, description, ...rest } = schema
    const members = types.map((member) => (member === 'null' ? build('Null') : inner({ ...rest, type: member })))
    return call('Union', [{ items: members }], ...keysOf(rest))
  }
  if (type === 'object') return objectOf(schema, call, inner)
  if (type === 'array' && !isArray(items)) return call('Array', [inner(items)], 'type', 'items')
  if (SCALARS[type]) return call(SCALARS[type], [], 'type')
  if (type === '' && isArray(anyOf)) return call('Union', [{ items: anyOf.map(inner) }], 'anyOf')
  if (type === '' && isArray(allOf)) return call('Intersect', [{ items: allOf.map(inner) }], 'allOf')
  return keysOf(schema).length === 0 ? build('Unknown') : call('Unsafe', [])
}

function objectOf(
  schema: Schema,
  call: (builder: string, args: Code[], ...consumed: string[]) => Code,
  inner: (part: Value) => Code,
): Code {
  const properties = isPlainObject(schema.properties) ? schema.properties : {}
  const required = isArray(schema.required) ? schema.required.map(String) : []
  const entries = [...new Set([...keysOf(properties), ...required])].map((key): Entry => {
    const value = inner(properties[key])
    return { key, value: required.includes(key) ? value : build('Optional', value) }
  })
  return call('Object', [{ entries }], 'type', 'properties', 'required')
}

function optionOf(schema: Schema, keyword: string, inner: (part: Value) => Code): Code {
  const value = schema[keyword]
  if (!holdsSchemas(keyword) || typeof value === 'boolean') return codeOfJson(toJson(value))
  if (isArray(value)) return { items: value.map(inner) }
  return MAP_KEYWORDS.includes(keyword) && isPlainObject(value)
    ? { entries: keysOf(value).map((key) => ({ key, value: inner(value[key]) })) }
    : inner(value)
}
