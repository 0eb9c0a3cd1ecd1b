import { BOUND_KEYWORDS, boundOf, hasEmptyRange, limitOf, rounded, sideOf, stepOf } from './constraints'
import { type Constraint, membersOf, NEVER, type ObjectShape, type Shape } from './shape'

const MAX_LISTED_NUMBERS = 300
const MAX_DEPTH = 3

/**
 * Two or more shapes that together are this one, cut where the members of a union differ. A shape that fits none of
 * those members may still fit the union piece by piece. Only the properties in `keys` are cut.
 */
export function piecesOf(shape: Shape, members: Shape[], keys?: string[], depth = 0): Shape[] | undefined {
  if (shape.kind === 'union') return shape.members
  if (shape.kind === 'boolean')
    return members.some(({ kind }) => kind === 'literal')
      ? [true, false].map((value) => ({ kind: 'literal', value }))
      : undefined
  const alike = members.filter(({ kind }) => kind === shape.kind)
  if (shape.kind === 'object') return piecesOfObject(shape, alike as ObjectShape[], keys, depth)
  if (!shape.constraints) return undefined
  const hasLiterals = shape.kind === 'number' && members.some(({ kind }) => kind === 'literal')
  return piecesAtBound(shape, alike) ?? (hasLiterals ? numbersOf(shape) : undefined)
}

function numbersOf(shape: Shape): Shape[] | undefined {
  const [least, most] = [limitOf(shape, -1).value, limitOf(shape, 1).value]
  const step = least === most ? 1 : stepOf(shape)
  const length = step && Math.round((most - least) / step) + 1
  if (!length || length > MAX_LISTED_NUMBERS) return undefined
  return Array.from({ length }, (_, index) => ({ kind: 'literal', value: rounded(least + index * step) }))
}

function piecesAtBound(shape: Shape, alike: Shape[]): Shape[] | undefined {
  if (!BOUND_KEYWORDS[shape.kind]) return undefined
  for (const bound of alike.flatMap(({ constraints = [] }) => constraints)) {
    const side = sideOf(bound.keyword)
    if (!side) continue
    const opposite = boundOf(bound).isExclusive ? ['minimum', 'maximum'] : ['exclusiveMinimum', 'exclusiveMaximum']
    const beyond: Constraint = { keyword: opposite[side > 0 ? 0 : 1] as string, value: bound.value }
    const pieces = [bound, beyond].map((added): Shape => ({
      ...shape,
      constraints: [...(shape.constraints ?? []), added],
      schema: undefined,
      digest: undefined,
    }))
    if (!pieces.some(hasEmptyRange)) return pieces
  }
  return undefined
}

function piecesOfObject(
  shape: ObjectShape & Shape,
  alike: ObjectShape[],
  keys: string[] | undefined,
  depth: number,
): Shape[] | undefined {
  for (const name of depth < MAX_DEPTH ? (keys ?? shape.properties.keys()) : []) {
    const property = shape.properties.get(name)
    if (!property || property.shape().kind === 'never') continue
    const withValue = (value: Shape, isOptional: boolean): Shape => ({
      ...shape,
      properties: new Map(shape.properties).set(name, { ...property, shape: () => value, isOptional }),
      schema: undefined,
      digest: undefined,
    })
    const others = alike.flatMap(({ properties }) => properties.get(name) ?? [])
    if (property.isOptional && others.some(({ isOptional }) => !isOptional))
      return [withValue(NEVER, true), withValue(property.shape(), false)]
    const wanted = others.flatMap((other) => membersOf(other.shape()))
    const pieces = piecesOf(property.shape(), wanted, undefined, depth + 1)
    if (pieces) return pieces.map((piece) => withValue(piece, property.isOptional))
  }
  return undefined
}
