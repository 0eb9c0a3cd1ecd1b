import { Kind, OptionalKind, TransformKind } from '@sinclair/typebox'
import { GAP, gapOf, isArray, isPlainObject, type PlainObject, Unknown, type Value } from '../../evaluate/values'

/** The marks that either TypeBox line leaves on a schema: symbols in 0.x, hidden keys in 1.x. */

export type LineName = '0.34' | '1'

export function kindOf(schema: Value): string | undefined {
  const kind = isPlainObject(schema) ? (schema[Kind] ?? schema['~kind']) : undefined
  return typeof kind === 'string' ? kind : undefined
}

export function typeBoxLineOf(schema: Value): LineName | undefined {
  if (!isPlainObject(schema)) return undefined
  if (Kind in schema) return '0.34'
  return '~kind' in schema || '~unsafe' in schema ? '1' : undefined
}

/** Each line sees only its own marker. */
export function isOptionalFor(line: LineName, schema: Value): boolean {
  return isPlainObject(schema) && (line === '1' ? '~optional' in schema : schema[OptionalKind] === 'Optional')
}

export function isOptional(schema: Value): boolean {
  return isOptionalFor('0.34', schema) || isOptionalFor('1', schema)
}

export function isCodec(schema: Value): boolean {
  return isPlainObject(schema) && (TransformKind in schema || '~codec' in schema)
}

/** Stands in for an unknown schema where TypeBox needs an object. Both lines accept it and leave it alone. */
export function placeholder(unknown: Unknown): PlainObject {
  return Object.defineProperty({ [Kind]: 'Unsafe', [GAP]: unknown }, '~unsafe', { value: null })
}

/** Stands for the unknown properties of an object schema, as one optional property. */
export function gapProperty(unknown: Unknown): PlainObject {
  return Object.defineProperty(Object.assign(placeholder(unknown), { [OptionalKind]: 'Optional' }), '~optional', {
    value: true,
  })
}

const STRUCTURAL_KEYWORDS = ['type', 'anyOf', 'allOf', 'oneOf', 'enum', 'const', '$ref', 'not']

/** The reason why nothing is known about what the schema accepts. */
export function unknownSchema(schema: Value): Unknown | undefined {
  if (schema instanceof Unknown) return schema
  if (!isPlainObject(schema)) return undefined
  for (const keyword of STRUCTURAL_KEYWORDS) {
    if (schema[keyword] instanceof Unknown) return schema[keyword]
    if (schema[keyword] !== undefined) return undefined
  }
  return gapOf(schema)
}

/** The schema, and the members of its unions and intersections at any depth. */
export function withMembers(schema: Value): Value[] {
  if (!isPlainObject(schema)) return [schema]
  const lists = [schema.allOf, schema.anyOf].filter(isArray)
  return [schema, ...lists.flatMap((members) => members.flatMap(withMembers))]
}
