import type { Profile } from '../../contract/profile'

/** Phrases that several rules' messages share. */

const MAX_LISTED = 5
const MAX_QUOTED = 80

export function code(text: string): string {
  return `\`${text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text}\``
}

/** "`a`, `b` and `c`", or "nothing". */
export function listed(names: string[]): string {
  const shown = names.slice(0, MAX_LISTED).map(code)
  if (names.length > MAX_LISTED) shown.push(`${names.length - MAX_LISTED} more`)
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : (shown[0] ?? 'nothing')
}

export function andMore(count: number): string {
  return count > 1 ? ` ${count - 1} more ${count === 2 ? 'place differs' : 'places differ'}.` : ''
}

export const FAILS_TO_START = 'The server will not start.'

export function everyRequestFails({ rejectionStatus }: Profile): string {
  return `Every request will fail with ${rejectionStatus}.`
}

/** What follows when the validator cannot compile a schema. */
export function schemaIsRefused({ compilesAtStart }: Profile): string {
  return compilesAtStart ? FAILS_TO_START : 'The validator will throw.'
}
