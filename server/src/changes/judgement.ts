import type { ChangeKind, Example, Level } from '../../../shared/changes'
import { type Difference, isRefusal, pathText } from '../contract/compare'
import { exactDifferences } from '../contract/compare-exactly'
import { NOT_EVALUATED, valuesOf } from '../contract/constraints'
import { overlapIn } from '../contract/exact-algebra'
import { shapeOfValue } from '../contract/exact-shape'
import type { Json } from '../contract/json'
import { membersOf, type Property, type Shape } from '../contract/shape'
import type { Span } from '../workspace/spans'
import type { Verdict } from './change'
import type { Part, Validator } from './contract'
import { proofOf } from './proof'
import { nameAt, spanOfChange, spanOfProperty, type Spot } from './schema-places'
import { code, counterpartOf, describeConstraint, kindsOf, listOf, quoted, variantAt } from './wording'

/** How a part of an operation travels. */
export interface Passage {
  in: Example['in']
  isText: boolean
  /** Words for the whole part, and for something in it. */
  subject(inner?: string): string
  /** What each version's framework does with this part. */
  validators?: Record<'before' | 'after', Omit<Validator, 'fillsDefaults'> & { fillsDefaults: boolean }>
}

const markIn = (shape: Shape | undefined): unknown =>
  shape && membersOf(shape).flatMap((member) => valuesOf(member, NOT_EVALUATED))[0]

/** Gives one difference its level, its words and its place. */
export class Judgement {
  private readonly isRequest: boolean
  /** Whether the difference is one by which a client can fail, and not one of the other direction. */
  private readonly isHarmful: boolean
  private readonly spot: Spot
  private readonly property: Record<'before' | 'after', Property | undefined>

  /** `isFromOld`: the difference's source is the older version. */
  constructor(
    private readonly difference: Difference,
    private readonly isFromOld: boolean,
    private readonly parts: { before: Part; after: Part; passage: Passage },
  ) {
    const { source, target, sourceProperty, targetProperty, via } = difference
    this.isRequest = parts.passage.in !== 'response'
    this.isHarmful = this.isRequest === isFromOld
    const [before, after] = isFromOld ? [source, target] : [target, source]
    const [old, own] = isFromOld ? [sourceProperty, targetProperty] : [targetProperty, sourceProperty]
    const name = nameAt(via)
    this.property = { before: old, after: own }
    this.spot = { before, after, property: own && name !== undefined ? { name, own } : undefined }
  }

  verdict(): Verdict | undefined {
    switch (this.difference.problem) {
      case 'kind':
      case 'variant':
        return this.ofKind()
      case 'constraint':
        return this.ofConstraint()
      case 'missing':
      case 'optional':
        return this.ofRequired()
      case 'extra':
        return this.ofExtra()
      case 'open':
        return this.ofOpen()
      case 'overlap':
        return this.ofOverlap()
      case 'default':
        return this.ofDefault()
      case 'deprecated':
        return this.isFromOld ? undefined : this.say('safe', 'deprecated', 'is deprecated', spanOfProperty(this.spot))
      case 'unknown':
        return this.ofUnknown(spanOfChange(this.spot, []))
    }
  }

  private say(level: Level, kind: ChangeKind, predicate: string, span: Span | undefined): Verdict {
    const { path } = this.difference
    const subject = this.parts.passage.subject(
      path.length > 0 ? code(pathText(path)) + variantAt(this.difference) : undefined,
    )
    const isOwnPlace = span !== undefined && !kind.endsWith('-removed')
    return {
      level,
      kind,
      subject,
      predicate,
      span: span ?? this.parts.after.span,
      name: isOwnPlace ? '' : ((span && path.at(-1)) ?? path.join()),
    }
  }

  /** A change in what is accepted. In the harmful direction it breaks, unless that cannot be shown. */
  private weigh(predicate: string, span: Span | undefined, kind?: ChangeKind): Verdict {
    if (!this.isHarmful)
      return this.say('safe', this.isRequest ? 'request-widened' : 'response-narrowed', predicate, span)
    const { before, after, passage } = this.parts
    const judgeOf = (side: 'before' | 'after', isTarget: boolean): Parameters<typeof proofOf>[1] => ({
      schema: (side === 'before' ? before : after).schema,
      leniency: {
        coerces: isTarget && passage.isText,
        fillsDefaults: this.isRequest && passage.validators?.[side].fillsDefaults,
      },
    })
    const [source, target] = this.isFromOld ? (['before', 'after'] as const) : (['after', 'before'] as const)
    const { isSure, example } = proofOf(this.difference, judgeOf(source, false), judgeOf(target, true))
    return {
      ...this.say(isSure ? 'breaking' : 'risky', kind ?? this.harm, predicate, span),
      example: example === undefined ? undefined : { in: passage.in, value: example },
    }
  }

  private ofKind(): Verdict {
    const { problem, members: { refused = [], taken = [] } = {}, target } = this.difference
    const span = spanOfChange(this.spot, ['enum', 'const', 'type'])
    const what = problem === 'variant' ? `a certain form of ${listOf(refused).replace(/\ban? /g, '')}` : listOf(refused)
    const { type, properties, items } = this.difference.source.schema ?? {}
    // A schema that describes only an object or a list is seldom meant to allow all else.
    if (this.isHarmful && type === undefined && (properties ?? items) && taken.length > 0)
      return this.say('risky', this.harm, `${this.isFromOld ? 'now states' : 'no longer states'} its \`type\``, span)
    if (this.isHarmful && refused.every(({ kind }) => kind === 'null') && [target.schema?.type].flat().includes('null'))
      return this.say(
        'risky',
        this.harm,
        `${this.isFromOld ? 'has' : 'had'} \`null\` in its \`type\` but not in its \`enum\``,
        span,
      )
    if (taken.length === 0)
      return this.weigh(`is now ${kindsOf(this.spot.after)}; before, ${kindsOf(this.spot.before)}`, span)
    if (this.isFromOld) return this.weigh(`may no longer be ${what}`, span)
    const predicate = `may now also be ${what}`
    const isVariant = this.isHarmful && refused.every((member) => isVariantOf(member, target))
    return isVariant ? this.say('risky', 'variant-added', predicate, span) : this.weigh(predicate, span)
  }

  private ofConstraint(): Verdict | undefined {
    const { constraint, source } = this.difference
    if (!constraint) return undefined
    const other = counterpartOf(source, constraint)
    const [before, after] = this.isFromOld ? [other, constraint] : [constraint, other]
    const span = spanOfChange(this.spot, after ? [after.keyword, 'format'] : [], after?.schema)
    const predicate =
      source.kind === 'literal'
        ? `may ${this.isFromOld ? 'no longer' : 'now'} be ${quoted(source.value)}`
        : describeConstraint(before, after)
    const isOtherPattern = constraint.keyword === 'pattern' && other !== undefined
    return isOtherPattern ? this.say('risky', 'pattern-changed', predicate, span) : this.weigh(predicate, span)
  }

  private fillsIn(side: 'before' | 'after'): boolean {
    const { fillsDefaults, fillsInUnions } = this.parts.passage.validators?.[side] ?? {}
    const { defaulted, shape } = this.property[side] ?? {}
    if (!fillsDefaults || !defaulted || !shape || (this.difference.isInUnion && !fillsInUnions)) return false
    // The default is judged like a value that was sent, once its own defaults are filled in.
    const faults = exactDifferences(shapeOfValue(defaulted.default as Json), shape(), true)
    return faults.every(
      (fault) => !isRefusal(fault) || (fault.problem === 'missing' && fault.targetProperty?.defaulted),
    )
  }

  private ofRequired(): Verdict | undefined {
    const { before, after } = this.property
    const span = after ? spanOfProperty(this.spot) : this.spanOfHolder()
    if (!this.isHarmful) {
      // A key that only one version has is told as `extra`.
      const predicate = this.isRequest ? 'is no longer required' : 'is now always there'
      return before && after ? this.weigh(predicate, span) : undefined
    }
    if (!this.isRequest && this.fillsIn('after')) return undefined
    const mayRemain = after ?? (this.spot.after.kind === 'object' && this.spot.after.rest)
    if (!this.isRequest)
      return mayRemain ? this.weigh('may now be absent', span) : this.weigh('is gone', span, 'field-removed')
    if (this.fillsIn('after'))
      return this.say(
        'safe',
        before ? 'default-changed' : 'input-added',
        `is ${before ? 'now' : 'new, and'} required, but its default is filled in`,
        span,
      )
    return this.weigh(before ? 'is now required' : 'is new, and required', span, 'input-required')
  }

  private spanOfHolder(): Span | undefined {
    const { via, outerPlace } = this.difference
    const name = nameAt(via?.outer)
    const own = this.isFromOld ? outerPlace?.targetProperty : outerPlace?.sourceProperty
    return spanOfChange({ ...this.spot, property: own && name !== undefined ? { name, own } : undefined }, [])
  }

  private ofExtra(): Verdict {
    const { after } = this.property
    if (after) {
      const span = spanOfProperty(this.spot)
      if (this.isRequest && after.shape().kind === 'any') return this.ofUnknown(span)
      return this.say('safe', this.isRequest ? 'input-added' : 'field-added', 'is new', span)
    }
    const span = this.spanOfHolder()
    const isRefused = this.isRequest && this.spot.after.kind === 'object' && this.spot.after.isClosed && !this.dropsKeys
    if (isRefused) return this.weigh('is gone, and is now refused', span, 'input-removed')
    return this.say('risky', this.isRequest ? 'input-removed' : 'field-removed', 'is gone', span)
  }

  private get harm(): ChangeKind {
    return this.isRequest ? 'request-narrowed' : 'response-widened'
  }

  private get dropsKeys(): boolean {
    return this.parts.passage.validators?.after.dropsKeys === true
  }

  private ofOpen(): Verdict {
    const span = spanOfChange(this.spot, ['additionalProperties', 'unevaluatedProperties'])
    if (!this.isFromOld)
      return this.say('safe', this.isRequest ? 'request-widened' : 'field-added', 'may now have other keys', span)
    if (this.isRequest && this.dropsKeys)
      return this.say('risky', 'input-removed', 'now loses the keys that it does not list', span)
    return this.weigh('may no longer have other keys', span)
  }

  private ofOverlap(): Verdict | undefined {
    const predicate = this.isFromOld
      ? 'now refuses a value that fits two members of its `oneOf`'
      : 'may now fit two members of its `oneOf`'
    const verdict = this.isHarmful ? this.weigh(predicate, spanOfChange(this.spot, ['oneOf'])) : undefined
    // Open objects nearly always overlap in theory, so for them only an example counts.
    const { source, members } = this.difference
    const isLikely =
      overlapIn(source).kind === 'never' && members?.refused.some(({ kind }) => kind !== 'object' && kind !== 'array')
    return verdict?.example || isLikely ? verdict : undefined
  }

  private ofDefault(): Verdict | undefined {
    if (!this.isHarmful) return undefined
    const { before, after } = this.property
    const [old, own] = [before?.defaulted, after?.defaulted]
    const span = spanOfChange(
      { ...this.spot, before: before?.shape() ?? this.spot.before, after: after?.shape() ?? this.spot.after },
      ['default'],
      own,
    )
    if (!old)
      return before?.isOptional && !after?.isOptional
        ? undefined
        : this.say('safe', 'default-changed', `now has the default ${quoted(own?.default)}`, span)
    if (own)
      return this.say(
        'risky',
        'default-changed',
        `now has the default ${quoted(own.default)}; before, ${quoted(old.default)}`,
        span,
      )
    const isNeeded = this.fillsIn('before') && !before?.isOptional && !after?.isOptional
    if (isNeeded) return this.weigh('no longer has a default, and so must be sent', span, 'input-required')
    return this.say('risky', 'default-changed', `no longer has the default ${quoted(old.default)}`, span)
  }

  private ofUnknown(span: Span | undefined): Verdict {
    const isUnknown = [this.spot.before, this.spot.after, this.property.after?.shape()].some(markIn)
    return this.say(
      'risky',
      'unknown-changed',
      isUnknown ? 'has changed in a part that is not evaluated' : 'has changed, and is too large to compare',
      span,
    )
  }
}

/** Whether the member is one more of a list that a client could expect to grow, and not another type of value. */
function isVariantOf(member: Shape, before: Shape): boolean {
  const known = membersOf(before).filter(({ kind }) => kind !== 'null')
  const literalsOf = (type: string): Shape[] =>
    known.filter((other) => other.kind === 'literal' && typeof other.value === type)
  if (member.kind === 'null' || literalsOf(member.kind).length > 0) return false
  if (member.kind === 'literal' && literalsOf(typeof member.value).length > 0) return true
  const types = new Set(known.map((other) => (other.kind === 'literal' ? typeof other.value : other.kind)))
  return types.size > 1 || (member.kind === 'object' && known[0]?.kind === 'object')
}
