import type { ts } from 'ts-morph'
import { lazy } from '../incremental/cached'
import type { Json } from './json'
import type { Schema } from './schema'

/** What schemas and TypeScript types are both lowered to, for comparison. Nested shapes are lazy, and may be cyclic. */
export type Shape = (
  | { kind: 'any' | 'never' | 'null' | 'undefined' | 'number' | 'boolean' | 'bigint' | 'date' }
  | { kind: 'string'; format?: string; isPatterned?: boolean }
  | { kind: 'literal'; value: string | number | boolean }
  | ArrayShape
  | { kind: 'tuple'; items: Shape[] }
  | ObjectShape
  | { kind: 'union'; members: Shape[]; isExclusive?: boolean }
) & {
  /** The schema it was lowered from. */
  schema?: Schema
  /** What a value must meet beside its kind. Only the shapes of `exact-shape.ts` have them. */
  constraints?: Constraint[]
  /** The same for two shapes whose schemas are spelled alike. */
  digest?: () => string
}

/** A keyword such as `maxLength`, in the schema that states it. */
export interface Constraint {
  keyword: string
  value: Json
  schema?: Schema
}

export interface ArrayShape {
  kind: 'array'
  /** The items after `leading`. */
  items: () => Shape
  leading?: Shape[]
}

export interface ObjectShape {
  kind: 'object'
  properties: Map<string, Property>
  /** The values of the keys that are not listed, if there may be any. */
  rest?: () => Shape
  /** The values of the keys that match a pattern. */
  patterned?: Map<string, () => Shape>
  /** Keys that it does not describe are refused. */
  isClosed?: boolean
  /** Some properties are not known. */
  isPartlyUnknown?: boolean
  /** The interface, type literal or object literal that declares it. */
  node?: ts.Node
}

export interface Property {
  shape: () => Shape
  isOptional: boolean
  /** Its member in a type or an object literal, or its key in a schema. */
  node?: ts.Node
  /** The schema that lists it. */
  owner?: Schema
  /** The schema that gives its default. */
  defaulted?: Schema
  isDeprecated?: boolean
}

export const ANY: Shape = { kind: 'any' }
export const NEVER: Shape = { kind: 'never' }
export const NULL: Shape = { kind: 'null' }
export const UNDEFINED: Shape = { kind: 'undefined' }

export function membersOf(shape: Shape): Shape[] {
  return shape.kind === 'union' ? shape.members : shape.kind === 'never' ? [] : [shape]
}

export function unionOf(shapes: Shape[]): Shape {
  const [only] = shapes
  if (only && shapes.length === 1 && only.kind !== 'union') return only
  let members = [...new Set(shapes.flatMap(membersOf))]
  if (members.some(({ kind }) => kind === 'any')) return ANY
  const isFlag = (shape: Shape, value: boolean): boolean => shape.kind === 'literal' && shape.value === value
  if (members.some((member) => isFlag(member, true)) && members.some((member) => isFlag(member, false))) {
    members = [...members.filter((member) => !isFlag(member, true) && !isFlag(member, false)), { kind: 'boolean' }]
  }
  return members.length > 1 ? { kind: 'union', members } : (members[0] ?? NEVER)
}

export function without(shape: Shape, ...kinds: Shape['kind'][]): Shape {
  if (shape.kind !== 'union') return kinds.includes(shape.kind) ? NEVER : shape
  const { members } = shape
  const kept = members.filter(({ kind }) => !kinds.includes(kind))
  return kept.length === members.length ? shape : unionOf(kept)
}

export function literalShape(value: unknown): Shape {
  if (value === null) return NULL
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? { kind: 'literal', value }
    : ANY
}

const MAX_DISTRIBUTED = 64

/** The values that both shapes allow. Where that is hard to say, the answer is `any`. */
export function intersectionOf(a: Shape, b: Shape): Shape {
  if (a.kind === 'any' || b.kind === 'any') {
    const known = membersOf(a.kind === 'any' ? b : a)
    return unionOf(
      known.map((member) => (member.kind === 'object' ? { ...member, schema: undefined, isPartlyUnknown: true } : ANY)),
    )
  }
  if (a.kind === 'union' || b.kind === 'union') {
    const [left, right] = [membersOf(a), membersOf(b)]
    if (left.length * right.length > MAX_DISTRIBUTED) return ANY
    return unionOf(left.flatMap((one) => right.map((other) => intersectionOf(one, other))))
  }
  if (a.kind === 'object' && b.kind === 'object') return mergeObjects(a, b)
  // A primitive with an object is a brand.
  if (a.kind === 'object' || b.kind === 'object') return a.kind === 'object' ? b : a
  if (a.kind === 'literal' && b.kind === 'literal') return a.value === b.value ? a : NEVER
  if (a.kind === 'literal' || b.kind === 'literal') return a.kind === 'literal' ? a : b
  if (a.kind === b.kind) return a
  return [a.kind, b.kind].some((kind) => kind === 'null' || kind === 'undefined' || kind === 'never') ? NEVER : ANY
}

function mergeObjects(a: ObjectShape, b: ObjectShape): Shape {
  const properties = new Map(a.properties)
  for (const [name, second] of b.properties) {
    const first = properties.get(name)
    const shape = first ? lazy(() => intersectionOf(first.shape(), second.shape())) : second.shape
    properties.set(name, { shape, isOptional: second.isOptional && (first?.isOptional ?? true), node: second.node })
  }
  return { kind: 'object', properties, rest: a.rest ?? b.rest, isPartlyUnknown: a.isPartlyUnknown || b.isPartlyUnknown }
}

const MAX_DESCRIBED = 6

/** A short description for messages. It never lists an object's content. */
export function describeShape(shape: Shape, depth = 0): string {
  switch (shape.kind) {
    case 'literal':
      return JSON.stringify(shape.value).slice(0, 40)
    case 'date':
      return 'Date'
    case 'array': {
      const items = depth > 1 ? 'any' : describeShape(shape.items(), depth + 1)
      return items === 'any' || items === 'never' ? 'array' : `${items.includes(' | ') ? `(${items})` : items}[]`
    }
    case 'tuple':
      return `tuple of ${shape.items.length}`
    case 'union': {
      const names = [...new Set(shape.members.map((member) => describeShape(member, depth)))]
      return [...names.slice(0, MAX_DESCRIBED), ...(names.length > MAX_DESCRIBED ? ['…'] : [])].join(' | ')
    }
    default:
      return shape.kind
  }
}
