import { isJsonObject, type Json, type JsonObject, toJson } from '../contract/json'
import { References, type Registry } from '../contract/references'
import { holdsSchemas, isEmptyContent, MAP_KEYWORDS, type Schema } from '../contract/schema'
import { define, isArray, isPlainObject, keysOf, type Value } from '../evaluate/values'
import { parsedFormOf } from '../libraries/wrappers'
import { withEnum } from './plain-schema'

/** The keywords that `$jsonSchema` takes, by MongoDB's manual. */
export const MONGODB_KEYWORDS = new Set(
  `additionalItems additionalProperties allOf anyOf bsonType dependencies description encrypt encryptMetadata enum
   exclusiveMaximum exclusiveMinimum items maximum maxItems maxLength maxProperties minimum minItems minLength
   minProperties multipleOf not oneOf pattern patternProperties properties required title type uniqueItems`.split(
    /\s+/,
  ),
)

const BSON_TYPES: Record<string, string[]> = {
  string: ['string'],
  number: ['number'],
  integer: ['int', 'long'],
  boolean: ['bool'],
  null: ['null'],
  object: ['object'],
  array: ['array'],
  Date: ['date'],
  bigint: ['long'],
  Uint8Array: ['binData'],
}
const MAX_INLINED = 50_000

export interface MongoValidator {
  validator: { $jsonSchema: JsonObject }
  /** What MongoDB refuses and was left out, such as `properties.email.format`. */
  removed: string[]
}

export function toMongoValidator(root: Value, registry?: Registry): MongoValidator {
  const converter = new Converter(new References(root, registry))
  const schema = converter.convert(root, '')
  // Every document has an `_id`, which a closed schema must allow.
  if (schema.additionalProperties === false)
    schema.properties = { _id: {}, ...(schema.properties as JsonObject | undefined) }
  return { validator: { $jsonSchema: schema }, removed: converter.removed }
}

class Converter {
  readonly removed: string[] = []
  private readonly open = new Set<Schema>()
  private inlined = 0

  constructor(private readonly references: References) {}

  convert(given: Value, path: string): JsonObject {
    const schema = isPlainObject(given) ? (parsedFormOf(given) ?? given) : given
    if (!isPlainObject(schema)) return {}
    this.open.add(schema)
    const own: JsonObject = {}
    for (const keyword of keysOf(schema)) {
      if (['$ref', '$defs', 'definitions'].includes(keyword)) continue
      define(
        own,
        keyword,
        holdsSchemas(keyword) ? this.children(keyword, schema[keyword], `${path}${keyword}.`) : toJson(schema[keyword]),
      )
    }
    const target = typeof schema.$ref === 'string' ? this.inline(schema.$ref, path) : {}
    this.open.delete(schema)
    return { ...target, ...this.supported(own, path) }
  }

  private inline(ref: string, path: string): JsonObject {
    const target = this.references.resolve(ref)
    if (isPlainObject(target) && !this.open.has(target) && ++this.inlined < MAX_INLINED)
      return this.convert(target, path)
    this.removed.push(`${path}$ref (${target ? 'recursive' : 'not found'})`)
    return {}
  }

  private children(keyword: string, value: Value, path: string): Json | undefined {
    if (isArray(value))
      return value
        .filter((member) => !isEmptyContent(member))
        .map((member, index) => this.convert(member, `${path}${index}.`))
    if (!isPlainObject(value)) return toJson(value)
    if (!MAP_KEYWORDS.includes(keyword)) return this.convert(value, path)
    return Object.fromEntries(keysOf(value).map((key) => [key, this.convert(value[key], `${path}${key}.`)]))
  }

  private supported(given: JsonObject, path: string): JsonObject {
    const { type, const: constant, nullable, ...schema } = given
    if (constant !== undefined) schema.enum = [constant]
    const types = [type ?? [], type && nullable === true ? 'null' : []]
      .flat()
      .flatMap((name) => BSON_TYPES[name as string] ?? [])
    for (const [exclusive, bound] of [
      ['exclusiveMinimum', 'minimum'],
      ['exclusiveMaximum', 'maximum'],
    ] as const) {
      if (typeof schema[exclusive] === 'number')
        Object.assign(schema, { [bound]: schema[exclusive], [exclusive]: true })
    }
    if (Array.isArray(schema.required) && schema.required.length === 0) delete schema.required
    const kept: JsonObject = types.length > 0 ? { bsonType: types.length === 1 ? types[0] : types } : {}
    for (const [keyword, value] of Object.entries(withLiteralsMerged(schema))) {
      if (value !== undefined && MONGODB_KEYWORDS.has(keyword)) kept[keyword] = value
      else if (value !== undefined) this.removed.push(path + keyword)
    }
    return kept
  }
}

function withLiteralsMerged(schema: JsonObject): JsonObject {
  if (!Array.isArray(schema.anyOf)) return schema
  const bare = schema.anyOf.map((member) =>
    isJsonObject(member) && member.enum ? { ...member, bsonType: undefined } : member,
  )
  const { type: _type, ...merged } = withEnum({ ...schema, anyOf: toJson(bare) })
  return merged.anyOf ? schema : merged
}
