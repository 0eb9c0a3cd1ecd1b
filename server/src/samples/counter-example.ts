import type { Difference, Step } from '../contract/compare'
import { meets } from '../contract/constraints'
import { ANYTHING } from '../contract/exact-algebra'
import type { Json } from '../contract/json'
import type { Shape } from '../contract/shape'
import { firstOf, otherKeyOf, Sampler, take } from './samples'

const MAX_TRIED = 120
const MAX_KEPT = 12

/** Whole values of the source that the target is likely to refuse because of this difference. */
export function* counterExamplesOf(difference: Difference): Iterable<Json> {
  for (const isFull of [false, true]) {
    const sampler = new Sampler(isFull)
    for (const value of take(valuesAtFault(difference, sampler), difference.hasRivals ? MAX_TRIED : MAX_KEPT)) {
      const whole = wrapped(value, difference.via, difference.target, new Sampler(isFull))
      if (whole !== undefined) yield whole
    }
  }
  for (const inner of difference.inner?.slice(0, MAX_KEPT) ?? []) yield* counterExamplesOf(inner)
}

/** `undefined` stands for an absent key. */
function* valuesAtFault(difference: Difference, sampler: Sampler): Iterable<Json | undefined> {
  const { problem, source, target, constraint, members, sourceProperty, via } = difference
  if (problem === 'missing' || problem === 'optional' || problem === 'default') return yield undefined
  if (problem === 'extra') return yield* sampler.values(sourceProperty?.shape() ?? ANYTHING)
  if (problem === 'open') {
    const pattern = typeof via?.key === 'object' ? via.key.pattern : ''
    const others = source.kind === 'object' ? (source.patterned?.get(pattern) ?? source.rest) : undefined
    return yield* sampler.values(others?.() ?? ANYTHING)
  }
  if (constraint?.keyword === 'uniqueItems') return yield* withTwins(source, sampler)
  const refused: Shape = members ? { kind: 'union', members: members.refused } : source
  for (const value of take(sampler.values(refused, target), MAX_TRIED)) {
    const size = value !== null && typeof value === 'object' ? Object.keys(value).length : value
    const isBound = constraint && /^m(in|ax)(Items|Properties)$/.test(constraint.keyword)
    const isMet = constraint && size !== null && (isBound || size === value) && meets(size, constraint)
    if (!isMet) yield value
  }
}

function* withTwins(shape: Shape, sampler: Sampler): Iterable<Json> {
  for (const array of take(sampler.values(shape), MAX_TRIED))
    if (Array.isArray(array) && array.length > 1) yield array.with(-1, array[0] as Json)
}

function wrapped(value: Json | undefined, via: Step | undefined, target: Shape, sampler: Sampler): Json | undefined {
  if (!via) return value
  const { holder, key, outer } = via
  const name = typeof key === 'object' ? keyMatching(key.pattern) : (key ?? otherKeyOf(holder, target))
  if (name === undefined) return undefined
  const whole =
    holder.kind === 'object'
      ? sampler.objectWith(holder, { [name]: value })
      : holder.kind === 'array' && value !== undefined
        ? sampler.arrayWith(holder, name as number, value)
        : undefined
  return whole && wrapped(whole, outer, target, sampler)
}

function keyMatching(pattern: string): string | undefined {
  const keys = new Sampler().values({ kind: 'string', constraints: [{ keyword: 'pattern', value: pattern }] })
  return firstOf(keys) as string | undefined
}
