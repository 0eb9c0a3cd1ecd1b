import type { JsonObject } from '../contract/json'
import type { Span } from '../workspace/spans'
import { type Verdict, verdict } from './change'
import type { Content, Operation, ParameterPlace, Part } from './contract'
import type { Passage } from './judgement'
import { schemaChanges } from './schema-changes'
import { code } from './wording'

/** What requests and responses both have: sets of named values, and content by media type. */

const NO_PARAMETERS: JsonObject = { type: 'object' }
const FORM = /^(multipart\/|application\/x-www-form-urlencoded)/

/** A document's side is taken to have the other side's validator. */
export function validatorsOf(
  before: Operation,
  after: Operation,
  place: ParameterPlace | 'body' | 'response',
): Passage['validators'] {
  const [old, own] = [before.validator ?? after.validator, after.validator ?? before.validator]
  if (!old || !own) return undefined
  return {
    before: { ...old, fillsDefaults: old.fillsDefaults.includes(place) },
    after: { ...own, fillsDefaults: own.fillsDefaults.includes(place) },
  }
}

export function objectChanges(
  before: Part | undefined,
  after: Part | undefined,
  span: Span,
  passage: Passage,
): Verdict[] {
  if (!before && !after) return []
  return schemaChanges(before ?? { schema: NO_PARAMETERS, span }, after ?? { schema: NO_PARAMETERS, span }, passage)
}

/** The entry for a media type: its own, else that of a range which holds it. */
function partFor(content: Content, mediaType: string): Part | undefined {
  const key = [mediaType, mediaType.replace(/\/.*/, '/*'), '*/*'].find((candidate) => Object.hasOwn(content, candidate))
  return key === undefined ? undefined : content[key]
}

export function contentChanges(
  before: Content,
  after: Content,
  span: Span,
  passage: Omit<Passage, 'isText'>,
): Verdict[] {
  const kept = Object.entries(before).flatMap(([mediaType, old]) => {
    // A client that took any media type takes each one.
    const narrower =
      passage.in === 'response' ? Object.keys(after).find((other) => partFor(before, other) === old) : undefined
    const own =
      partFor(after, mediaType) ??
      (narrower === undefined ? Object.values(after).find(({ isImplied }) => isImplied) : after[narrower])
    if (own) return schemaChanges(old, own, { ...passage, isText: FORM.test(mediaType) })
    return [verdict('breaking', 'media-type-removed', passage.subject(), `may no longer be ${code(mediaType)}`, span)]
  })
  const added = Object.entries(after)
    .filter(
      ([mediaType, { isImplied }]) => !partFor(before, mediaType) && !(isImplied && Object.keys(before).length > 0),
    )
    .map(([mediaType, part]) =>
      verdict('safe', 'media-type-added', passage.subject(), `may now be ${code(mediaType)}`, part.span),
    )
  return [...kept, ...added]
}
