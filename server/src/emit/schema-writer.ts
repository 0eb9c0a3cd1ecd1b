import { NOT_EVALUATED } from '../contract/constraints'
import { fieldsOf } from '../contract/fields'
import { type Json, type JsonObject, toJson } from '../contract/json'
import { definitionsIn, References, type Registry, splitRef } from '../contract/references'
import {
  alternativesOf,
  declarationOf,
  holdsSchemas,
  isBarePropertyMap,
  isEmptyContent,
  MAP_KEYWORDS,
  ownUnknowns,
  type Schema,
} from '../contract/schema'
import { define, gapOf, isArray, isPlainObject, keysOf, type Value } from '../evaluate/values'
import { isTooLarge, TOO_LARGE } from '../evaluate/values/size'
import { mayHold, Trait } from '../evaluate/values/traits'
import { cachedByIdentity } from '../incremental/cached'
import { unknownSchema } from '../libraries/typebox/markers'
import { parsedFormOf } from '../libraries/wrappers'
import type { Components } from './components'
import type { Dialect } from './dialects'
import { withEnum, withJsonType, withPlainRecord } from './plain-schema'

/** Where a schema stands, for the references inside it. */
interface Place {
  references: References
  registry: Registry
  /** The schemas around it that have an `$id` or definitions, innermost last. */
  enclosing: Schema[]
  /** The component it belongs to. */
  owner?: string
}

const GENERATED_ID = /^T\d+$/
const DEFINITIONS = ['$defs', 'definitions']

/** Writes interpreter schemas in a dialect, and gathers the named ones as components. */
export class SchemaWriter {
  /** `elsewhere` gives the target of a reference that its route does not know. */
  constructor(
    private readonly dialect: Dialect,
    private readonly elsewhere: (ref: string) => Value,
    private readonly components: Pick<Components, 'refer'>,
  ) {}

  /** `root` is the schema that `schema` is a part of. */
  write(schema: Value, registry: Registry, root = schema): JsonObject {
    if (isTooLarge(root)) return { [NOT_EVALUATED]: `the schema ${TOO_LARGE}` }
    const enclosing = root !== schema && isPlainObject(root) ? [root] : []
    return this.nested(schema, { references: new References(root, registry), registry, enclosing })
  }

  writeComponent(schema: Value, name: string, registry: Registry): void {
    if (isPlainObject(schema))
      this.refer(schema, name, { references: new References(schema, registry), registry, enclosing: [] })
  }

  private nested(schema: Value, place: Place): JsonObject {
    const unknown = unknownSchema(schema)
    if (unknown)
      return this.dialect.convert(
        {
          ...(toJson(schema) as JsonObject | undefined),
          [NOT_EVALUATED]: unknown.root.reason,
        },
        schema,
      )
    if (!isPlainObject(schema)) return schema === false ? { not: {} } : {}
    const name = componentNameOf(schema)
    return name === undefined ? this.inline(schema, place) : { $ref: this.refer(schema, name, place) }
  }

  private refer(schema: Schema, name: string, place: Place): string {
    return this.components.refer(schema, name, () => this.inline(schema, { ...place, owner: name }))
  }

  private inline(schema: Schema, outer: Place): JsonObject {
    const opensScope = schema.$id !== undefined || DEFINITIONS.some((keyword) => keyword in schema)
    const place = opensScope ? { ...outer, enclosing: [...outer.enclosing, schema] } : outer
    const written: JsonObject = {}
    for (const keyword of keysOf(schema)) {
      if (DEFINITIONS.includes(keyword)) continue
      const value = holdsSchemas(keyword) ? this.children(schema, keyword, place) : toJson(schema[keyword])
      if (value !== undefined) define(written, keyword, value)
    }
    if (Array.isArray(written.required) && isPlainObject(schema.properties)) {
      const { properties } = schema
      written.required = [...new Set(written.required)].filter((key) => !mayBeAbsent(properties[key as string]))
    }
    if (typeof schema.$ref === 'string') Object.assign(written, { $ref: undefined }, this.reference(schema.$ref, place))
    const unknowns = mayHold(schema, Trait.Opaque) ? ownUnknowns(schema) : []
    const unknown = unknowns.find((part) => !Object.values(schema.properties ?? {}).includes(part))
    if (unknown) written[NOT_EVALUATED] = unknown.root.reason
    return this.dialect.convert(
      withEnum(withPlainRecord(withJsonType(Object.assign(written, this.tagged(schema, place))))),
      schema,
    )
  }

  private children(schema: Schema, keyword: string, place: Place): Json | undefined {
    const value = schema[keyword]
    if (MAP_KEYWORDS.includes(keyword)) {
      return isPlainObject(value)
        ? Object.fromEntries(keysOf(value).map((key) => [key, this.nested(value[key], place)]))
        : undefined
    }
    if (!isArray(value)) return typeof value === 'boolean' || value === undefined ? value : this.nested(value, place)
    if (keyword !== 'anyOf' && keyword !== 'oneOf') return value.map((member) => this.nested(member, place))
    if (tagOf(schema, place.references)) return undefined
    // Neither `undefined` nor a Date that was parsed from text is on the wire.
    const isSent = (member: Value): boolean =>
      !isEmptyContent(member) && !(isPlainObject(member) && member.type === 'Date' && parsedFormOf(schema))
    return value.filter(isSent).map((member) => this.nested(member, place))
  }

  private reference(ref: string, place: Place): JsonObject {
    const { name, steps } = splitRef(ref)
    const nearest = place.enclosing.findLast((schema) => (name === '' ? true : definitionsIn(schema).has(name)))
    const target =
      (nearest && new References(nearest).resolve(ref)) ?? place.references.resolve(ref) ?? this.elsewhere(ref)
    if (!isPlainObject(target)) return { [NOT_EVALUATED]: `the target of the reference \`${ref}\` was not found` }
    const wanted =
      componentNameOf(target) ??
      ([name || place.owner, ...steps.filter((step) => step !== 'properties')].join('_') || 'Self')
    const isOwn = nearest !== undefined || name === ''
    return {
      $ref: this.refer(
        target,
        wanted,
        isOwn ? place : { ...place, references: new References(target, place.registry), enclosing: [target] },
      ),
    }
  }

  /** A union whose members one property tells apart. A discriminator can only name components, so each becomes one. */
  private tagged(schema: Schema, place: Place): JsonObject {
    const tag = tagOf(schema, place.references)
    if (!tag) return { discriminator: undefined }
    const refs = tag.members.map(({ member, value }) => {
      const target = place.references.follow(member) as Schema
      const name =
        componentNameOf(target) ??
        `${place.owner ?? ''}${value.replace(/(?:^|[^a-z\d]+)(.)/gi, (_match, letter: string) => letter.toUpperCase())}`
      return [value, this.refer(target, name || 'Variant', place)] as const
    })
    return {
      oneOf: refs.map(([, $ref]) => ({ $ref })),
      discriminator: { propertyName: tag.name, mapping: Object.fromEntries(refs) },
    }
  }
}

function mayBeAbsent(property: Value): boolean {
  return (
    isPlainObject(property) &&
    (alternativesOf(property) ?? [property]).some((member) => isPlainObject(member) && isEmptyContent(member))
  )
}

/** Its `$id`, else its variable. Plain strings, numbers and references read better in place. */
export const componentNameOf = cachedByIdentity((schema: Schema): string | undefined => {
  const id = typeof schema.$id === 'string' ? schema.$id : undefined
  if (id !== undefined && !GENERATED_ID.test(id))
    return (
      id
        .replace(/(\.json)?#?$/, '')
        .split('/')
        .findLast(Boolean) ?? id
    )
  const isStructured =
    schema.type === 'object' ||
    schema.type === 'array' ||
    ['anyOf', 'oneOf', 'allOf', 'enum'].some((keyword) => keyword in schema)
  const variable =
    isStructured && !parsedFormOf(schema) && !isBarePropertyMap(schema)
      ? declarationOf(schema)?.name.getText()
      : undefined
  return variable ?? (id === undefined ? undefined : 'Recursive')
})

interface Tag {
  name: string
  members: { member: Value; value: string }[]
}

function tagOf(schema: Schema, references: References): Tag | undefined {
  const members = alternativesOf(schema) ?? []
  const isObject = (member: Value): boolean => (references.follow(member) as Schema | undefined)?.type === 'object'
  if (members.length < 2 || gapOf(members) || !members.every(isObject)) return undefined
  const tags = members.map(
    (member) =>
      new Map(
        fieldsOf(member, references).list.flatMap(({ name, schema: field, isRequired }) => {
          const value = isPlainObject(field)
            ? (field.const ?? (isArray(field.enum) && field.enum.length === 1 ? field.enum[0] : undefined))
            : undefined
          return isRequired && typeof value === 'string' ? [[name, value] as const] : []
        }),
      ),
  )
  const name = [...(tags[0]?.keys() ?? [])].find(
    (key) => new Set(tags.flatMap((own) => own.get(key) ?? [])).size === members.length,
  )
  return name === undefined
    ? undefined
    : { name, members: members.map((member, index) => ({ member, value: tags[index]?.get(name) ?? '' })) }
}
