import { words } from '../../../shared/text'
import { isJsonObject, type Json, type JsonObject } from '../contract/json'
import type { Value } from '../evaluate/values'
import { jsonTypeOf } from './plain-schema'

export type OpenApiVersion = '3.1' | '3.0'

/** Everything in which the two versions differ. */
export interface Dialect {
  openapi: string
  /** Rewrites one schema's own keywords. Its children are already in the dialect. `source` is what it was written from. */
  convert(schema: JsonObject, source?: Value): JsonObject
}

type Check = (value: Json) => boolean

const isText: Check = (value) => typeof value === 'string'
const isFlag: Check = (value) => typeof value === 'boolean'
const isNumber: Check = (value) => typeof value === 'number'
const isCount: Check = (value) => Number.isInteger(value) && (value as number) >= 0
const isFilledList: Check = (value) => Array.isArray(value) && value.length > 0
const isSchema: Check = (value) => isJsonObject(value) || isFlag(value)
const isAnything: Check = () => true

function each(names: string, check: Check): Record<string, Check> {
  return Object.fromEntries(words(names).map((name) => [name, check]))
}

const COMMON_KEYWORDS: Record<string, Check> = {
  ...each('$ref title description format pattern', isText),
  ...each('deprecated readOnly writeOnly uniqueItems', isFlag),
  ...each('minimum maximum', isNumber),
  ...each('minLength maxLength minItems maxItems minProperties maxProperties', isCount),
  ...each('enum allOf anyOf oneOf', isFilledList),
  ...each('properties not discriminator xml externalDocs', isJsonObject),
  ...each('type default', isAnything),
  multipleOf: (value) => isNumber(value) && (value as number) > 0,
  required: (value) => isFilledList(value) && (value as Json[]).every(isText),
  additionalProperties: isSchema,
}

const KEYWORDS_31: Record<string, Check> = {
  ...COMMON_KEYWORDS,
  ...each('contentEncoding contentMediaType $comment', isText),
  ...each('exclusiveMinimum exclusiveMaximum', isNumber),
  ...each('minContains maxContains', isCount),
  ...each('prefixItems examples', isFilledList),
  ...each('items contains propertyNames unevaluatedProperties unevaluatedItems if then else', isSchema),
  ...each('patternProperties dependentRequired dependentSchemas', isJsonObject),
  const: isAnything,
}

const KEYWORDS_30: Record<string, Check> = {
  ...COMMON_KEYWORDS,
  ...each('exclusiveMinimum exclusiveMaximum nullable', isFlag),
  items: isJsonObject,
  example: isAnything,
}

/** Keeps the document valid: a keyword that the dialect lacks, or one with the wrong kind of value, is left out. */
function keepValid(schema: JsonObject, keywords: Record<string, Check>): JsonObject {
  const valid: JsonObject = {}
  for (const keyword of Object.keys(schema)) {
    const value = schema[keyword]
    if (value === undefined) continue
    if (Object.hasOwn(keywords, keyword) ? keywords[keyword]?.(value) : keyword.startsWith('x-')) valid[keyword] = value
  }
  return valid
}

const isNullSchema = (member: Json): boolean =>
  isJsonObject(member) && [member.type].flat().every((type) => type === 'null')

/** OpenAPI 3.0's `nullable`, as Ajv reads it, in JSON Schema's own terms. */
function withoutNullable({ nullable, ...schema }: JsonObject): JsonObject {
  if (nullable !== true || schema.type === undefined) return schema
  return { ...schema, type: [...new Set([schema.type, 'null'].flat())] }
}

function to31(given: JsonObject): JsonObject {
  const { example, dependencies, ...schema } = withoutNullable(given)
  if (isJsonObject(dependencies) && Object.values(dependencies).every(Array.isArray))
    schema.dependentRequired ??= dependencies
  if (example !== undefined) schema.examples ??= [example]
  if (Array.isArray(schema.items)) Object.assign(schema, { prefixItems: schema.items, items: schema.additionalItems })
  for (const [exclusive, bound] of BOUNDS)
    if (schema[exclusive] === true) Object.assign(schema, { [exclusive]: schema[bound], [bound]: undefined })
  return keepValid(schema, KEYWORDS_31)
}

const BOUNDS = [
  ['exclusiveMinimum', 'minimum', 1],
  ['exclusiveMaximum', 'maximum', -1],
] as const

/** 3.0 has no null type. This accepts `null` and nothing else. */
const ONLY_NULL: JsonObject = { type: 'string', nullable: true, enum: [null] }
const isOnlyNull = (member: Json): boolean => isJsonObject(member) && JSON.stringify(member.enum) === '[null]'

function eitherOf(schemas: Json[]): Json {
  const distinct = [...new Map(schemas.map((schema) => [JSON.stringify(schema), schema])).values()]
  return distinct.length > 1 ? { anyOf: distinct } : (distinct[0] ?? {})
}

function to30(given: JsonObject): JsonObject {
  const schema = withoutNullable(given)
  if (Array.isArray(schema.examples)) schema.example ??= schema.examples[0]
  if (schema.const !== undefined)
    Object.assign(schema, { enum: [schema.const], type: schema.type ?? jsonTypeOf(schema.const) })
  for (const [exclusive, bound, direction] of BOUNDS) {
    const [limit, inclusive] = [schema[exclusive], schema[bound]]
    if (typeof limit !== 'number') continue
    const isTighter = typeof inclusive !== 'number' || (limit - inclusive) * direction >= 0
    Object.assign(schema, isTighter ? { [bound]: limit, [exclusive]: true } : { [exclusive]: undefined })
  }
  lowerTuple(schema)
  if (isJsonObject(schema.patternProperties)) {
    const others =
      schema.additionalProperties === false
        ? []
        : isJsonObject(schema.additionalProperties)
          ? [schema.additionalProperties]
          : []
    schema.additionalProperties = eitherOf([...(Object.values(schema.patternProperties) as Json[]), ...others])
  }
  const converted = keepValid(withNullable(withSingleType(schema)), KEYWORDS_30)
  const { $ref, ...siblings } = converted
  if ($ref === undefined || Object.keys(siblings).length === 0) return converted
  return { ...siblings, allOf: [{ $ref }, ...[siblings.allOf ?? []].flat()] }
}

function lowerTuple(schema: JsonObject): void {
  const [items, rest] = Array.isArray(schema.items)
    ? [schema.items, schema.additionalItems]
    : [schema.prefixItems, schema.items]
  if (Array.isArray(items)) {
    schema.items = rest === undefined || rest === true ? {} : eitherOf(rest === false ? items : [...items, rest])
    if (rest === false) schema.maxItems ??= items.length
  }
  if ([schema.type].flat().includes('array') && !isJsonObject(schema.items)) schema.items = {}
}

function withSingleType(schema: JsonObject): JsonObject {
  if (schema.type === undefined) return schema
  if (isNullSchema(schema)) return { ...schema, ...ONLY_NULL }
  const types = [schema.type].flat()
  const nullable = types.includes('null') ? { nullable: true } : {}
  const alternatives = types.filter((type) => type !== 'null').map((type) => ({ type, ...nullable }))
  if (alternatives.length === 1) return { ...schema, ...alternatives[0] }
  const anyOf = alternatives.map((alternative) =>
    alternative.type === 'array' ? { ...alternative, items: {} } : alternative,
  )
  return {
    ...schema,
    type: undefined,
    ...(schema.anyOf ? { allOf: [...[schema.allOf ?? []].flat(), { anyOf }] } : { anyOf }),
  }
}

/** `X | null` as `X` with `nullable`, where `X` states a type for that to apply to. */
function withNullable(schema: JsonObject): JsonObject {
  const { anyOf, ...rest } = schema
  const [other, ...more] =
    Array.isArray(anyOf) && anyOf.some(isOnlyNull) ? anyOf.filter((member) => !isOnlyNull(member)) : []
  const isPlain =
    isJsonObject(other) &&
    other.type !== undefined &&
    !['allOf', 'anyOf', 'oneOf', 'not'].some((keyword) => keyword in other)
  if (!isPlain || more.length > 0 || rest.type !== undefined) return schema
  return {
    ...other,
    ...(Array.isArray(other.enum) && { enum: [...new Set([...other.enum, null])] }),
    ...rest,
    type: other.type,
    nullable: true,
  }
}

export const DIALECTS: Record<OpenApiVersion, Dialect> = {
  '3.1': { openapi: '3.1.0', convert: to31 },
  '3.0': { openapi: '3.0.3', convert: to30 },
}
