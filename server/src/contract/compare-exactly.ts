import { below, Comparer, type Difference, isRefusal, type Match, type Place, placeOfKey, valuesAt } from './compare'
import { implies, isSameUnknown, limitOf, NOT_EVALUATED, stepOf, valuesOf } from './constraints'
import { ANYTHING, exactIntersectionOf, haveOtherTags, isAnything, itemAt, overlapIn } from './exact-algebra'
import { canonicalText, type Json } from './json'
import { type ArrayShape, membersOf, type ObjectShape, type Shape } from './shape'

/**
 * Why some value of the source may not be one of the target, for two shapes of `exact-shape.ts`. A key that an open
 * object does not describe counts as absent. With `isText`, values travel as text, as those of a query do.
 */
export function exactDifferences(source: Shape, target: Shape, isText = false): Difference[] {
  return new ExactComparer(isText).compare(source, target, { path: [] })
}

const MAX_DEPTH = 60
const MAX_STEPS = 100_000

const marksOf = (shape: Shape): string[] =>
  membersOf(shape).flatMap((member) => valuesOf(member, NOT_EVALUATED) as string[])

function haveSameUnknowns(a: Shape, b: Shape): boolean {
  const areAmong = (marks: string[], others: string[]): boolean =>
    marks.every((mark) => others.some((other) => isSameUnknown(mark, other)))
  const [marks, others] = [marksOf(a), marksOf(b)]
  return areAmong(marks, others) && areAmong(others, marks)
}

/** Adds to the comparison what only schemas can say: bounds, patterns, closed objects and unknown parts. */
class ExactComparer extends Comparer {
  constructor(private readonly isText: boolean) {
    super({ demands: 'every', reportsExtraKeys: true })
  }

  protected override atFirstSight(source: Shape, target: Shape, place: Place): Difference[] | undefined {
    if (source.kind === 'never' || (source.digest && source.digest() === target.digest?.())) return []
    const unknown: Difference = { problem: 'unknown', ...place, source, target }
    if (place.path.length > MAX_DEPTH || this.steps > MAX_STEPS) return [unknown]
    if (haveSameUnknowns(source, target)) return isAnything(target) ? [] : undefined
    if (source.kind !== 'object' || target.kind !== 'object') return [unknown]
    // The properties that both are known to have can still be compared.
    const common = [...source.properties].flatMap(([name, property]) => {
      const wanted = target.properties.get(name)?.shape()
      return wanted ? this.compare(property.shape(), wanted, placeOfKey(place, name, source, target)) : []
    })
    return [unknown, ...common]
  }

  protected override compareMembers(source: Shape, target: Shape, outer: Place): Difference[] {
    const place = target.kind === 'union' ? { ...outer, isInUnion: true } : outer
    const results = membersOf(source)
      .filter(({ kind }) => !(this.isText && kind === 'null'))
      .map((member) => ({ member, matches: this.nearest(member, candidatesFor(member, source, target), place) }))
    const fits = ([best]: Match[]): boolean => best !== undefined && !best.found.some(isRefusal)
    const fitting = results.filter(({ matches }) => fits(matches))
    const claimed = new Set(results.flatMap(({ matches: [best] }) => (best?.found.length === 0 ? best.candidate : [])))

    const found: Difference[] = []
    const unmatched = results.filter(({ matches }) => {
      const own = fits(matches) ? matches[0] : matches.find(({ candidate }) => !claimed.has(candidate))
      if (!own || (own.found.length > 0 && claimed.has(own.candidate))) return true
      for (const difference of own.found)
        found.push(matches.length > 1 ? { ...difference, hasRivals: true } : difference)
      return false
    })
    for (const problem of ['kind', 'variant'] as const) {
      const own = unmatched.filter(({ matches }) => (problem === 'kind') === (matches.length === 0))
      const members = { refused: own.map(({ member }) => member), taken: fitting.map(({ member }) => member) }
      const inner = own.flatMap(({ matches }) => matches[0]?.found ?? [])
      const hasRivals = own.some(({ matches }) => matches.length > 1) || marksOf(target).length > 0
      // A member that only adds keys to another is as good as that one.
      if (own.some(({ matches }) => !fits(matches)))
        found.push({ problem, ...place, source, target, members, inner, hasRivals })
      else found.push(...inner)
    }
    const twice = membersOf(exactIntersectionOf(source, overlapIn(target)))
    // An object with the keys of two variants is not one that a client sends.
    const isObject = ({ kind }: Shape): boolean => kind === 'object'
    const refused = [
      ...twice.filter((member) => !isObject(member)),
      ...(twice.some(isObject) ? membersOf(source).filter(isObject) : []),
    ]
    if (refused.length > 0)
      found.push({ problem: 'overlap', ...place, source, target, members: { refused, taken: [] } })
    return found
  }

  protected override compareSingle(source: Shape, target: Shape, place: Place): Difference[] | undefined {
    if (source.digest && source.digest() === target.digest?.()) return []
    if (this.isText && target.kind === 'array' && source.kind !== 'array' && limitOf(target, -1).value <= 1) {
      const found = this.compare(source, itemAt(target, 0), place)
      return found.some(({ problem }) => problem === 'kind') ? undefined : found
    }
    const given = this.isText ? readAs(target, source) : this.asOnlyValue(source, target)
    const inside =
      given.kind === 'array' && target.kind === 'array'
        ? this.compareArrays(given, target, place)
        : super.compareSingle(given, target, place)
    const unmet = (inside && target.constraints?.filter((constraint) => !implies(given, constraint))) ?? []
    return inside?.concat(
      unmet.map((constraint) => ({ problem: 'constraint', ...place, source: given, target, constraint })),
    )
  }

  /** A range of one number is that number. */
  private asOnlyValue(source: Shape, target: Shape): Shape {
    if (source.kind !== 'number' || target.kind !== 'literal') return source
    const { value } = limitOf(source, -1)
    return value === limitOf(source, 1).value ? { kind: 'literal', value } : source
  }

  private compareArrays(source: ArrayShape, target: ArrayShape, place: Place): Difference[] {
    const count = Math.max(source.leading?.length ?? 0, target.leading?.length ?? 0)
    const length = Math.min(count + 1, limitOf(source, 1).value, limitOf(target, 1).value)
    const found = Array.from({ length }, (_, index) =>
      this.compare(
        itemAt(source, index),
        itemAt(target, index),
        below(place, index < count ? `[${index}]` : '[]', source, index),
      ),
    ).flat()
    const constraint = { keyword: 'maxItems', value: limitOf(target, 1).value }
    const isTooLong = !valuesOf(target, 'maxItems').includes(constraint.value) && !implies(source, constraint)
    return isTooLong ? [...found, { problem: 'constraint', ...place, source, target, constraint }] : found
  }

  protected override compareObjects(source: ObjectShape, target: ObjectShape, outer: Place): Difference[] {
    const found = super.compareObjects(source, target, outer)
    for (const [name, wanted] of target.properties) {
      const place = placeOfKey(outer, name, source, target)
      const note = (problem: Difference['problem']): number => found.push({ problem, ...place, source, target })
      const [given, others] = [source.properties.get(name), valuesAt(source, name)]
      if (given) {
        const [one, other] = [given, wanted].map(
          ({ defaulted }) => defaulted && canonicalText(defaulted.default as Json),
        )
        if (one !== other) note('default')
        if (given.isDeprecated && !wanted.isDeprecated) note('deprecated')
        continue
      }
      if (source.rest && !wanted.isOptional) note('missing')
      if (others) found.push(...this.compare(others, wanted.shape(), place))
    }
    return found
  }

  protected override compareOtherKeys(source: ObjectShape, target: ObjectShape, place: Place): Difference[] {
    const found: Difference[] = []
    const open: Difference = { problem: 'open', ...place, source, target }
    for (const [pattern, given] of source.patterned ?? []) {
      const wanted = target.patterned?.get(pattern) ?? target.rest
      if (wanted) found.push(...this.compare(given(), wanted(), below(place, '[key]', source, { pattern })))
      else if (target.isClosed) found.push({ ...open, via: { holder: source, key: { pattern }, outer: place.via } })
    }
    if (source.isClosed && !source.patterned) return found
    for (const [pattern, wanted] of target.patterned ?? []) {
      if (source.patterned?.has(pattern)) continue
      const inner = this.compare(source.rest?.() ?? ANYTHING, wanted(), below(place, '[key]', source, { pattern }))
      found.push(...inner.map((difference) => ({ ...difference, hasRivals: true })))
    }
    // A record describes only the keys of its pattern.
    if (source.isClosed || (source.patterned && !source.rest && !target.isClosed)) return found
    if (target.isClosed) found.push({ ...open, via: { holder: source, key: undefined, outer: place.via } })
    else if (target.rest)
      found.push(...this.compare(source.rest?.() ?? ANYTHING, target.rest(), below(place, '[key]', source, undefined)))
    return found
  }
}

/** Where there is a union, a member is held only against those with its own tag. */
function candidatesFor(member: Shape, source: Shape, target: Shape): Shape {
  if (member.kind !== 'object' || (source.kind !== 'union' && target.kind !== 'union')) return target
  const members = membersOf(target).filter((other) => other.kind !== 'object' || !haveOtherTags(member, other))
  return members.length === membersOf(target).length ? target : { kind: 'union', members }
}

/** The source as the target would read its text. */
function readAs(target: Shape, source: Shape): Shape {
  const wanted = target.kind === 'literal' ? typeof target.value : target.kind
  if (source.kind !== 'literal')
    return wanted === 'string' && (source.kind === 'number' || source.kind === 'boolean') ? textOf(source) : source
  const text = String(source.value)
  if (wanted === 'number' && String(Number(text)) === text) return { kind: 'literal', value: Number(text) }
  if (wanted === 'boolean' && /^(true|false)$/.test(text)) return { kind: 'literal', value: text === 'true' }
  return wanted === 'string' ? { kind: 'literal', value: text } : source
}

/** A number or a flag as text. Its format says that not every text of that length is one. */
function textOf(shape: Shape): Shape {
  const ends = shape.kind === 'boolean' ? [false] : [limitOf(shape, -1).value, limitOf(shape, 1).value]
  const isBounded = shape.kind === 'boolean' || (Number.isInteger(stepOf(shape)) && ends.every(Number.isSafeInteger))
  const longest = isBounded ? [{ keyword: 'maxLength', value: Math.max(...ends.map((end) => String(end).length)) }] : []
  const format = { keyword: 'format', value: shape.kind === 'boolean' ? 'boolean' : 'numeric' }
  return { kind: 'string', constraints: [{ keyword: 'minLength', value: 1 }, ...longest, format] }
}
