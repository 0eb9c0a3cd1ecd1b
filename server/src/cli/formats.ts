import type { CheckResult, Diagnostic, Place } from '../../../shared/api'
import { groupBy } from '../../../shared/collections'
import { PRODUCT, VERSION } from '../../../shared/product'
import type { Severity } from '../../../shared/rule-names'
import { counted } from '../../../shared/text'
import { inert, paint } from './terminal'

/** What only the pretty format needs. */
interface Display {
  /** The text of the place's first line, for a code frame. */
  textOf(place: Place): string
  showsHints?: boolean
}

/** More findings than this with one rule and wording are one habit. */
const MAX_ALIKE = 5

const habitOf = ({ rule, severity, message }: Diagnostic): string =>
  `${rule} ${severity} ${message.replace(/`[^`]*`|\d+/g, '')}`

const FRAME_WIDTH = 110
const COLORS = { error: 'red', warning: 'yellow', hint: 'cyan' } as const

function frameOf({ line, column, endLine, endColumn, severity }: Diagnostic, text: string): string[] {
  const skipped = column > FRAME_WIDTH - 30 ? column - 40 : 0
  const shown = inert(text.slice(skipped, skipped + FRAME_WIDTH))
  const start = column - 1 - skipped
  const width = Math.max(1, Math.min(endLine === line ? endColumn - column : Infinity, shown.length - start))
  const gutter = String(line).padStart(4)
  return [
    `${paint('dim', `${gutter} |`)} ${shown}`,
    `${paint('dim', `${' '.repeat(gutter.length)} |`)} ${' '.repeat(start)}${paint(COLORS[severity], '^'.repeat(width))}`,
  ]
}

function pretty({ diagnostics: rows, summary }: CheckResult, { textOf, showsHints }: Display): string {
  const { files, schemas, routes, notEvaluated } = summary
  const habits = [...groupBy(rows, habitOf).values()]
  const shown = new Set(habits.flatMap((alike) => alike.slice(0, MAX_ALIKE)))
  const foldedAfter = new Map(
    habits.filter(({ length }) => length > MAX_ALIKE).map((alike) => [alike[MAX_ALIKE - 1], alike.length - MAX_ALIKE]),
  )
  const where = ({ file, line, column }: Place): string => `${inert(file)}:${line}:${column}`
  const blocks = rows
    .filter(({ severity }) => showsHints || severity !== 'hint')
    .filter((row) => shown.has(row))
    .map((row) =>
      [
        `${paint('bold', where(row))} ${paint(COLORS[row.severity], row.severity)} ${paint('dim', row.rule)}`,
        `  ${inert(row.message)}`,
        ...frameOf(row, textOf(row)),
        ...row.related.map((other) => paint('dim', `  ${where(other)} ${inert(other.message)}`)),
        ...(foldedAfter.has(row) ? [`  And ${foldedAfter.get(row)} more like this. --format json lists them.`] : []),
      ].join('\n'),
    )
  const count = (severity: Severity): number => rows.filter((row) => row.severity === severity).length
  const outcome =
    count('error') + count('warning') > 0
      ? `${counted(count('error'), 'error')} and ${counted(count('warning'), 'warning')}`
      : 'No errors or warnings'
  const lines = [
    `${outcome} in ${counted(files, 'file')}, with ${counted(schemas, 'schema')} and ${counted(routes, 'route')}.`,
  ]
  if (notEvaluated > 0) lines.push(`${counted(notEvaluated, 'route')} could be evaluated only in part.`)
  if (count('hint') > 0 && !showsHints) lines.push(paint('dim', `--hints shows ${counted(count('hint'), 'hint')}.`))
  return `${[...blocks, lines.join('\n')].join('\n\n')}\n`
}

function json(report: CheckResult): string {
  return `${JSON.stringify(report, null, 2)}\n`
}

function sarif({ diagnostics: rows, notices }: Omit<CheckResult, 'summary'>): string {
  const locationOf = ({ file, line, column, endLine, endColumn }: Place): object => ({
    physicalLocation: {
      artifactLocation: { uri: file.split('/').map(encodeURIComponent).join('/') },
      region: { startLine: line, startColumn: column, endLine, endColumn },
    },
  })
  const ids = [...new Set(rows.map(({ rule }) => rule))].sort()
  const results = rows.map((row) => ({
    ruleId: row.rule,
    ruleIndex: ids.indexOf(row.rule),
    level: row.severity === 'hint' ? 'note' : row.severity,
    message: { text: row.message },
    locations: [locationOf(row)],
    relatedLocations: row.related.map((other, id) => ({ id, ...locationOf(other), message: { text: other.message } })),
  }))
  const toolExecutionNotifications = notices.map((notice) => ({
    level: 'warning',
    message: { text: `${notice.message} ${notice.advice}` },
    locations: [locationOf({ ...notice, endLine: notice.line, endColumn: notice.column })],
  }))
  const run = {
    tool: { driver: { name: PRODUCT, version: VERSION, rules: ids.map((id) => ({ id })) } },
    invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
    columnKind: 'utf16CodeUnits',
    results,
  }
  return `${JSON.stringify({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] }, null, 2)}\n`
}

/** Workflow commands, which GitHub Actions shows as annotations. */
function github({ diagnostics: rows, notices }: Omit<CheckResult, 'summary'>): string {
  const data = (text: string): string => inert(text.replace(/[%\r\n]/g, encodeURIComponent))
  const property = (text: string): string => data(text).replace(/[:,]/g, encodeURIComponent)
  const lines = rows.map(
    ({ severity, file, line, column, endLine, endColumn, rule, message }) =>
      `::${severity === 'hint' ? 'notice' : severity} file=${property(file)},line=${line},col=${column},endLine=${endLine},endColumn=${endColumn},title=${rule}::${data(message)}\n`,
  )
  const notes = notices.map(
    ({ file, line, column, kind, message, advice }) =>
      `::notice file=${property(file)},line=${line},col=${column},title=${kind}::${data(`${message} ${advice}`)}\n`,
  )
  return [...lines, ...notes].join('')
}

export const FORMATTERS = { pretty, json, sarif, github }
export type ReportFormat = keyof typeof FORMATTERS
