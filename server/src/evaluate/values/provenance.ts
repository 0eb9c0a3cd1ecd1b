import { ts } from 'ts-morph'
import type { Epoch } from '../run'
import { type ClassValue, isArray, isPlainObject, type PlainObject, type Value } from '.'

/** Where an object came from. */
export interface Provenance {
  node: ts.Node
  epoch: Epoch
  /** The property or element that wrote each key, or a plain literal in which that can be looked up. */
  keys?: Map<PropertyKey, ts.Node> | Literal
  /** The objects it was derived from, which know where the other keys were written. Earlier ones win. */
  sources?: object[]
  /** The top-level variable it was first assigned to. */
  declaration?: ts.VariableDeclaration
  /** The library call that built it. */
  builder?: { name: string; args: Value[] }
  instanceOf?: ClassValue
  /** For one run's copy of another's object, that object. */
  original?: object
  isFrozen?: boolean
  size?: Size
  /** What `traitsOf` found. */
  traits?: number
}

export type Literal = ts.ObjectLiteralExpression | ts.ArrayLiteralExpression

/** How many objects and arrays a value has when it is written out, and how deeply they nest. */
export interface Size {
  parts: number
  levels: number
}

class Adopting {
  constructor(target: object) {
    return target
  }
}

// A private field added to an existing object: no clone or key listing sees it, and it costs less than a WeakMap entry.
class Stamp extends Adopting {
  readonly #provenance: Provenance

  constructor(target: object, provenance: Provenance) {
    super(target)
    this.#provenance = provenance
  }

  static read(target: object): Provenance | undefined {
    return #provenance in target ? target.#provenance : undefined
  }
}

export function stamp<T extends object>(target: T, given: Omit<Provenance, 'size' | 'traits'>): T {
  const { node, epoch, keys, sources, declaration, builder, instanceOf, original, isFrozen } = given
  // With every key in place all of them have one layout, which V8 reads fastest.
  new Stamp(target, {
    node,
    epoch,
    keys,
    sources,
    declaration,
    builder,
    instanceOf,
    original,
    isFrozen,
    size: undefined,
    traits: undefined,
  })
  return target
}

export function provenanceOf(value: Value): Provenance | undefined {
  return typeof value === 'object' && value !== null ? Stamp.read(value) : undefined
}

export function originOf(value: Value): ts.Node | undefined {
  return provenanceOf(value)?.node
}

/** The property, element or assignment that gave the object this key, through spreads and builders. */
export function entryOrigin(object: Value, key: PropertyKey): ts.Node | undefined {
  const own = provenanceOf(object)
  if (!own || !Object.hasOwn(object as object, key)) return undefined
  const direct = writerOf(own, key)
  if (direct || !own.sources) return direct
  const pending = own.sources.toReversed()
  const seen = new Set([object])
  while (pending.length > 0) {
    const candidate = pending.pop()
    const provenance = provenanceOf(candidate)
    if (!provenance || seen.has(candidate) || !Object.hasOwn(candidate as object, key)) continue
    seen.add(candidate)
    const written = writerOf(provenance, key)
    if (written) return written
    pending.push(...(provenance.sources ?? []).toReversed())
  }
  return undefined
}

export function keyOrigin(object: Value, key: PropertyKey): ts.Node | undefined {
  const entry = entryOrigin(object, key)
  return entry && keyNodeOf(entry, object)
}

export function keyNodeOf(entry: ts.Node, object: Value): ts.Node {
  if (ts.isBinaryExpression(entry) && !isArray(object)) return entry.left
  return ts.isObjectLiteralElement(entry) ? (entry.name ?? entry) : entry
}

export function valueOrigin(object: Value, key: PropertyKey): ts.Node | undefined {
  const entry = entryOrigin(object, key)
  return entry && valueNodeOf(entry, object)
}

export function valueNodeOf(entry: ts.Node, object: Value): ts.Node {
  if (ts.isBinaryExpression(entry) && !isArray(object)) return entry.right
  return ts.isPropertyAssignment(entry) ? entry.initializer : entry
}

export function noteEntry(object: object, key: PropertyKey, node: ts.Node): void {
  const provenance = provenanceOf(object)
  if (provenance) writersOf(provenance).set(key, node)
}

function writerOf({ keys }: Provenance, key: PropertyKey): ts.Node | undefined {
  if (!keys || keys instanceof Map) return keys?.get(key)
  if (ts.isArrayLiteralExpression(keys)) return /^\d+$/.test(String(key)) ? keys.elements[Number(key)] : undefined
  const { properties } = keys
  for (let index = properties.length - 1; index >= 0; index--) {
    const property = properties[index]
    if (property && plainKeyOf(property) === key) return property
  }
  return undefined
}

const plainKeyOf = ({ name }: ts.ObjectLiteralElementLike): string => (name as ts.Identifier).text

/** The table of who wrote each key, to be changed. */
export function writersOf(provenance: Provenance): Map<PropertyKey, ts.Node> {
  const { keys } = provenance
  if (keys instanceof Map) return keys
  const entries: [string, ts.Node][] = !keys
    ? []
    : ts.isArrayLiteralExpression(keys)
      ? keys.elements.map((element, index) => [String(index), element])
      : keys.properties.map((property) => [plainKeyOf(property), property])
  return (provenance.keys = new Map(entries))
}

/** Gives the new objects in a built-in's result their provenance. */
export function adopt<T>(value: T, node: ts.Node, epoch: Epoch, sources?: object[]): T {
  if (typeof value !== 'object' || value === null || provenanceOf(value)) return value
  stamp(value, { node, epoch, sources })
  if (isArray(value) || isPlainObject(value)) {
    for (const key of Object.keys(value)) {
      const nested = sources?.map((source) => (source as PlainObject)[key]).filter((inner) => provenanceOf(inner))
      adopt((value as PlainObject)[key], node, epoch, nested as object[] | undefined)
    }
  }
  return value
}
