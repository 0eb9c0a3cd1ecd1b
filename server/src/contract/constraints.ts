import { fullFormats } from 'ajv-formats/dist/formats'
import { matches } from '../workspace/time-limit'
import type { Constraint, Shape } from './shape'

/** What bounds, patterns and formats say about a shape's values. */

/** Marks a part of a schema whose content is not known. Its value says why. */
export const NOT_EVALUATED = 'x-not-evaluated'

/** 1 for an upper bound, -1 for a lower one. */
export type Side = 1 | -1

/** By kind, the keywords for its least and its greatest value, length or count. */
export const BOUND_KEYWORDS: Partial<Record<Shape['kind'], [string, string]>> = {
  number: ['minimum', 'maximum'],
  string: ['minLength', 'maxLength'],
  array: ['minItems', 'maxItems'],
  object: ['minProperties', 'maxProperties'],
}

export function sideOf(keyword: string): Side | undefined {
  const [, side] = /^(?:exclusive)?(min|max)(?:imum|Length|Items|Properties)$/i.exec(keyword) ?? []
  return side === undefined ? undefined : side.toLowerCase() === 'max' ? 1 : -1
}

export interface Bound {
  value: number
  isExclusive: boolean
}

export const boundOf = ({ keyword, value }: Constraint): Bound => ({
  value: value as number,
  isExclusive: keyword.startsWith('exclusive'),
})

/** Whether all that is within `inner` is within `outer`. */
function isWithin(inner: Bound, outer: Bound, side: Side): boolean {
  return inner.value === outer.value ? inner.isExclusive || !outer.isExclusive : (outer.value - inner.value) * side > 0
}

export function valuesOf({ constraints = [] }: Shape, keyword: string): unknown[] {
  return constraints.filter((constraint) => constraint.keyword === keyword).map(({ value }) => value)
}

function isMultiple(value: number, step: number): boolean {
  return Math.abs(value / step - Math.round(value / step)) < 1e-9
}

/** Every value of the number, or every length or count, is a multiple of this. */
export function stepOf(shape: Shape): number | undefined {
  if (shape.kind !== 'number') return 1
  const steps = [...(valuesOf(shape, 'multipleOf') as number[]), ...valuesOf(shape, 'type').map(() => 1)]
  return steps.reduce<number | undefined>((common, step) => {
    const times = Array.from({ length: 100 }, (_, index) => index + 1).find((n) =>
      isMultiple(n * (common ?? step), step),
    )
    return (times ?? 1) * (common ?? step)
  }, undefined)
}

/** What the structure allows when no keyword says less. */
function naturalLimitOf(shape: Shape, side: Side): number {
  if (shape.kind === 'object') {
    const properties = [...shape.properties.values()]
    if (side < 0) return properties.filter(({ isOptional }) => !isOptional).length
    return shape.isClosed && !shape.patterned ? properties.length : Infinity
  }
  if (shape.kind === 'array' && side > 0 && shape.items().kind === 'never') return shape.leading?.length ?? 0
  return side > 0 || shape.kind === 'number' ? side * Infinity : 0
}

/** The furthest value, length or count that the shape allows on one side. */
export function limitOf(shape: Shape, side: Side): Bound {
  const tightest = (shape.constraints ?? [])
    .filter(({ keyword }) => sideOf(keyword) === side)
    .map(boundOf)
    .reduce((best, bound) => (isWithin(bound, best, side) ? bound : best), {
      value: naturalLimitOf(shape, side),
      isExclusive: false,
    })
  const step = stepOf(shape)
  if (step === undefined || !Number.isFinite(tightest.value)) return tightest
  const { value, isExclusive } = tightest
  if (isMultiple(value, step)) return { value: isExclusive ? rounded(value - side * step) : value, isExclusive: false }
  return { value: rounded(side * Math.floor((side * value) / step) * step), isExclusive: false }
}

/** Without the noise that arithmetic leaves in a decimal fraction. */
export const rounded = (value: number): number => (Number.isInteger(value) ? value + 0 : Number(value.toPrecision(15)))

export function hasEmptyRange(shape: Shape): boolean {
  const [least, most] = [limitOf(shape, -1), limitOf(shape, 1)]
  return least.value > most.value || (least.value === most.value && (least.isExclusive || most.isExclusive))
}

/** As Ajv reads a pattern, or else as JavaScript does. */
export function regExpOf(pattern: string): RegExp | undefined {
  for (const flags of ['u', ''])
    try {
      return new RegExp(pattern, flags)
    } catch {
      continue
    }
  return undefined
}

type FormatTest = RegExp | ((text: string) => boolean)

function hasFormat(text: string, name: string): boolean | undefined {
  const format = Object.hasOwn(fullFormats, name) ? fullFormats[name as keyof typeof fullFormats] : undefined
  const test = (typeof format === 'object' && 'validate' in format ? format.validate : format) as FormatTest | undefined
  return test instanceof RegExp ? matches(test, text) : typeof test === 'function' ? test(text) : undefined
}

/** `undefined` when that cannot be told. A keyword for another kind of value is met. */
export function meets(given: string | number | boolean, constraint: Constraint): boolean | undefined {
  const { keyword, value } = constraint
  const side = sideOf(keyword)
  if (side) {
    const size = typeof given === 'string' ? [...given].length : Number(given)
    return isWithin({ value: size, isExclusive: false }, boundOf(constraint), side)
  }
  if (keyword === 'type') return Number.isInteger(given)
  if (keyword === 'multipleOf') return isMultiple(given as number, value as number)
  if (keyword === 'format') return hasFormat(given as string, value as string)
  const pattern = keyword === 'pattern' ? regExpOf(value as string) : undefined
  return pattern && matches(pattern, given as string)
}

/** Whether every value of the shape is sure to meet the constraint. */
export function implies(shape: Shape, constraint: Constraint): boolean {
  const { keyword, value } = constraint
  if (keyword === NOT_EVALUATED || valuesOf(shape, keyword).includes(value)) return true
  if (shape.kind === 'literal') return meets(shape.value, constraint) === true
  const side = sideOf(keyword)
  if (side) return isWithin(limitOf(shape, side), boundOf(constraint), side)
  if (keyword === 'uniqueItems') return limitOf(shape, 1).value <= 1
  if (keyword !== 'type' && keyword !== 'multipleOf') return false
  const [least, most] = [limitOf(shape, -1).value, limitOf(shape, 1).value]
  const step = least === most ? least : stepOf(shape)
  return step !== undefined && isMultiple(step, keyword === 'type' ? 1 : (value as number))
}

/** Whether `implies` is false for this keyword only when some value really fails it. */
export function isDecidable({ keyword }: Constraint): boolean {
  return sideOf(keyword) !== undefined || ['type', 'multipleOf', 'uniqueItems'].includes(keyword)
}

/** Parts a mark's reason from the code that was not evaluated. A document has only the reason. */
export const SOURCE_FOLLOWS = '\0'

export function isSameUnknown(a: string | undefined, b: string | undefined): boolean {
  if (a === undefined || b === undefined) return a === b
  const [[reason, source], [otherReason, otherSource]] = [a.split(SOURCE_FOLLOWS), b.split(SOURCE_FOLLOWS)]
  return source === undefined || otherSource === undefined ? reason === otherReason : source === otherSource
}
