import { limitOf, meets, sideOf, valuesOf } from '../contract/constraints'
import { ANYTHING, itemAt } from '../contract/exact-algebra'
import { canonicalText, type Json, type JsonObject } from '../contract/json'
import { type ArrayShape, membersOf, type ObjectShape, type Shape } from '../contract/shape'
import { numbersFor, stringsFor } from './scalars'

/**
 * Makes up values for the shapes of `exact-shape.ts`, the same ones each time. They meet every keyword that a shape
 * can decide, so one with `not`, `if` or an overlapping `oneOf` may still refuse some. An unknown part has none.
 */

const MAX_ITEMS = 2000
const MAX_OPTIONAL_DEPTH = 4
const MAX_OPTIONAL_PROPERTIES = 25
const MAX_STEPS = 20_000
const MAX_DEPTH = 40

export function firstOf<T>(items: Iterable<T>): T | undefined {
  for (const item of items) return item
  return undefined
}

export function* take<T>(items: Iterable<T>, count: number): Iterable<T> {
  let left = count
  for (const item of items) {
    if (left-- <= 0) return
    yield item
  }
}

export class Sampler {
  private readonly open: Shape[] = []
  private steps = 0

  /** With `isFull`, objects have their optional properties too, and a schema's own example is taken on trust. */
  constructor(private readonly isFull = false) {}

  /** The most natural value: the schema's own example or default, if it has one. */
  typical(shape: Shape): Json | undefined {
    if (this.open.includes(shape) || this.open.length > MAX_DEPTH || ++this.steps > MAX_STEPS) return undefined
    const { examples } = shape.schema ?? {}
    if (this.isFull && Array.isArray(examples)) return examples[0] as Json
    this.open.push(shape)
    const value = firstOf(this.values(shape))
    this.open.pop()
    return value
  }

  /** Many different values. Some lie just past the bounds of `other`, where the shape allows that. */
  *values(shape: Shape, other?: Shape): Iterable<Json> {
    const near = membersOf(other ?? ANYTHING)
      .flatMap((member) => [
        ...(member.constraints ?? []).filter(({ keyword }) => sideOf(keyword)).map(({ value }) => value),
        member.kind === 'literal' ? member.value : member.kind === 'array' && member.leading?.length,
      ])
      .filter((value) => typeof value === 'number')
    const seen = new Set<string>()
    const members = membersOf(shape).toSorted((a, b) => Number(a.kind === 'null') - Number(b.kind === 'null'))
    const { examples, default: fallback } = shape.schema ?? {}
    const stated = [...(Array.isArray(examples) ? (examples as Json[]) : []), fallback as Json | undefined]
    yield* stated.filter((value) => members.some((member) => isScalarOf(member, value))) as Json[]
    // In turns, so that each member of a union comes early.
    const sources = new Set(members.map((member) => this.ofMember(member, near)[Symbol.iterator]()))
    while (sources.size > 0)
      for (const source of sources) {
        const next = source.next()
        if (next.done) sources.delete(source)
        else if (seen.size < seen.add(canonicalText(next.value)).size) yield next.value
      }
  }

  private *ofMember(shape: Shape, near: number[]): Iterable<Json> {
    if (shape.kind === 'literal') yield shape.value
    else if (shape.kind === 'null') yield null
    else if (shape.kind === 'boolean') yield* [true, false]
    else if (shape.kind === 'array') yield* this.arrays(shape, near)
    else if (shape.kind === 'object') yield* this.objects(shape, near)
    else if (shape.kind === 'number' || shape.kind === 'string')
      for (const value of (shape.kind === 'number' ? numbersFor : stringsFor)(shape, near))
        if (isScalarOf(shape, value)) yield value
  }

  private *arrays(shape: ArrayShape, near: number[]): Iterable<Json> {
    const [least, most] = [limitOf(shape, -1).value, limitOf(shape, 1).value]
    const natural = Math.max(least, shape.leading?.length ?? 0, this.open.length > MAX_OPTIONAL_DEPTH ? 0 : 1)
    const lengths = [Math.min(natural, most), least, ...near.flatMap((bound) => [bound + 1, bound - 1]), natural + 1]
    for (const length of lengths) {
      const array = length >= least && length <= most ? this.array(shape, length) : undefined
      if (array) yield array
    }
    if (most > 0) for (const first of this.variations(itemAt(shape, 0))) yield* defined(this.arrayWith(shape, 0, first))
  }

  /** A value of the array with this item. */
  arrayWith(shape: ArrayShape, index: number, item: Json): Json[] | undefined {
    return this.array(shape, Math.max(index + 1, limitOf(shape, -1).value), [index, item])
  }

  private array(shape: ArrayShape, length: number, given?: [number, Json]): Json[] | undefined {
    if (length > MAX_ITEMS) return undefined
    const isUnique = valuesOf(shape, 'uniqueItems').length > 0
    const used = new Set(given ? [canonicalText(given[1])] : [])
    const items: Json[] = []
    for (let index = 0; index < length; index++) {
      let item = index === given?.[0] ? given[1] : this.typical(itemAt(shape, index))
      if (isUnique && index !== given?.[0] && item !== undefined) {
        item = undefined
        for (const candidate of this.variations(itemAt(shape, index)))
          if (used.size < used.add(canonicalText(candidate)).size && (item = candidate) !== undefined) break
      }
      if (item === undefined) return undefined
      items.push(item)
    }
    return items
  }

  private *objects(shape: ObjectShape, near: number[]): Iterable<Json> {
    const object = this.objectWith(shape, {})
    if (!object) return
    yield object
    for (const count of near) yield* defined(this.objectWith(shape, {}, count + 1))
    for (const [name, property] of shape.properties)
      for (const value of this.variations(property.shape())) yield { ...object, [name]: value }
    if (!shape.isClosed && shape.properties.size === 0)
      for (const value of this.variations(shape.rest?.() ?? ANYTHING)) yield { ...object, [otherKeyOf(shape)]: value }
  }

  /** A value of the object with these properties, and without those that are `undefined` there. */
  objectWith(shape: ObjectShape, given: JsonObject, count = 0): JsonObject | undefined {
    const [least, most] = [Math.max(count, ...(valuesOf(shape, 'minProperties') as number[])), limitOf(shape, 1).value]
    const entries = new Map(Object.entries(given))
    const size = (): number => [...entries.values()].filter((value) => value !== undefined).length
    const properties = [...shape.properties].filter(([name]) => !entries.has(name))
    for (const [name, property] of properties.filter(([, { isOptional }]) => !isOptional)) {
      const value = this.typical(property.shape())
      if (value === undefined) return undefined
      entries.set(name, value)
    }
    const isFull = this.isFull && this.open.length <= MAX_OPTIONAL_DEPTH
    const wanted = Math.min(most, Math.max(least, isFull ? MAX_OPTIONAL_PROPERTIES : 0))
    for (const [name, property] of properties)
      if (property.isOptional && size() < wanted) entries.set(name, this.typical(property.shape()))
    const showsRest = isFull && shape.rest !== undefined && size() === 0
    const missing = shape.isClosed ? 0 : Math.min(Math.max(least, Number(showsRest)), most, MAX_ITEMS) - size()
    for (let number = 1; number <= missing; number++)
      entries.set(`${otherKeyOf(shape)}${number}`, this.typical(shape.rest?.() ?? ANYTHING))
    if (size() < least || size() > most) return undefined
    const names = new Set([...shape.properties.keys(), ...entries.keys()])
    return Object.fromEntries(
      [...names].map((name) => [name, entries.get(name)] as const).filter(([, value]) => value !== undefined),
    )
  }

  /** Other values of a part, which must end where the shape contains itself. */
  private *variations(shape: Shape): Iterable<Json> {
    if (this.open.includes(shape) || this.open.length > MAX_OPTIONAL_DEPTH) return
    const values = this.values(shape)[Symbol.iterator]()
    while (++this.steps < MAX_STEPS) {
      this.open.push(shape)
      const next = values.next()
      this.open.pop()
      if (next.done) return
      yield next.value
    }
  }
}

const defined = <T>(value: T | undefined): T[] => (value === undefined ? [] : [value])

/** A key that none of the objects lists. */
export function otherKeyOf(...shapes: Shape[]): string {
  const isListed = (key: string): boolean =>
    shapes.some((shape) => shape.kind === 'object' && shape.properties.has(key))
  let key = 'other'
  while (isListed(key)) key += '_'
  return key
}

function isScalarOf(shape: Shape, value: Json | undefined): boolean {
  if (value === undefined || typeof value === 'object') return false
  const isOfKind = shape.kind === 'literal' ? shape.value === value : shape.kind === typeof value
  return isOfKind && (shape.constraints ?? []).every((constraint) => meets(value, constraint) !== false)
}
