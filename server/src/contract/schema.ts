import type { ts } from 'ts-morph'
import { words } from '../../../shared/text'
import { GAP, gapOf, isArray, isPlainObject, keysOf, type PlainObject, Unknown, type Value } from '../evaluate/values'
import { originOf, provenanceOf } from '../evaluate/values/provenance'
import { mayHold, Trait } from '../evaluate/values/traits'
import { isOptional, unknownSchema } from '../libraries/typebox/markers'

/** A schema is an interpreter value. This is one that is known to be an object. */
export type Schema = PlainObject

export const MAP_KEYWORDS = ['properties', 'patternProperties', '$defs', 'definitions', 'dependentSchemas']
const LIST_KEYWORDS = ['anyOf', 'oneOf', 'allOf', 'prefixItems']
const SINGLE_KEYWORDS = words(`items additionalItems unevaluatedItems contains additionalProperties
  unevaluatedProperties propertyNames not if then else`)

/** Keywords that change nothing about what a schema accepts. */
export const ANNOTATIONS = ['title', 'description', 'example', 'examples', '$comment']

const MAPS = new Set(MAP_KEYWORDS)
const HOLDERS = new Set([...LIST_KEYWORDS, ...SINGLE_KEYWORDS])

export interface Child {
  schema: Value
  keyword: string
  /** The schema, map or list that holds it, and its key there. */
  holder: object
  key: string
}

/** The schemas directly inside this one. */
export function childrenOf(schema: Schema): Child[] {
  const children: Child[] = []
  for (const keyword of Object.keys(schema)) {
    const value = schema[keyword]
    if ((MAPS.has(keyword) && isPlainObject(value)) || (HOLDERS.has(keyword) && isArray(value))) {
      for (const key of keysOf(value))
        children.push({ schema: (value as PlainObject)[key], keyword, holder: value, key })
    } else if (HOLDERS.has(keyword)) children.push({ schema: value, keyword, holder: schema, key: keyword })
  }
  return children
}

export function holdsSchemas(keyword: string): boolean {
  return MAPS.has(keyword) || HOLDERS.has(keyword)
}

/** The schema and every distinct schema inside it, outer ones first. */
export function allSchemasIn(root: Value): Schema[] {
  if (!isPlainObject(root)) return []
  const found = new Set([root])
  for (const schema of found)
    for (const child of childrenOf(schema)) if (isPlainObject(child.schema)) found.add(child.schema)
  return [...found]
}

/** The members of a union, or `undefined` when the schema is not one. */
export function alternativesOf(schema: Schema): Value[] | undefined {
  const { anyOf, oneOf } = schema
  return isArray(anyOf) ? anyOf : isArray(oneOf) ? oneOf : undefined
}

/** Whether it is a union with a member that says nothing, so that a validator does not look at the others. */
export function takesAnything({ anyOf }: Schema): boolean {
  const saysNothing = (member: Value): boolean =>
    isPlainObject(member) && Object.keys(member).every((keyword) => keyword === GAP || ANNOTATIONS.includes(keyword))
  return isArray(anyOf) && anyOf.some(saysNothing)
}

/** What an object schema says about the keys that it does not list. */
export function otherValuesOf({ patternProperties, additionalProperties }: Schema): Value[] {
  return [...(isPlainObject(patternProperties) ? Object.values(patternProperties) : []), additionalProperties]
}

export function typesOf({ type }: Schema): string[] {
  return (isArray(type) ? type : [type]).filter((name) => typeof name === 'string')
}

/** The unknown parts of this schema itself, without those of the schemas inside it. */
export function ownUnknowns(schema: Value, ignored: readonly string[] = []): Unknown[] {
  const whole = unknownSchema(schema)
  if (whole || !isPlainObject(schema)) return whole ? [whole] : []
  const inData = (value: Value, depth: number): Value[] => {
    if (value instanceof Unknown || depth > 4 || (!isArray(value) && !isPlainObject(value))) return [value]
    return Object.values(value).flatMap((member) => inData(member, depth + 1))
  }
  const parts = Object.entries(schema).flatMap(([keyword, value]): Value[] => {
    if (ignored.includes(keyword)) return []
    if (!holdsSchemas(keyword) || value instanceof Unknown) return inData(value, 0)
    const isSchema = SINGLE_KEYWORDS.includes(keyword) && !isArray(value)
    return isSchema ? [] : [gapOf(value), ...Object.values(value ?? {}).filter((member) => member instanceof Unknown)]
  })
  return [...new Set(parts.filter((part) => part instanceof Unknown))]
}

export function isFullyKnown(schema: Value): boolean {
  if (!mayHold(schema, Trait.Opaque)) return true
  return (
    !(schema instanceof Unknown) && allSchemasIn(schema).every((part) => ownUnknowns(part, ANNOTATIONS).length === 0)
  )
}

const MODIFIERS = /^(Optional|Readonly|ReadonlyOptional|Immutable)$/

/** The schema that a modifier or a builder copied this one from, with the same JSON. */
function copiedFrom(schema: Schema): Schema | undefined {
  const provenance = provenanceOf(schema)
  const source = provenance?.sources?.[0]
  if (!provenance || !isPlainObject(source)) return undefined
  return MODIFIERS.test(provenance.builder?.name ?? '') || provenance.node === originOf(source) ? source : undefined
}

/** The schema, then each one that it is a plain copy of. */
export function lineageOf(schema: Schema): Schema[] {
  const lineage = [schema]
  for (let source = copiedFrom(schema); source && !lineage.includes(source); source = copiedFrom(source))
    lineage.push(source)
  return lineage
}

/** The builder call or literal that made the schema, looking through modifiers. */
export function definitionOf(schema: Value): ts.Node | undefined {
  return isPlainObject(schema) ? originOf(lineageOf(schema).at(-1)) : undefined
}

/** The top-level variable that holds the schema. */
export function declarationOf(schema: Value): ts.VariableDeclaration | undefined {
  const declarations = isPlainObject(schema) ? lineageOf(schema).map((part) => provenanceOf(part)?.declaration) : []
  return declarations.findLast(Boolean)
}

export function builderOf(schema: Value): string | undefined {
  return isPlainObject(schema) ? provenanceOf(lineageOf(schema).at(-1))?.builder?.name : undefined
}

/** Whether a response with this schema has no content. */
export function isEmptyContent(schema: Value): boolean {
  if (!isPlainObject(schema)) return schema === undefined || schema === null
  return (
    ['void', 'undefined'].includes(schema.type as string) || ['Void', 'Undefined'].includes(schema.typeOf as string)
  )
}

/** Whether this is `{ name: Type.String() }`, a map of schemas, where a schema is expected. */
export function isBarePropertyMap(value: Value): value is PlainObject {
  if (!isPlainObject(value) || provenanceOf(value)?.builder || gapOf(value)) return false
  const looksLikeSchema = (member: Value): boolean =>
    isPlainObject(member) &&
    (typeof member.type === 'string' || provenanceOf(member)?.builder !== undefined || isOptional(member))
  const entries = Object.entries(value)
  return (
    entries.length > 0 &&
    entries.every(([, member]) => looksLikeSchema(member)) &&
    !entries.every(([key]) => holdsSchemas(key))
  )
}

export const JSON_TYPES = ['string', 'number', 'integer', 'boolean', 'null', 'array', 'object']
