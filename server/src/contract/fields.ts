import type { ts } from 'ts-morph'
import { gapOf, isArray, isPlainObject, keysOf, Unknown, type Value } from '../evaluate/values'
import { keyOrigin } from '../evaluate/values/provenance'
import { unknownSchema } from '../libraries/typebox/markers'
import { References } from './references'
import type { Input, Route, Slot } from './route'
import { alternativesOf, type Schema } from './schema'

/** A property of an object schema, or a named parameter. */
export interface Field {
  name: string
  schema: Value
  isRequired: boolean
  /** Where its name is written. */
  node?: ts.Node
  /** The object schema that lists it. */
  owner?: Schema
}

export interface Fields {
  list: Field[]
  /** False when some may be missing from the list: the schema is partly unknown, or not an object. */
  isComplete: boolean
  /** Whether the schema describes keys that it does not list. */
  isOpen: boolean
}

const UNLISTED: Fields = { list: [], isComplete: false, isOpen: false }
const MAX_DEPTH = 20

/** The properties of a schema, through intersections, unions and references. */
export function fieldsOf(given: Value, references = new References(given), depth = 0): Fields {
  const schema = references.follow(given)
  if (!isPlainObject(schema) || unknownSchema(schema) || depth > MAX_DEPTH) return UNLISTED
  const inner = (member: Value): Fields => fieldsOf(member, references, depth + 1)
  const parts = isArray(schema.allOf) ? schema.allOf.map(inner) : []
  const alternatives = alternativesOf(schema)?.filter((member) => !isPlainObject(member) || !isAbsence(member))
  if (alternatives) parts.push(eitherOf(alternatives.map(inner)))
  if (schema.type === 'object' || schema.properties !== undefined || parts.length === 0)
    parts.unshift(ownFields(schema, parts.length > 0))
  return allOf(parts)
}

function isAbsence({ type }: Schema): boolean {
  return type === 'null' || type === 'undefined'
}

function ownFields(schema: Schema, hasMembers: boolean): Fields {
  const { properties, required, additionalProperties, patternProperties } = schema
  const isOpen = Boolean(additionalProperties) || patternProperties !== undefined
  if (!isPlainObject(properties)) return { list: [], isComplete: hasMembers && properties === undefined, isOpen }
  const list = keysOf(properties).map((name) => ({
    name,
    schema: properties[name],
    isRequired: isArray(required) && required.includes(name) && !unknownSchema(properties[name]),
    node: keyOrigin(properties, name),
    owner: schema,
  }))
  return { list, isComplete: !gapOf(properties) && !gapOf(schema) && !(required instanceof Unknown), isOpen }
}

function allOf(parts: Fields[]): Fields {
  if (parts.length === 1) return parts[0] as Fields
  const byName = new Map<string, Field>()
  for (const field of parts.flatMap(({ list }) => list)) {
    const earlier = byName.get(field.name)
    byName.set(field.name, earlier ? { ...field, isRequired: earlier.isRequired || field.isRequired } : field)
  }
  return {
    list: [...byName.values()],
    isComplete: parts.every(({ isComplete }) => isComplete),
    isOpen: parts.some(({ isOpen }) => isOpen),
  }
}

function eitherOf(alternatives: Fields[]): Fields {
  const merged = allOf(alternatives)
  const list = merged.list.map((field) => {
    const versions = alternatives.map((fields) => fields.list.find(({ name }) => name === field.name))
    const schemas = [...new Set(versions.flatMap((version) => (version ? [version.schema] : [])))]
    const isRequired = versions.every((version) => version?.isRequired)
    return { ...field, isRequired, schema: schemas.length > 1 ? { anyOf: schemas } : field.schema }
  })
  return { ...merged, list }
}

export function fieldsOfInput(input: Input, { registry }: Route): Fields {
  const { name, schema, isRequired = false, nameNode } = input
  if (name === undefined) return fieldsOf(schema, new References(schema, registry))
  return { list: [{ name, schema, isRequired, node: nameNode }], isComplete: true, isOpen: false }
}

/** Everything that a route declares for a slot, or `undefined` when it declares nothing. */
export function fieldsOfSlot(route: Route, slot: Slot, inputs = route.inputs): Fields | undefined {
  const parts = inputs.filter((input) => input.slot === slot).map((input) => fieldsOfInput(input, route))
  if (parts.length === 0) return undefined
  return allOf(route.gap ? [...parts, UNLISTED] : parts)
}
