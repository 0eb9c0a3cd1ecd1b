import { ts } from 'ts-morph'
import { groupBy } from '../../../shared/collections'
import type { RuleName } from '../../../shared/rule-names'
import { dirname, isInstalled } from '../host/paths'
import type { Finding } from '../rules/engine/rule'
import { applySuppressions } from '../rules/engine/suppressions'
import { syntaxErrorsOf } from '../workspace/parse'
import { nodeAt } from '../workspace/spans'
import type { Workspace } from '../workspace/workspace'

/** Findings by file. A file without any is absent. */
export type FindingsByFile = Map<string, Finding[]>

/** Equal for the findings of one file that are about the same fault. */
export const causeOf = ({ rule, span, subject }: Finding): string => `${rule} ${span.start} ${span.end} ${subject}`

const SEVERITY_ORDER = { error: 0, warning: 1, information: 2, hint: 3 }

/**
 * What the user sees of the rules' findings: one for each cause, in their own files, not silenced, at the configured
 * severity and in source order. The `notable` files are looked at even without any.
 */
export function settle(
  found: Finding[],
  notable: string[],
  workspace: Workspace,
  hasRun: (rule: RuleName | undefined) => boolean,
): FindingsByFile {
  const byFile = groupBy(found, ({ span }) => span.file)
  const isOwn = (file: string): boolean => workspace.isOwn(file) || (file.endsWith('.json') && !isInstalled(file))
  const settled: FindingsByFile = new Map()
  for (const file of new Set([...byFile.keys(), ...notable].filter(isOwn).sort())) {
    const source = workspace.syntaxTree(file)
    const levels = workspace.configurations.in(dirname(file)).settings.rules ?? {}
    const own = source
      ? applySuppressions(
          distinct(byFile.get(file) ?? []).filter((finding) => !isInBrokenCode(finding, source)),
          source,
          hasRun,
        )
      : [aboutFile(file, `This file is skipped: ${workspace.whyUnreadable(file)}.`)]
    const doubt = workspace.doubtAbout(file)
    if (doubt) own.push(aboutFile(file, `This file may be misread: ${doubt}.`))
    const findings = own.flatMap((finding) => {
      const severity = levels[finding.rule] ?? finding.severity
      return severity === 'off' ? [] : [{ ...finding, severity }]
    })
    if (findings.length > 0)
      settled.set(
        file,
        findings.sort(
          (a, b) => a.span.start - b.span.start || a.rule.localeCompare(b.rule) || a.message.localeCompare(b.message),
        ),
      )
  }
  return settled
}

function aboutFile(file: string, message: string): Finding {
  return {
    rule: 'not-evaluated',
    severity: 'hint',
    message,
    span: { file, start: 0, end: 0 },
    related: [],
    fixes: [],
  }
}

/** Of the findings for one cause, the gravest. The message breaks a tie, so that the order of checking does not. */
function distinct(findings: Finding[]): Finding[] {
  const byCause = groupBy(new Set(findings), causeOf)
  const rank = ({ severity, message, related }: Finding): string =>
    `${SEVERITY_ORDER[severity]}${message}${JSON.stringify(related[0]?.span)}`
  return [...byCause.values()]
    .map((same) =>
      same.some(({ isExcuse }) => isExcuse) ? same.filter(({ isOfUse, isExcuse }) => isOfUse && !isExcuse) : same,
    )
    .filter((same) => same.length > 0)
    .map((same) => same.reduce((best, finding) => (rank(finding) < rank(best) ? finding : best)))
}

/** While a declaration is half-written, what it seems to say is not what the user means. */
function isInBrokenCode({ span, rule }: Finding, source: ts.SourceFile): boolean {
  const errors = syntaxErrorsOf(source)
  if (errors.length === 0 || rule === 'not-evaluated') return false
  const statement = ts.findAncestor(
    nodeAt(source, span.start),
    (node) => ts.isStatement(node) || ts.isClassElement(node),
  )
  return !statement || errors.some((offset) => offset >= statement.getStart() && offset <= statement.end)
}
