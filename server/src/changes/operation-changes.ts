import type { ChangeKind, Level } from '../../../shared/changes'
import { isSameUnknown } from '../contract/constraints'
import type { JsonObject } from '../contract/json'
import { textOfSchema } from '../samples/validator'
import type { Span } from '../workspace/spans'
import type { Verdict } from './change'
import {
  type Content,
  type Operation,
  PARAMETER_PLACES,
  type ParameterPlace,
  type Part,
  type Response,
} from './contract'
import type { Passage } from './judgement'
import { schemaChanges } from './schema-changes'
import { code } from './wording'

const NOUNS: Record<ParameterPlace, string> = {
  params: 'path parameter',
  query: 'query parameter',
  headers: 'header',
  cookies: 'cookie',
}
const NO_PARAMETERS: JsonObject = { type: 'object' }
const FORM = /^(multipart\/|application\/x-www-form-urlencoded)/

export function verdict(level: Level, kind: ChangeKind, subject: string, predicate: string, span: Span): Verdict {
  return { level, kind, subject, predicate, span }
}

/** All that two versions of an operation say differently, but for their security, which may be their application's. */
export function operationChanges(before: Operation, after: Operation): Verdict[] {
  const own: Verdict[] = []
  if (after.isDeprecated && !before.isDeprecated)
    own.push(verdict('safe', 'deprecated', 'The operation', 'is deprecated', after.span))
  // An id that a framework makes from names in the code is spelled otherwise in its own document.
  const isComparable =
    !before.validator === !after.validator || !(before.id?.isDerived || after.id?.isDerived || !after.id)
  const followsPath = before.id?.isDerived && after.id?.isDerived && before.path !== after.path
  if (before.id && before.id.text !== after.id?.text && isComparable && !followsPath) {
    const predicate = `is ${after.id ? `now ${code(after.id.text)}` : 'gone'}; before, ${code(before.id.text)}`
    own.push(verdict('risky', 'operation-id-changed', 'The `operationId`', predicate, after.id?.span ?? after.span))
  }
  const declared = [
    ...parameterChanges(before, after),
    ...bodyChanges(before, after),
    ...responseChanges(before, after),
  ]
  if (isSameUnknown(before.unknown, after.unknown)) return [...own, ...declared]
  // What seems new or gone may only have moved into or out of the unknown part.
  const unknown = verdict(
    'risky',
    'unknown-changed',
    'The operation',
    'has changed in a part that is not evaluated',
    after.span,
  )
  const isOfBoth = ({ kind }: Verdict): boolean => !/-(added|removed|required)$/.test(kind)
  return [
    ...own,
    unknown,
    ...(before.unknown && after.unknown ? declared.filter(isOfBoth) : declared.filter(isOfBoth).map(atMostRisky)),
  ]
}

const atMostRisky = (found: Verdict): Verdict =>
  found.level === 'breaking' ? { ...found, level: 'risky', example: undefined } : found

/** A document's side is taken to have the other side's validator. */
function validatorsOf(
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

function objectChanges(before: Part | undefined, after: Part | undefined, span: Span, passage: Passage): Verdict[] {
  if (!before && !after) return []
  return schemaChanges(before ?? { schema: NO_PARAMETERS, span }, after ?? { schema: NO_PARAMETERS, span }, passage)
}

function parameterChanges(before: Operation, after: Operation): Verdict[] {
  return PARAMETER_PLACES.flatMap((place) => {
    const old = place === 'params' ? withNamesOf(after, before) : before.parameters[place]
    return objectChanges(old, after.parameters[place], after.span, {
      in: place,
      isText: true,
      subject: (inner) => (inner ? `The ${NOUNS[place]} ${inner}` : `The set of ${NOUNS[place]}s`),
      validators: validatorsOf(before, after, place),
    })
  })
}

/** A path parameter is known by its position, so the older ones take the newer names. */
function withNamesOf(after: Operation, before: Operation): Part | undefined {
  const part = before.parameters.params
  if (!part || before.path === after.path) return part
  const [oldNames, newNames] = [before, after].map(({ path }) =>
    [...path.matchAll(/\{([^{}]*)\}/g)].map(([, name = '']) => name),
  ) as [string[], string[]]
  const properties = newNames.map(
    (name, index) =>
      [name, (part.schema.properties as JsonObject)[oldNames.at(index - newNames.length) ?? '']] as const,
  )
  return { ...part, schema: { ...part.schema, properties: Object.fromEntries(properties), required: newNames } }
}

function bodyChanges(before: Operation, after: Operation): Verdict[] {
  const [old, own] = [before.body, after.body]
  if (!own) return old ? [verdict('risky', 'input-removed', 'The body', 'is gone', after.span)] : []
  // A validator takes an absent body for a schema that takes anything.
  const takesAnything =
    after.validator && Object.values(own.content).every(({ schema }) => textOfSchema(schema) === '{}')
  const isNewlyRequired = own.isRequired && !old?.isRequired && !takesAnything
  const found = isNewlyRequired ? [verdict('breaking', 'input-required', 'A body', 'is now required', own.span)] : []
  if (!old) return isNewlyRequired ? found : [verdict('safe', 'input-added', 'The body', 'is new', own.span)]
  if (old.isRequired && !own.isRequired)
    found.push(verdict('safe', 'request-widened', 'The body', 'is no longer required', own.span))
  const passage: Omit<Passage, 'isText'> = {
    in: 'body',
    subject: (inner) => inner ?? 'The body',
    validators: validatorsOf(before, after, 'body'),
  }
  return [...found, ...contentChanges(old.content, own.content, own.span, passage)]
}

/** The entry for a media type: its own, else that of a range which holds it. */
function partFor(content: Content, mediaType: string): Part | undefined {
  const key = [mediaType, mediaType.replace(/\/.*/, '/*'), '*/*'].find((candidate) => Object.hasOwn(content, candidate))
  return key === undefined ? undefined : content[key]
}

function contentChanges(before: Content, after: Content, span: Span, passage: Omit<Passage, 'isText'>): Verdict[] {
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

const isSuccess = (status: string): boolean => /^[23]/.test(status)
const classOf = (status: string): string => `${status[0]}XX`
const nameOf = (status: string): string =>
  /^(\d[\dX]{2}|default)$/.test(status) ? `the ${status} response` : `the response ${code(status)}`
const subjectOf = (status: string): string => nameOf(status).replace('t', 'T')

function responseChanges(before: Operation, after: Operation): Verdict[] {
  const [old, own] = [before, after].map(({ responses }) => new Map(Object.entries(responses))) as [
    Map<string, Response>,
    Map<string, Response>,
  ]
  const validators = validatorsOf(before, after, 'response')
  const successesOf = (responses: typeof old): string[] => [...responses.keys()].filter(isSuccess)
  /** `default` stands for a success only where no other response does. */
  const governing = (responses: typeof old, status: string): Response | undefined =>
    responses.get(status) ??
    responses.get(classOf(status)) ??
    (isSuccess(status) && successesOf(responses).length > 0 ? undefined : responses.get('default'))

  const removed = [...old].flatMap(([status, response]): Verdict[] => {
    if (
      own.has(status) ||
      [...own.keys()].some((other) => governing(old, other) === response && isSuccess(status) === isSuccess(other))
    )
      return []
    const heir = governing(own, status)
    if (heir) return changesOfResponse(status, response, heir, validators)
    if (!isSuccess(status)) return [verdict('safe', 'status-removed', subjectOf(status), 'is gone', after.span)]
    const [successor] = successesOf(own).map((other) => own.get(other) as Response)
    // Where only one version declares its success, the other may have sent the same.
    const isSure = successor !== undefined && Boolean(response.isAssumed) === Boolean(successor.isAssumed)
    const span =
      successesOf(own)
        .filter((other) => !old.has(other))
        .map((other) => own.get(other)?.span)[0] ?? after.span
    return [verdict(isSure ? 'breaking' : 'risky', 'status-removed', subjectOf(status), 'is gone', span)]
  })
  const isReplacing = removed.some(({ kind, level }) => kind === 'status-removed' && level !== 'safe')
  const present = [...own].flatMap(([status, response]) => {
    const expected = governing(old, status)
    if (expected) return changesOfResponse(status, expected, response, validators)
    return [
      verdict(
        isSuccess(status) && !isReplacing ? 'risky' : 'safe',
        'status-added',
        subjectOf(status),
        'is new',
        response.span,
      ),
    ]
  })
  return [...removed, ...present]
}

function changesOfResponse(
  status: string,
  before: Response,
  after: Response,
  validators: Passage['validators'],
): Verdict[] {
  if (after.isAssumed && Object.keys(before.content).length > 0)
    return [verdict('risky', 'unknown-changed', subjectOf(status), 'is no longer declared', after.span)]
  const subject = (inner?: string): string => (inner ? `In ${nameOf(status)}, ${inner}` : subjectOf(status))
  return [
    ...contentChanges(before.content, after.content, after.span, { in: 'response', subject, validators }),
    ...objectChanges(before.headers, after.headers, after.span, {
      in: 'response',
      isText: true,
      subject: (inner) => subject(inner && `the header ${inner}`),
    }).map((found) => ({ ...found, example: found.example && { ...found.example, in: 'headers' as const } })),
  ]
}
