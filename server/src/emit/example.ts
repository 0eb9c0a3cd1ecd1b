import { isJsonObject, type Json, toJson } from '../contract/json'
import type { References } from '../contract/references'
import { alternativesOf, typesOf } from '../contract/schema'
import { isArray, isPlainObject, keysOf, type Value } from '../evaluate/values'
import { parsedFormOf } from '../libraries/wrappers'

const FORMATTED: Record<string, string> = {
  'date-time': '2024-01-31T12:00:00Z',
  date: '2024-01-31',
  time: '12:00:00Z',
  duration: 'P1D',
  email: 'user@example.com',
  hostname: 'example.com',
  ipv4: '192.0.2.1',
  ipv6: '2001:db8::1',
  uri: 'https://example.com',
  url: 'https://example.com',
  uuid: '00000000-0000-4000-8000-000000000000',
}
const MAX_DEPTH = 4
const MAX_PROPERTIES = 25

/** A value to illustrate the schema: its own example or default, else a made-up one that ignores patterns. */
export function exampleOf(given: Value, references: References, depth = 0): Json {
  const target = references.follow(given)
  const schema = isPlainObject(target) ? (parsedFormOf(target) ?? target) : undefined
  if (!isPlainObject(schema)) return null
  const [stated] = [
    isArray(schema.examples) ? schema.examples[0] : undefined,
    schema.example,
    schema.default,
    schema.const,
    isArray(schema.enum) ? schema.enum[0] : undefined,
  ].flatMap((value) => (toJson(value) === undefined ? [] : [toJson(value) as Json]))
  if (stated !== undefined) return stated
  const inner = (part: Value, deeper = 1): Json => exampleOf(part, references, depth + deeper)
  if (depth > MAX_DEPTH) return schema.type === 'array' ? [] : {}
  const alternatives = alternativesOf(schema)
  if (alternatives)
    return inner(
      alternatives.find((member) => !isPlainObject(member) || member.type !== 'null') ?? alternatives[0],
      0.5,
    )
  if (isArray(schema.allOf))
    return schema.allOf
      .map((member) => inner(member, 0.5))
      .reduce((a, b) => (isJsonObject(a) && isJsonObject(b) ? { ...a, ...b } : a), {})
  const bound = (keyword: string): number | undefined =>
    typeof schema[keyword] === 'number' ? schema[keyword] : undefined
  switch (typesOf(schema)[0]) {
    case 'string':
      return (
        FORMATTED[schema.format as string] ??
        'text'.padEnd(Math.min(bound('minLength') ?? 0, 40), 'x').slice(0, bound('maxLength'))
      )
    case 'number':
    case 'integer':
      return bound('minimum') ?? (bound('exclusiveMinimum') ?? Math.min(0, (bound('maximum') ?? 1) - 1)) + 1
    case 'boolean':
      return true
    case 'Date':
      return FORMATTED['date-time'] as string
    case 'array':
      return isArray(schema.items) ? schema.items.map((item) => inner(item)) : [inner(schema.items)]
    case 'object': {
      const properties = isPlainObject(schema.properties) ? schema.properties : {}
      return Object.fromEntries(
        keysOf(properties)
          .slice(0, MAX_PROPERTIES)
          .map((key) => [key, inner(properties[key])]),
      )
    }
    default:
      return null
  }
}
