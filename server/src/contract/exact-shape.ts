import { getOrCreate } from '../../../shared/collections'
import { words } from '../../../shared/text'
import { lazy } from '../incremental/cached'
import { BOUND_KEYWORDS, NOT_EVALUATED } from './constraints'
import { ANYTHING, exactIntersectionOf, exactUnionOf } from './exact-algebra'
import { isJsonObject, type Json, type JsonObject } from './json'
import { ANNOTATIONS, MAP_KEYWORDS } from './schema'
import { type Constraint, literalShape, NEVER, type ObjectShape, type Property, type Shape } from './shape'
import { conjunctsIn, targetIn } from './standalone-refs'

/**
 * Lowers a schema with every keyword that bears on what it accepts. The schema is JSON Schema 2020-12, whose
 * references all lead into its own `$defs`. In these shapes `any` is an unknown part, and never "anything".
 */
export function exactShapeOf(root: JsonObject): Shape {
  return new ExactLowering(root).lower(root)
}

/** Holds the name of the variable or component that a schema was written from. */
export const NAME = 'x-name'

/** Holds what a framework demands of an uploaded file. */
export const FILE_LIMITS = 'x-file-limits'

const NO_MEANING = new Set([...ANNOTATIONS, NAME, '$defs', 'discriminator', 'xml', 'externalDocs'])
const DATA_KEYWORDS = new Set(['const', 'enum', 'default'])
const ALL_TYPES = words('string number boolean null object array')

/** Keywords that are compared by their spelling alone, and the type that each is about. */
const SPELLED: Record<string, string | undefined> = {
  not: undefined,
  if: undefined,
  [FILE_LIMITS]: 'string',
  contains: 'array',
  unevaluatedItems: 'array',
  propertyNames: 'object',
  dependentRequired: 'object',
  dependentSchemas: 'object',
}
const COMPANIONS: Record<string, string[]> = { if: ['then', 'else'], contains: ['minContains', 'maxContains'] }

const OWN_KEYWORDS: Record<string, string[]> = {
  number: ['exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'],
  string: ['pattern', 'format'],
  array: ['uniqueItems'],
}
const TYPED_KEYWORDS = [
  ...words('type properties required additionalProperties patternProperties items prefixItems'),
  ...[...Object.values(BOUND_KEYWORDS), ...Object.values(OWN_KEYWORDS), Object.keys(SPELLED)].flat(),
]
/** They describe a value, and refuse none. */
const IDLE_FORMATS = words('password int32 int64 float double')
const INT32 = { minimum: -(2 ** 31), maximum: 2 ** 31 - 1 }

const listOf = (value: Json | undefined): Json[] => (Array.isArray(value) ? value : [])
const entriesOf = (value: Json | undefined): [string, Json | undefined][] =>
  isJsonObject(value) ? Object.entries(value) : []

class ExactLowering {
  private readonly shapes = new Map<JsonObject, Shape>()
  private readonly open = new Set<JsonObject>()

  constructor(private readonly root: JsonObject) {}

  lower(schema: Json | undefined): Shape {
    if (!isJsonObject(schema)) return schema === false ? NEVER : ANYTHING
    if (this.open.has(schema)) return unknownShape('it refers to itself')
    return getOrCreate(this.shapes, schema, () => {
      this.open.add(schema)
      const parts = this.partsOf(schema)
      this.open.delete(schema)
      const [only] = parts
      // A reference keeps its target's identity, by which comparison notices a cycle.
      if (only && parts.length === 1 && schema.$ref !== undefined) return only
      const shape = only ? parts.reduce(exactIntersectionOf) : ANYTHING
      const closed = schema.unevaluatedProperties === undefined ? shape : this.withUnevaluated(shape, schema)
      return { ...closed, schema, digest: lazy(() => this.textOf(schema)) }
    })
  }

  /** The shapes that a value must all fit. */
  private partsOf(schema: JsonObject): Shape[] {
    if (isJsonObject(schema.not) && this.textOf(schema.not) === '{}') return [NEVER]
    const lowerAll = (list: Json | undefined): Shape[] => listOf(list).map((member) => this.lower(member))
    const mark = schema[NOT_EVALUATED]
    return [
      TYPED_KEYWORDS.some((keyword) => keyword in schema) && this.lowerTypes(schema),
      schema.const !== undefined && shapeOfValue(schema.const),
      schema.enum && exactUnionOf(listOf(schema.enum).map(shapeOfValue)),
      schema.$ref && this.lower(targetIn(this.root, schema)),
      ...lowerAll(schema.allOf),
      schema.anyOf && exactUnionOf(lowerAll(schema.anyOf)),
      schema.oneOf && exactUnionOf(lowerAll(schema.oneOf), true),
      typeof mark === 'string' && unknownShape(mark),
    ].filter((part): part is Shape => Boolean(part))
  }

  private lowerTypes(schema: JsonObject): Shape {
    const types = schema.type === undefined ? ALL_TYPES : ([schema.type].flat() as string[])
    return exactUnionOf(
      types.map((type) => {
        const kind = (type === 'integer' ? 'number' : type) as 'number' | 'string' | 'array' | 'object'
        const constraints = this.constraintsOf(schema, type, kind)
        if (kind === 'object') return { ...this.lowerObject(schema), constraints, schema }
        if (kind !== 'array') return { kind, constraints, schema }
        const leading = schema.prefixItems && listOf(schema.prefixItems).map((item) => this.lower(item))
        return { kind, items: lazy(() => this.lower(schema.items)), leading: leading || undefined, constraints, schema }
      }),
    )
  }

  private constraintsOf(schema: JsonObject, type: string, kind: Shape['kind']): Constraint[] {
    const stated = [...(BOUND_KEYWORDS[kind] ?? []), ...(OWN_KEYWORDS[kind] ?? [])]
      .map((keyword) => [keyword, schema[keyword]] as const)
      .filter(
        ([keyword, value]) => value !== false && !(keyword === 'format' && IDLE_FORMATS.includes(value as string)),
      )
    const spelled = Object.entries(SPELLED)
      .filter(([keyword, about]) => keyword in schema && (about ?? kind) === kind)
      .map(([keyword]) => {
        const together = [keyword, ...(COMPANIONS[keyword] ?? [])].map((name) => [name, schema[name]] as const)
        return [keyword, this.textOf(Object.fromEntries(together))] as const
      })
    const isInt32 = kind === 'number' && schema.format === 'int32'
    return [
      ...(type === 'integer' || isInt32 ? [['type', 'integer'] as const] : []),
      ...(isInt32 ? Object.entries(INT32) : []),
      ...stated,
      ...spelled,
    ].flatMap(([keyword, value]) => (value === undefined ? [] : { keyword, value, schema }))
  }

  private lowerObject(schema: JsonObject): ObjectShape {
    const required = listOf(schema.required) as string[]
    const others = this.othersOf(schema.additionalProperties)
    const properties = new Map<string, Property>()
    const unlisted = required.map((name) => [name, schema.additionalProperties] as const)
    for (const [name, property] of new Map([...unlisted, ...entriesOf(schema.properties)]))
      properties.set(name, {
        shape: lazy(() => this.lower(property)),
        isOptional: !required.includes(name),
        owner: schema,
        defaulted: this.stating('default', property),
        isDeprecated: this.stating('deprecated', property)?.deprecated === true,
      })
    const patterned = entriesOf(schema.patternProperties).map(
      ([pattern, value]) => [pattern, lazy(() => this.lower(value))] as const,
    )
    return { kind: 'object', properties, patterned: patterned.length > 0 ? new Map(patterned) : undefined, ...others }
  }

  private othersOf(others: Json | undefined): Pick<ObjectShape, 'rest' | 'isClosed'> {
    const text = isJsonObject(others) ? this.textOf(others) : undefined
    if (others === false || text === '{"not":{}}') return { isClosed: true }
    return text === undefined || text === '{}' ? {} : { rest: lazy(() => this.lower(others)) }
  }

  private withUnevaluated(shape: Shape, schema: JsonObject): Shape {
    if (shape.kind === 'union') return exactUnionOf(shape.members.map((member) => this.withUnevaluated(member, schema)))
    if (shape.kind !== 'object' || shape.rest) return shape
    return { ...shape, ...this.othersOf(schema.unevaluatedProperties), digest: undefined }
  }

  /** The schema that has the keyword: this one, or one that it refers to or is made of. */
  private stating(keyword: string, schema: Json | undefined): JsonObject | undefined {
    return conjunctsIn(this.root, schema).find((part) => part[keyword] !== undefined)
  }

  /** The schema without annotations, and with what it refers to in place. */
  private textOf(root: JsonObject): string {
    const numbers = new Map<Json | undefined, number>()
    const bare = (schema: Json | undefined): Json | undefined => {
      if (Array.isArray(schema)) return schema.map((member) => bare(member) ?? null)
      if (!isJsonObject(schema)) return schema
      const keywords = Object.keys(schema).filter((keyword) => !NO_MEANING.has(keyword))
      return Object.fromEntries(keywords.sort().map((keyword) => [keyword, valueAt(schema, keyword)]))
    }
    const valueAt = (schema: JsonObject, keyword: string): Json | undefined => {
      const value = schema[keyword]
      if (MAP_KEYWORDS.includes(keyword))
        return Object.fromEntries(entriesOf(value).map(([key, member]) => [key, bare(member)]))
      if (keyword !== '$ref') return DATA_KEYWORDS.has(keyword) || keyword === 'dependentRequired' ? value : bare(value)
      const target = targetIn(this.root, schema)
      return numbers.get(target) ?? (numbers.set(target, numbers.size), bare(target))
    }
    return JSON.stringify(bare(root))
  }
}

function unknownShape(mark: string): Shape {
  return { kind: 'any', constraints: [{ keyword: NOT_EVALUATED, value: mark }] }
}

export function shapeOfValue(value: Json): Shape {
  if (Array.isArray(value)) {
    const constraints = [{ keyword: 'minItems', value: value.length }]
    return { kind: 'array', leading: value.map(shapeOfValue), items: () => NEVER, constraints }
  }
  if (!isJsonObject(value)) return literalShape(value)
  const properties = entriesOf(value).map(([name, member]): [string, Property] => [
    name,
    { shape: lazy(() => shapeOfValue(member ?? null)), isOptional: false },
  ])
  return { kind: 'object', properties: new Map(properties), isClosed: true }
}
