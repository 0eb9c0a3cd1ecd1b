import { counted } from '../../../shared/text'
import type { Difference } from '../contract/compare'
import { boundOf, sideOf } from '../contract/constraints'
import { isAnything } from '../contract/exact-algebra'
import { FILE_LIMITS } from '../contract/exact-shape'
import { type Constraint, membersOf, type Shape } from '../contract/shape'

/** The words of a change's message. All of a user's text in them goes through `code`. */

const MAX_QUOTED = 60
const MAX_LISTED = 5

/** Between backticks and on one line, so that Markdown shows it as it is. */
export function code(text: string, limit = MAX_QUOTED): string {
  const plain = text.replaceAll('`', "'").replace(/[\p{Cc}\u2028\u2029]/gu, ' ')
  return `\`${plain.length > limit ? `${plain.slice(0, limit - 1)}…` : plain.trim() || '""'}\``
}

export const quoted = (value: unknown): string => code(JSON.stringify(value) ?? '')

const NOUNS: Partial<Record<Shape['kind'], string>> = {
  string: 'a string',
  number: 'a number',
  boolean: 'a boolean',
  object: 'an object',
  array: 'an array',
  null: '`null`',
}

function nounOf(shape: Shape): string {
  if (shape.kind === 'literal') return quoted(shape.value)
  if (shape.constraints?.some(({ keyword }) => keyword === 'type')) return 'an integer'
  const tag = tagOf(shape)
  return tag ? `an object whose ${tag}` : (NOUNS[shape.kind] ?? 'unknown')
}

function tagOf(shape: Shape): string | undefined {
  for (const [name, property] of shape.kind === 'object' ? shape.properties : []) {
    const tag = property.shape()
    if (tag.kind === 'literal') return `${code(name)} is ${quoted(tag.value)}`
  }
  return undefined
}

/** Names the variant that a difference is in, if its object has a tag. */
export function variantAt({ isInUnion, outerPlace, via }: Difference): string {
  const tag = isInUnion && outerPlace?.isInUnion && via && tagOf(via.holder)
  return tag ? ` (where ${tag})` : ''
}

export function listOf(members: Shape[]): string {
  const all = [...new Set(members.map(nounOf))]
  const names =
    all.length > MAX_LISTED ? [...all.slice(0, MAX_LISTED - 1), `${all.length - MAX_LISTED + 1} others`] : all
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : (names[0] ?? 'nothing')
}

export const kindsOf = (shape: Shape): string => (isAnything(shape) ? 'anything' : listOf(membersOf(shape)))

/** The shape's own version of a constraint: the same keyword, or its tightest bound on the same side. */
export function counterpartOf(shape: Shape, { keyword }: Constraint): Constraint | undefined {
  const side = sideOf(keyword)
  const alike = (shape.constraints ?? []).filter((own) =>
    side ? sideOf(own.keyword) === side : own.keyword === keyword,
  )
  return side ? alike.sort((a, b) => side * ((a.value as number) - (b.value as number)))[0] : alike.at(-1)
}

const NAMES: Record<string, string> = { [FILE_LIMITS]: "limit of a file's size or type" }
const UNITS: Record<string, string> = { Length: 'character', Items: 'item', Properties: 'key' }

/** What follows the subject when a constraint was added, changed or dropped. */
export function describeConstraint(before: Constraint | undefined, after: Constraint | undefined): string {
  const [changed] = [after, before].filter((constraint) => constraint !== undefined) as [Constraint]
  const { keyword } = changed
  const side = sideOf(keyword)
  const isOfFormat = ({ schema, value }: Constraint): boolean => schema?.format === 'int32' && schema[keyword] !== value
  if (side && !(before && after) && isOfFormat(changed))
    return `${after ? 'must now' : 'need no longer'} fit in 32 bits`
  if (side) {
    const unit = UNITS[keyword.slice(3)]
    const words = side > 0 ? ['at most', 'below'] : ['at least', 'above']
    const describe = (bound: Constraint): string => {
      const { value, isExclusive } = boundOf(bound)
      return unit ? `${counted(value, unit)} ${words[0]}` : `${words[Number(isExclusive)]} ${value}`
    }
    const earlier = before && (before.keyword === after?.keyword ? JSON.stringify(before.value) : describe(before))
    const verb = `${side > 0 && unit ? 'may' : 'must'} now ${unit ? 'have' : 'be'}`
    if (!after) return `no longer has ${side > 0 ? 'an upper' : 'a lower'} limit; before, ${earlier}`
    return `${verb} ${describe(after)}; before, ${earlier ?? 'there was no limit'}`
  }
  const demandOf = ({ value }: Constraint): string | undefined =>
    ({
      type: 'be an integer',
      multipleOf: `be a multiple of ${JSON.stringify(value)}`,
      uniqueItems: 'have distinct items',
      pattern: `match ${code(String(value))}`,
      format: `have the format ${code(String(value))}`,
    })[keyword]
  const demand = demandOf(changed)
  if (!demand)
    return `${before && after ? 'has another' : after ? 'has a new' : 'no longer has its'} ${NAMES[keyword] ?? code(keyword)}`
  if (!after) return `need no longer ${demand}`
  return `must now ${demand}${before ? `; before, ${code(String(before.value))}` : ''}`
}
