import { getOrCreate } from '../../../shared/collections'
import { meets } from './constraints'
import { type Constraint, membersOf, type ObjectShape, type Property, type Shape, without } from './shape'
import { piecesOf } from './split'

export interface Place {
  /** Property names, with `[]` for an array's items. */
  path: string[]
  /** The innermost properties on the path. */
  sourceProperty?: Property
  targetProperty?: Property
  via?: Step
  /** For a property, the place of its object. */
  outerPlace?: Place
  /** Whether the target is a union somewhere on the path. */
  isInUnion?: boolean
}

/** How a value of the source gets to a place: under this key of this object or array. */
export interface Step {
  holder: Shape
  /** A pattern stands for a key that matches it, and `undefined` for any key that the object does not describe. */
  key: string | number | { pattern: string } | undefined
  outer?: Step
}

/** A place where the target does not take what the source holds. */
export interface Difference<Problem = PlainProblem | ExactProblem> extends Place {
  problem: Problem
  /** For a key's problem, the two objects. */
  source: Shape
  target: Shape
  /** The one of the target that a value may fail. */
  constraint?: Constraint
  /** For a `kind` or a `variant`: the members of the source that do not fit, and those that do. */
  members?: { refused: Shape[]; taken: Shape[] }
  /** For a `variant`, why its nearest members refuse it. */
  inner?: Difference[]
  /** The target's other members may take what the nearest one refuses. */
  hasRivals?: boolean
}

/** `kind`: another kind of value. `missing`: the source lacks a key. `optional`: it may lack it. `extra`: the target lacks it. */
export type PlainProblem = 'kind' | 'missing' | 'optional' | 'extra'

/**
 * What only an exact comparison finds. `constraint`: a bound, pattern or the like. `variant`: a member of a union has
 * no counterpart. `open`: only the target refuses other keys. `overlap`: a `oneOf` may refuse a value that fits twice.
 */
type ExactProblem = 'constraint' | 'variant' | 'open' | 'overlap' | 'unknown' | 'default' | 'deprecated'

export interface Comparison {
  /**
   * `every`: the target must take each value of the source. `some`: a source that may fit passes, except that a `null`
   * which the target refuses is still reported.
   */
  demands: 'every' | 'some'
  reportsExtraKeys?: boolean
  /** Whether a `Date` stands for the string it is sent as. */
  datesAreStrings?: boolean
}

const PLAIN_KINDS = new Set<Shape['kind']>(['string', 'number', 'boolean', 'null'])
const MAX_DEPTH = 12
const MAX_STEPS = 20_000

/** The one structural comparison, behind the mismatch rules and `diff`. It names the deepest places that differ. */
export function differences(source: Shape, target: Shape, comparison: Comparison): Difference<PlainProblem>[] {
  if (source.schema && source.schema === target.schema) return []
  return new Comparer(comparison).compare(source, target, { path: [] }) as Difference<PlainProblem>[]
}

export function pathText(path: string[]): string {
  return path.map((step, index) => (index === 0 || step.startsWith('[') ? step : `.${step}`)).join('')
}

export function below(place: Place, step: string, holder: Shape, key: Step['key']): Place {
  return { ...place, path: [...place.path, step], via: { holder, key, outer: place.via } }
}

/** Whether a value can fail by it. The rest only tell of a change. */
export function isRefusal({ problem, target }: Difference): boolean {
  if (problem === 'extra') return target.kind === 'object' && target.isClosed === true
  return problem !== 'default' && problem !== 'deprecated' && problem !== 'overlap'
}

export class Comparer {
  private readonly open = new Map<object, Set<object>>()
  protected steps = 0

  constructor(private readonly comparison: Comparison) {}

  compare(source: Shape, target: Shape, place: Place): Difference[] {
    this.steps++
    const settled = this.atFirstSight(source, target, place)
    if (settled) return settled
    const targets = getOrCreate(this.open, source, () => new Set<object>())
    if (targets.has(target)) return []
    targets.add(target)
    const found = this.compareMembers(source, target, place)
    targets.delete(target)
    return found
  }

  /** The answer, where it takes no look inside. */
  protected atFirstSight(source: Shape, target: Shape, { path }: Place): Difference[] | undefined {
    if (source.kind === 'any' || target.kind === 'any' || path.length > MAX_DEPTH || this.steps > MAX_STEPS) return []
    if (source.schema && source.schema === target.schema) return []
    return source.kind === target.kind && PLAIN_KINDS.has(source.kind) ? [] : undefined
  }

  protected compareMembers(source: Shape, target: Shape, place: Place): Difference[] {
    const results = membersOf(source).map((member) => ({ member, found: this.compareMember(member, target, place) }))
    if (results.every(({ found }) => found.length === 0)) return []

    const fails = ({ found }: { found: Difference[] }): boolean => found.some(isRefusal)
    const values = results.filter(({ member }) => member.kind !== 'null' && member.kind !== 'undefined')
    const isForgiven = this.comparison.demands === 'some' && !values.every(fails)
    const counted = results.filter((result) => !isForgiven || result.member.kind === 'null' || !fails(result))
    const found = counted.flatMap((result) => result.found)
    const isHere = ({ problem, path }: Difference): boolean => problem === 'kind' && path.length === place.path.length
    if (found.some(isHere)) return [{ problem: 'kind', ...place, source, target }]
    return [
      ...new Map(found.map((difference) => [`${difference.problem} ${difference.path.join()}`, difference])).values(),
    ]
  }

  private compareMember(source: Shape, target: Shape, place: Place): Difference[] {
    if (source.kind === 'undefined' && this.comparison.demands === 'some') return []
    return this.nearest(source, target, place)[0]?.found ?? [{ problem: 'kind', ...place, source, target }]
  }

  /** The target's members that are of the source's kind, the nearest first. Once the source fits, there are no more. */
  protected nearest(source: Shape, target: Shape, place: Place): Match[] {
    const matches: Match[] = []
    for (const candidate of membersOf(target)) {
      const found = this.compareSingle(source, candidate, place)
      if (found?.length === 0) return [{ candidate, found }]
      if (found) matches.push({ candidate, found })
    }
    matches.sort((a, b) => distance(a.found) - distance(b.found))
    const isRefused = matches.every(({ found }) => found.some(isRefusal))
    const mayCut = isRefused && target.kind === 'union' && this.comparison.demands === 'every'
    return mayCut && this.fitsInPieces(source, target, place, matches) ? [{ candidate: target, found: [] }] : matches
  }

  /** As `{ a: 1 | 2 }` fits `{ a: 1 } | { a: 2 }`. */
  private fitsInPieces(source: Shape, target: Shape, place: Place, matches: Match[]): boolean {
    if (matches.length === 1 && source.kind === 'object') return false
    const keys = matches.flatMap(({ found }) => found.flatMap(({ path }) => path[place.path.length] ?? []))
    const pieces = this.steps > MAX_STEPS ? undefined : piecesOf(source, membersOf(target), keys)
    return pieces?.every((piece) => !this.compare(piece, target, place).some(isRefusal)) ?? false
  }

  /** `undefined` when the two are not even of one kind. */
  protected compareSingle(source: Shape, target: Shape, place: Place): Difference[] | undefined {
    if (source.kind === 'object' && target.kind === 'object') return this.compareObjects(source, target, place)
    if (source.kind === 'array' && target.kind === 'array')
      return this.compare(source.items(), target.items(), below(place, '[]', source, 0))
    if (source.kind === 'tuple' && target.kind === 'array')
      return source.items.flatMap((item, index) =>
        this.compare(item, target.items(), below(place, '[]', source, index)),
      )
    if (source.kind === 'tuple' && target.kind === 'tuple') {
      if (source.items.length !== target.items.length) return undefined
      return source.items.flatMap((item, index) =>
        this.compare(item, target.items[index] as Shape, below(place, `[${index}]`, source, index)),
      )
    }
    return this.acceptsScalar(source, target) ? [] : undefined
  }

  private acceptsScalar(source: Shape, target: Shape): boolean {
    const mayFit = this.comparison.demands === 'some'
    if (source.kind === 'literal')
      return target.kind === 'literal' ? source.value === target.value : typeof source.value === target.kind
    if (target.kind === 'literal')
      return (
        typeof target.value === source.kind && (mayFit || (source.kind === 'string' && source.isPatterned === true))
      )
    if (source.kind === 'array' && target.kind === 'tuple') return mayFit
    if (this.comparison.datesAreStrings && (source.kind === 'date' || target.kind === 'date')) {
      const other = source.kind === 'date' ? target : source
      if (mayFit || (other.kind === 'string' && other.format?.startsWith('date'))) return true
    }
    if (mayFit && source.kind === 'bigint')
      return target.kind === 'number' || target.kind === 'string' || target.kind === 'bigint'
    return source.kind === target.kind
  }

  protected compareObjects(source: ObjectShape, target: ObjectShape, outer: Place): Difference[] {
    const { demands, reportsExtraKeys } = this.comparison
    const found: Difference[] = []
    for (const [name, targetProperty] of target.properties) {
      const sourceProperty = source.properties.get(name)
      const place = placeOfKey(outer, name, source, target)
      const wanted = targetProperty.shape()
      const takesAbsence = membersOf(wanted).some(({ kind }) => kind === 'undefined' || kind === 'any')
      const isNeeded = !targetProperty.isOptional && !takesAbsence
      if (!sourceProperty) {
        if (isNeeded && !source.isPartlyUnknown && !source.rest)
          found.push({ problem: 'missing', ...place, source, target })
        continue
      }
      const given = sourceProperty.shape()
      const mayBeAbsent = sourceProperty.isOptional || membersOf(given).some(({ kind }) => kind === 'undefined')
      if (isNeeded && mayBeAbsent && demands === 'every' && given.kind !== 'any')
        found.push({ problem: 'optional', ...place, source, target })
      found.push(...this.compare(without(given, 'undefined'), without(wanted, 'undefined'), place))
    }
    for (const [name, sourceProperty] of source.properties) {
      if (target.properties.has(name) || target.isPartlyUnknown) continue
      const place = placeOfKey(outer, name, source, target)
      const others = valuesAt(target, name)
      if (others) found.push(...this.compare(without(sourceProperty.shape(), 'undefined'), others, place))
      else if (reportsExtraKeys && without(sourceProperty.shape(), 'undefined').kind !== 'never') {
        found.push({ problem: 'extra', ...place, source, target })
      }
    }
    return [...found, ...this.compareOtherKeys(source, target, outer)]
  }

  protected compareOtherKeys(source: ObjectShape, target: ObjectShape, { path }: Place): Difference[] {
    return source.rest && target.rest ? this.compare(source.rest(), target.rest(), { path: [...path, '[key]'] }) : []
  }
}

export interface Match {
  candidate: Shape
  found: Difference[]
}

export function placeOfKey(outer: Place, name: string, source: ObjectShape, target: ObjectShape): Place {
  const [sourceProperty, targetProperty] = [source.properties.get(name), target.properties.get(name)]
  return { ...below(outer, name, source, name), sourceProperty, targetProperty, outerPlace: outer }
}

/** What the object says about a key that it does not list. */
export function valuesAt({ patterned, rest }: ObjectShape, name: string): Shape | undefined {
  for (const [value, shape] of patterned ?? []) if (meets(name, { keyword: 'pattern', value })) return shape()
  return rest?.()
}

/** How far a union's member is from being the intended one. A wrong tag weighs most. */
function distance(found: Difference[]): number {
  const isTag = ({ problem, source, target }: Difference): boolean =>
    problem === 'kind' && source.kind === 'literal' && target.kind === 'literal'
  const weight = (difference: Difference): number => (isTag(difference) ? 100 : isRefusal(difference) ? 1 : 0.01)
  return found.reduce((sum, difference) => sum + weight(difference), 0)
}
