import { ts } from 'ts-morph'
import type { Module } from '../evaluate/modules/module'
import { isArray, isPlainObject, type Value } from '../evaluate/values'
import { cachedByIdentity } from '../incremental/cached'
import { isBuiltSchema } from '../libraries/typebox/common-exports'
import { topLevelVariablesOf } from '../workspace/parse'
import type { Schema } from './schema'

/** A schema that a top-level variable holds. */
export interface NamedSchema {
  name: string
  schema: Schema
  /** The variable's name in its declaration. */
  node: ts.Identifier
}

/** Whether a builder made the value, or it is a JSON Schema beyond doubt. */
export function isSchemaValue(value: Value): value is Schema {
  if (!isPlainObject(value)) return false
  const isObjectSchema = value.type === 'object' && isPlainObject(value.properties)
  const isListSchema = value.type === 'array' && isPlainObject(value.items)
  return (
    isBuiltSchema(value) ||
    isObjectSchema ||
    isListSchema ||
    typeof value.$schema === 'string' ||
    [value.anyOf, value.oneOf, value.allOf].some(isArray)
  )
}

export const namedSchemasOf = cachedByIdentity(({ source, scope }: Module): NamedSchema[] =>
  topLevelVariablesOf(source).flatMap(({ name: node }) => {
    const schema = ts.isIdentifier(node) ? scope.findOwn(node.text)?.value : undefined
    return ts.isIdentifier(node) && isSchemaValue(schema) ? [{ name: node.text, schema, node }] : []
  }),
)
