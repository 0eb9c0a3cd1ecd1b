import type { ChangeKind, Example, Level } from '../../../shared/changes'
import { groupBy } from '../../../shared/collections'
import { counted } from '../../../shared/text'
import { type Span, spanKey } from '../workspace/spans'

/** What changed in one operation. Its message is the subject, the predicate and a full stop. */
export interface Verdict {
  level: Level
  kind: ChangeKind
  subject: string
  /** The same in every operation that a shared schema reaches. */
  predicate: string
  /** What tells it from other changes at its place, if less than the subject does. */
  name?: string
  span: Span
  example?: Example
}

export interface Change extends Verdict {
  app: string
  method: string
  path: string
  /** Where the operation is declared, unless it is gone. */
  declared?: Span
}

export function verdict(level: Level, kind: ChangeKind, subject: string, predicate: string, span: Span): Verdict {
  return { level, kind, subject, predicate, span }
}

export const messageOf = ({ subject, predicate }: Verdict): string => `${subject} ${predicate}.`

export const operationOf = ({ method, path }: Change): string => `${method} ${path}`

/** Equal for the changes that one edit makes in several places of the contract. */
export function causeOfChange({ level, kind, subject, predicate, span, name = subject }: Verdict): string {
  return [level, kind, spanKey(span), predicate, name].join()
}

/** One list for each cause. It starts with a change that has an example, if there is one. */
export function byCause(changes: Change[]): [Change, ...Change[]][] {
  return [...groupBy(changes, causeOfChange).values()].map(
    (same) => same.sort((a, b) => Number(!a.example) - Number(!b.example)) as [Change],
  )
}

const MAX_EXAMPLE = 240

/** The example on one line. A long text or list in it is cut, and its length is told. */
function exampleText(value: unknown): string {
  const text = JSON.stringify(value, (_key, part: unknown) => {
    if (typeof part === 'string' && part.length > 60)
      return `${part.slice(0, 12)}… (${counted([...part].length, 'character')})`
    return Array.isArray(part) && part.length > 6 ? [part[0] as unknown, `… (${counted(part.length, 'item')})`] : part
  })
  return text.length > MAX_EXAMPLE ? `${text.slice(0, MAX_EXAMPLE)}…` : text
}

/** The example with its lead, for a change that has one. */
export function proofText({ kind, example }: Verdict, quote: (text: string) => string = String): string {
  return `${/^(request|input)-/.test(kind) ? 'Now refused' : 'Now possible'}: ${quote(exampleText(example?.value))}`
}
