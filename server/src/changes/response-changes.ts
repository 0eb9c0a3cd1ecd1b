import { type Verdict, verdict } from './change'
import type { Operation, Response } from './contract'
import type { Passage } from './judgement'
import { contentChanges, objectChanges, validatorsOf } from './part-changes'
import { code } from './wording'

const isSuccess = (status: string): boolean => /^[23]/.test(status)
const classOf = (status: string): string => `${status[0]}XX`
const nameOf = (status: string): string =>
  /^(\d[\dX]{2}|default)$/.test(status) ? `the ${status} response` : `the response ${code(status)}`
const subjectOf = (status: string): string => nameOf(status).replace('t', 'T')

/** Beside a document, a response stands under the status that the document knows it by. */
function byStatus({ responses }: Operation, other: Operation): Map<string, Response> {
  const entries = Object.entries(responses).map(([status, response]) => {
    const { declaredAs = status } = response
    const isKnownSo = !other.validator && !(status in other.responses) && declaredAs in other.responses
    // These have no body, whatever is declared.
    const sent = status === '204' || status === '304' ? { ...response, content: {} } : response
    return [isKnownSo ? declaredAs : status, sent] as const
  })
  return new Map(entries)
}

export function responseChanges(before: Operation, after: Operation): Verdict[] {
  const [old, own] = [byStatus(before, after), byStatus(after, before)]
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
