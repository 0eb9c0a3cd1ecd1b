import type { CheckResult, Notice, Place } from '../../../shared/api'
import { type Level, LEVELS } from '../../../shared/changes'
import { capitalized, counted } from '../../../shared/text'
import { byCause, type Change, code, messageOf, operationOf, proofText } from '../service'
import { FORMATTERS } from './formats'
import { inert, paint } from './terminal'

type Placed = Change & { place: Place }

interface Report {
  changes: Placed[]
  /** How many more a comment accepts. */
  accepted: number
  notices: Notice[]
}

const MAX_OPERATIONS = 8
/** GitHub refuses a comment of more than 65,536 characters. */
const MAX_MARKDOWN = 60_000
const COLORS = { breaking: 'red', risky: 'yellow', safe: 'green' } as const
const SEVERITIES = { breaking: 'error', risky: 'warning', safe: 'hint' } as const

/** One for each cause, with the operations that it reaches. */
interface Entry extends Placed {
  reach(quote: (text: string) => string): string | undefined
}

function entriesOf({ changes }: Report): Entry[] {
  const hasApps = new Set(changes.map(({ app }) => app)).size > 1
  return byCause(changes).map((same) => {
    const names = [...new Set(same.map((change) => operationOf(change) + (hasApps ? ` (${change.app})` : '')))]
    const more = names.length > MAX_OPERATIONS ? ` and ${names.length - MAX_OPERATIONS} more` : ''
    const isInMessage = /^operation-(added|removed)$/.test(same[0].kind) && !hasApps
    const reach: Entry['reach'] = (quote) =>
      isInMessage ? undefined : names.slice(0, MAX_OPERATIONS).map(quote).join(', ') + more
    return { ...(same[0] as Placed), reach }
  })
}

function totalsOf(entries: Entry[], accepted: number): string {
  const counts = LEVELS.map((level) => `${entries.filter((entry) => entry.level === level).length} ${level}`)
  const totals = entries.length > 0 ? `${counted(entries.length, 'change')}: ${counts.join(', ')}.` : 'No changes.'
  return accepted > 0 ? `${totals} Comments accept ${accepted} more.` : totals
}

function pretty(report: Report): string {
  const entries = entriesOf(report)
  const blocks = entries.map((entry) => {
    const { place, level, kind, example } = entry
    const lines = [messageOf(entry), entry.reach(String), example && proofText(entry)]
    const where = paint('bold', `${inert(place.file)}:${place.line}:${place.column}`)
    return [
      `${where} ${paint(COLORS[level], level)} ${paint('dim', kind)}`,
      ...lines.flatMap((line) => (line ? `  ${inert(line)}` : [])),
    ].join('\n')
  })
  return `${[...blocks, totalsOf(entries, report.accepted)].join('\n\n')}\n`
}

function json({ changes, accepted, notices }: Report): string {
  const rows = changes.map((change) => {
    const { level, kind, app, method, path, place, example } = change
    const { file, line, column } = place
    return { level, kind, app, method, path, message: messageOf(change), file, line, column, example }
  })
  const count = (level: Level): number => changes.filter((change) => change.level === level).length
  const summary = Object.fromEntries(LEVELS.map((level) => [level, count(level)]))
  return `${JSON.stringify({ changes: rows, summary, accepted, notices }, null, 2)}\n`
}

/** A user's text stands only in code spans, where Markdown, HTML and mentions have no effect. */
function markdown(report: Report): string {
  const entries = entriesOf(report)
  const quote = (text: string): string => code(text, Infinity)
  const lines = ['## API changes', '', totalsOf(entries, report.accepted)]
  let size = 0
  for (const [index, entry] of entries.entries()) {
    const { level, place, example } = entry
    if (size > MAX_MARKDOWN) {
      lines.push('', `And ${entries.length - index} more, which \`--format json\` lists.`)
      break
    }
    const reach = entry.reach(quote)
    const item = [
      ...(level === entries[index - 1]?.level ? [] : ['', `### ${capitalized(level)}`, '']),
      `- ${messageOf(entry)} (${quote(`${place.file}:${place.line}`)})`,
      ...(reach ? [`  - ${reach}`] : []),
      ...(example ? [`  - ${proofText(entry, (text) => quote(text.replaceAll('`', '\\u0060')))}`] : []),
    ]
    lines.push(...item)
    size += item.join('\n').length
  }
  return `${lines.map(inert).join('\n')}\n`
}

function asFindings(report: Report): Pick<CheckResult, 'diagnostics' | 'notices'> {
  const diagnostics = entriesOf(report).map((entry) => {
    const { example } = entry
    const reach = entry.reach(String)
    const parts = [messageOf(entry), reach && `In ${reach}.`, example && proofText(entry)]
    return {
      rule: entry.kind,
      severity: SEVERITIES[entry.level],
      message: parts.filter(Boolean).join(' '),
      ...entry.place,
      related: [],
    }
  })
  return { diagnostics, notices: report.notices }
}

export const DIFF_FORMATTERS = {
  pretty,
  json,
  markdown,
  sarif: (report: Report): string => FORMATTERS.sarif(asFindings(report)),
  github: (report: Report): string => FORMATTERS.github(asFindings(report)),
}
export type DiffFormat = keyof typeof DIFF_FORMATTERS
