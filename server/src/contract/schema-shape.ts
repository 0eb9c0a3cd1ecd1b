import { getOrCreate } from '../../../shared/collections'
import { gapOf, isArray, isPlainObject, keysOf, Unknown, type Value } from '../evaluate/values'
import { keyOrigin } from '../evaluate/values/provenance'
import { mayHold, Trait } from '../evaluate/values/traits'
import { lazy } from '../incremental/cached'
import { isCodec, unknownSchema } from '../libraries/typebox/markers'
import { parsedFormOf } from '../libraries/wrappers'
import { References, type Registry } from './references'
import { alternativesOf, otherValuesOf, type Schema, typesOf } from './schema'
import { ANY, intersectionOf, literalShape, NEVER, NULL, type Property, type Shape, UNDEFINED, unionOf } from './shape'

export interface Reading {
  registry?: Registry
  /** Give what a codec decodes to, which is not known, in place of its wire form. */
  isDecoded?: boolean
  /** Count a key with a default as present. */
  fillsDefaults?: boolean
  /** Count a key with a default as optional, for a value whose defaults are yet to be filled in. */
  awaitsDefaults?: boolean
}

/** Shapes are large, so the shared ones are dropped after this many uses. */
const MAX_SHARED_USES = 500
const NO_REFERENCES = new References(undefined)
const shared = new Map<number, SchemaLowering>()
let uses = 0

const digitOf = (flag: boolean | undefined): number => (flag === undefined ? 2 : Number(flag))

export function shapeOfSchema(root: Value, reading: Reading = {}): Shape {
  if (mayHold(root, Trait.Ref)) return new SchemaLowering(new References(root, reading.registry), reading).lower(root)
  // Without references a shape depends on nothing else, and neighbouring routes mostly use the same schemas.
  if (++uses % MAX_SHARED_USES === 0) shared.clear()
  const key = digitOf(reading.isDecoded) * 100 + digitOf(reading.fillsDefaults) * 10 + digitOf(reading.awaitsDefaults)
  const create = (): SchemaLowering => new SchemaLowering(NO_REFERENCES, { ...reading, registry: undefined })
  return getOrCreate(shared, key, create).lower(root)
}

class SchemaLowering {
  private readonly shapes = new WeakMap<Schema, Shape>()
  private readonly open = new Set<Schema>()

  constructor(
    private readonly references: References,
    private readonly reading: Reading,
  ) {}

  lower(schema: Value): Shape {
    if (!isPlainObject(schema) || unknownSchema(schema) || this.open.has(schema)) return ANY
    return getOrCreate(this.shapes, schema, () => {
      this.open.add(schema)
      const shape = this.lowerKnown(schema)
      this.open.delete(schema)
      // A reference keeps its target's identity, by which comparison notices a cycle.
      return shape.kind === 'any' || (schema.$ref !== undefined && shape.schema)
        ? shape
        : Object.assign({}, shape, { schema })
    })
  }

  private lowerKnown(schema: Schema): Shape {
    const parsed = parsedFormOf(schema)
    if (parsed) return this.lower(parsed)
    if ((isCodec(schema) && this.reading.isDecoded) || schema.format === 'binary') return ANY
    if (isPlainObject(schema.not) && Object.keys(schema.not).length === 0) return NEVER
    const parts = isArray(schema.allOf) ? schema.allOf.map((member) => this.lower(member)) : []
    const alternatives = alternativesOf(schema)
    if (alternatives) parts.push(gapOf(alternatives) ? ANY : unionOf(alternatives.map((member) => this.lower(member))))
    if (typeof schema.$ref === 'string') parts.push(this.lower(this.references.resolve(schema.$ref)))
    if (parts.length === 0 || schema.properties !== undefined) parts.unshift(this.lowerOwn(schema))
    const shape = parts.reduce(intersectionOf)
    return schema.nullable === true ? unionOf([shape, NULL]) : shape
  }

  private lowerOwn(schema: Schema): Shape {
    if ('const' in schema) return literalShape(schema.const)
    if ('enum' in schema)
      return isArray(schema.enum) && !gapOf(schema.enum) ? unionOf(schema.enum.map(literalShape)) : ANY
    if (schema.instanceOf !== undefined || schema.typeOf !== undefined)
      return schema.instanceOf === 'Date' ? { kind: 'date' } : ANY
    const types = schema.type === undefined && schema.properties ? ['object'] : typesOf(schema)
    return types.length === 0 || gapOf(schema.type) ? ANY : unionOf(types.map((type) => this.lowerType(type, schema)))
  }

  private lowerType(type: string, schema: Schema): Shape {
    switch (type) {
      case 'string':
        return {
          kind: 'string',
          format: typeof schema.format === 'string' ? schema.format : undefined,
          isPatterned: 'pattern' in schema,
        }
      case 'integer':
        return { kind: 'number' }
      case 'number':
      case 'boolean':
      case 'bigint':
      case 'null':
        return { kind: type }
      case 'undefined':
      case 'void':
        return UNDEFINED
      case 'Date':
        return { kind: 'date' }
      case 'array':
        return this.lowerArray(schema)
      case 'object':
        return this.lowerObject(schema)
      default:
        return ANY
    }
  }

  private lowerArray({ items, prefixItems, additionalItems }: Schema): Shape {
    if (isArray(items) && additionalItems === false)
      return { kind: 'tuple', items: items.map((item) => this.lower(item)) }
    return { kind: 'array', items: lazy(() => (prefixItems ? ANY : this.lower(items))) }
  }

  private lowerObject(schema: Schema): Shape {
    const listed = isPlainObject(schema.properties) ? schema.properties : {}
    const required = isArray(schema.required) ? schema.required : []
    if (schema.required instanceof Unknown || gapOf(required)) return ANY
    const properties = new Map<string, Property>()
    for (const name of keysOf(listed)) {
      const property = listed[name]
      const { fillsDefaults, awaitsDefaults } = this.reading
      const hasDefault = (fillsDefaults ?? awaitsDefaults) && mayHaveDefault(this.references.follow(property))
      const isOptional = hasDefault ? !fillsDefaults : !required.includes(name)
      properties.set(name, { shape: lazy(() => this.lower(property)), isOptional, node: keyOrigin(listed, name) })
    }
    const others = otherValuesOf(schema).filter(Boolean)
    if (others.length === 0 && schema.properties === undefined) others.push(true)
    const rest = others.length > 0 ? lazy(() => unionOf(others.map((other) => this.lower(other)))) : undefined
    const isPartlyUnknown = Boolean(gapOf(listed) ?? gapOf(schema)) || schema.properties instanceof Unknown
    return { kind: 'object', properties, rest, isPartlyUnknown }
  }
}

export function mayHaveDefault(schema: Value): boolean {
  return !isPlainObject(schema) || schema.default !== undefined || gapOf(schema) !== undefined
}
