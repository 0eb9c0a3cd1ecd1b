import { getOrCreate } from '../../../shared/collections'
import { membersOf, type ObjectShape, type Property, type Shape, without } from './shape'

/** A place where the target does not take what the source holds. */
export interface Difference {
  /** `kind`: another kind of value. `missing`: the source lacks a key. `optional`: it may lack it. `extra`: the target lacks it. */
  problem: 'kind' | 'missing' | 'optional' | 'extra'
  /** Property names, with `[]` for an array's items. */
  path: string[]
  /** For a key's problem, the two objects. */
  source: Shape
  target: Shape
  /** The innermost properties on the path. */
  sourceProperty?: Property
  targetProperty?: Property
}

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

interface Place {
  path: string[]
  sourceProperty?: Property
  targetProperty?: Property
}

const PLAIN_KINDS = new Set<Shape['kind']>(['string', 'number', 'boolean', 'null'])
const MAX_DEPTH = 12
const MAX_STEPS = 20_000

/** The one structural comparison behind every mismatch rule. It names the deepest places that differ. */
export function differences(source: Shape, target: Shape, comparison: Comparison): Difference[] {
  if (source.schema && source.schema === target.schema) return []
  return new Comparer(comparison).compare(source, target, { path: [] })
}

export function pathText(path: string[]): string {
  return path.map((step, index) => (index === 0 || step.startsWith('[') ? step : `.${step}`)).join('')
}

class Comparer {
  private readonly open = new Map<object, Set<object>>()
  private steps = 0

  constructor(private readonly comparison: Comparison) {}

  compare(source: Shape, target: Shape, place: Place): Difference[] {
    if (source.kind === 'any' || target.kind === 'any' || place.path.length > MAX_DEPTH || ++this.steps > MAX_STEPS)
      return []
    if (source.schema && source.schema === target.schema) return []
    if (source.kind === target.kind && PLAIN_KINDS.has(source.kind)) return []
    const targets = getOrCreate(this.open, source, () => new Set<object>())
    if (targets.has(target)) return []
    targets.add(target)
    const results = membersOf(source).map((member) => ({ member, found: this.compareMember(member, target, place) }))
    targets.delete(target)
    if (results.every(({ found }) => found.length === 0)) return []

    const fails = ({ found }: { found: Difference[] }): boolean => found.some(({ problem }) => problem !== 'extra')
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
    let best: Difference[] | undefined
    for (const candidate of membersOf(target)) {
      const found = this.compareSingle(source, candidate, place)
      if (found?.length === 0) return found
      if (found && (!best || distance(found) < distance(best))) best = found
    }
    return best ?? [{ problem: 'kind', ...place, source, target }]
  }

  /** `undefined` when the two are not even of one kind. */
  private compareSingle(source: Shape, target: Shape, place: Place): Difference[] | undefined {
    if (source.kind === 'object' && target.kind === 'object') return this.compareObjects(source, target, place)
    const below = (step: string): Place => ({ ...place, path: [...place.path, step] })
    if (source.kind === 'array' && target.kind === 'array')
      return this.compare(source.items(), target.items(), below('[]'))
    if (source.kind === 'tuple' && target.kind === 'array') {
      return source.items.flatMap((item) => this.compare(item, target.items(), below('[]')))
    }
    if (source.kind === 'tuple' && target.kind === 'tuple') {
      if (source.items.length !== target.items.length) return undefined
      return source.items.flatMap((item, index) =>
        this.compare(item, target.items[index] as Shape, below(`[${index}]`)),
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

  private compareObjects(source: ObjectShape, target: ObjectShape, { path }: Place): Difference[] {
    const { demands, reportsExtraKeys } = this.comparison
    const found: Difference[] = []
    for (const [name, targetProperty] of target.properties) {
      const sourceProperty = source.properties.get(name)
      const place = { path: [...path, name], sourceProperty, targetProperty }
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
      const place = { path: [...path, name], sourceProperty }
      if (target.rest) found.push(...this.compare(without(sourceProperty.shape(), 'undefined'), target.rest(), place))
      else if (reportsExtraKeys && without(sourceProperty.shape(), 'undefined').kind !== 'never') {
        found.push({ problem: 'extra', ...place, source, target })
      }
    }
    if (source.rest && target.rest)
      found.push(...this.compare(source.rest(), target.rest(), { path: [...path, '[key]'] }))
    return found
  }
}

/** How far a union's member is from being the intended one. A wrong tag weighs most. */
function distance(found: Difference[]): number {
  const weight = ({ problem, source, target }: Difference): number =>
    problem === 'extra' ? 0.01 : problem === 'kind' && source.kind === 'literal' && target.kind === 'literal' ? 100 : 1
  return found.reduce((sum, difference) => sum + weight(difference), 0)
}
