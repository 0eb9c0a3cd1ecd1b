import { lazy } from '../incremental/cached'
import { hasEmptyRange, meets, NOT_EVALUATED } from './constraints'
import { type ArrayShape, membersOf, NEVER, NULL, type ObjectShape, type Shape } from './shape'

/** Unions and intersections that lose nothing, for the shapes of `exact-shape.ts`. */

export const ANYTHING: Shape = {
  kind: 'union',
  members: [
    { kind: 'string' },
    { kind: 'number' },
    { kind: 'boolean' },
    NULL,
    { kind: 'object', properties: new Map() },
    { kind: 'array', items: () => ANYTHING },
  ],
}

export const isAnything = (shape: Shape): boolean => membersOf(shape) === membersOf(ANYTHING)

const MAX_MEMBERS = 5000

const isExclusive = (shape: Shape): boolean => shape.kind === 'union' && shape.isExclusive === true

/** With `isOneOf`, a value that fits two members may be refused. */
export function exactUnionOf(shapes: Shape[], isOneOf = false): Shape {
  if (shapes.some(isAnything) && (!isOneOf || shapes.length === 1)) return ANYTHING
  const all = shapes.flatMap(membersOf).filter((member) => !isEmpty(member))
  const mayRefuse = isOneOf || shapes.some(isExclusive)
  const members = mayRefuse ? all : [...new Set(all)]
  return members.length > 1 ? { kind: 'union', members, isExclusive: mayRefuse } : (members[0] ?? NEVER)
}

/** The values that fit two members of a `oneOf`. */
export function overlapIn(shape: Shape): Shape {
  const members = isExclusive(shape) ? membersOf(shape) : []
  const mayMeet = (a: Shape, b: Shape): boolean => a.kind !== 'object' || b.kind !== 'object' || !haveOtherTags(a, b)
  return exactUnionOf(
    members.flatMap((one, index) =>
      members.slice(index + 1).flatMap((other) => (mayMeet(one, other) ? membersOf(meetOf(one, other)) : [])),
    ),
  )
}

/** Arrays are left out, as their items may still be being lowered. */
function isEmpty(shape: Shape): boolean {
  return (shape.kind === 'number' || shape.kind === 'string') && hasEmptyRange(shape)
}

export function exactIntersectionOf(a: Shape, b: Shape): Shape {
  if (isAnything(a) || isAnything(b)) return isAnything(a) ? b : a
  const members: Shape[] = []
  for (const one of membersOf(a)) {
    for (const other of membersOf(b)) members.push(...membersOf(meetOf(one, other)))
    if (members.length > MAX_MEMBERS)
      return { kind: 'any', constraints: [{ keyword: NOT_EVALUATED, value: 'it has too many variants' }] }
  }
  return exactUnionOf(members, isExclusive(a) || isExclusive(b))
}

const kindOf = (shape: Shape): string => (shape.kind === 'literal' ? typeof shape.value : shape.kind)

function meetOf(a: Shape, b: Shape): Shape {
  if (a.kind !== 'any' && b.kind !== 'any' && kindOf(a) !== kindOf(b)) return NEVER
  if (a.kind === 'literal' && b.kind === 'literal' && a.value !== b.value) return NEVER
  const constraints = [...(a.constraints ?? []), ...(b.constraints ?? [])]
  const common = { constraints, schema: b.schema ?? a.schema, digest: undefined }
  if (a.kind === 'object' && b.kind === 'object') return { ...meetOfObjects(a, b), ...common }
  if (a.kind === 'array' && b.kind === 'array') return { ...meetOfArrays(a, b), ...common }
  const narrower = a.kind === 'any' || b.kind === 'literal' ? b : a
  if (narrower.kind !== 'literal') return { ...narrower, ...common }
  const verdicts = constraints.map((constraint) => meets(narrower.value, constraint))
  if (verdicts.includes(false)) return NEVER
  return { ...narrower, ...common, constraints: constraints.filter((_, index) => verdicts[index] === undefined) }
}

export const itemAt = ({ leading, items }: ArrayShape, index: number): Shape => leading?.[index] ?? items()

type Lazy = () => Shape

function both(a: Lazy, b: Lazy | undefined): Lazy {
  return b ? lazy(() => exactIntersectionOf(a(), b())) : a
}

function meetOfArrays(a: ArrayShape, b: ArrayShape): ArrayShape {
  const length = Math.max(a.leading?.length ?? 0, b.leading?.length ?? 0)
  const leading = Array.from({ length }, (_, index) => exactIntersectionOf(itemAt(a, index), itemAt(b, index)))
  return { kind: 'array', items: both(a.items, b.items), leading }
}

/** A closed member does not refuse the other's properties. Strictly it would, but then no value could pass. */
function meetOfObjects(a: ObjectShape, b: ObjectShape): ObjectShape {
  const properties: ObjectShape['properties'] = new Map()
  for (const [name, first] of a.properties) {
    const second = b.properties.get(name)
    properties.set(name, {
      shape: both(first.shape, second?.shape ?? b.rest),
      isOptional: first.isOptional && (second?.isOptional ?? true),
      owner: second?.owner ?? first.owner,
      defaulted: first.defaulted ?? second?.defaulted,
      isDeprecated: first.isDeprecated || second?.isDeprecated,
    })
  }
  for (const [name, second] of b.properties)
    if (!properties.has(name)) properties.set(name, { ...second, shape: both(second.shape, a.rest) })
  const patterned = new Map(a.patterned)
  for (const [pattern, shape] of b.patterned ?? []) patterned.set(pattern, both(shape, patterned.get(pattern)))
  const isClosed = a.isClosed || b.isClosed
  const rest = isClosed ? undefined : a.rest ? both(a.rest, b.rest) : b.rest
  return { kind: 'object', properties, rest, isClosed, patterned: patterned.size > 0 ? patterned : undefined }
}

/** Whether a required literal tells the two apart, so that they are different variants and not versions of one. */
export function haveOtherTags(source: ObjectShape, target: ObjectShape): boolean {
  return [...source.properties].some(([name, { shape, isOptional }]) => {
    const [tag, other] = [shape(), target.properties.get(name)?.shape()]
    return !isOptional && tag.kind === 'literal' && other?.kind === 'literal' && tag.value !== other.value
  })
}
