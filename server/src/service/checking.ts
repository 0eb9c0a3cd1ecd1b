import type { CheckResult, Summary } from '../../../shared/api'
import type { Analysis } from '../analysis/analysis'
import type { Steps } from '../analysis/diagnostics'
import type { FindingsByFile } from '../analysis/settle'
import { summaryOf } from '../analysis/summary'
import { isInside } from '../host/paths'
import type { Finding, Fix } from '../rules/engine/rule'
import { suppressionFixes } from '../rules/engine/suppressions'
import { encode } from '../workspace/encoding'
import { applyEdits, type TextEdit } from '../workspace/spans'
import { placedNotices, placeOf } from './places'

/** Questions about findings and their fixes. */

export function findings({ diagnostics }: Analysis): FindingsByFile {
  return diagnostics.all()
}

/** `findings` in small steps, with those of the `urgent` files yielded first. */
export function findingSteps({ diagnostics }: Analysis, urgent: string[]): Steps<FindingsByFile> {
  return diagnostics.steps(urgent)
}

/** Whether the type checker could add to the last findings. */
export function lacksTypes({ diagnostics }: Analysis): boolean {
  return diagnostics.lacksTypes
}

export function summary({ index }: Analysis): Summary {
  return summaryOf(index, () => true)
}

/** What `check` prints about the files under `paths`. */
export function report(analysis: Analysis, found: FindingsByFile, paths: string[], base: string): CheckResult {
  const isUnder = (folders: string[], file: string): boolean => folders.some((folder) => isInside(folder, file))
  const wanted = [...found].flatMap(([file, own]) => (isUnder(paths, file) ? own : []))
  return {
    diagnostics: wanted.map(({ rule, severity, message, span, related }) => ({
      rule,
      severity: severity === 'information' ? 'hint' : severity,
      message,
      ...placeOf(analysis, span, base),
      related: related.map((other) => ({ message: other.message, ...placeOf(analysis, other.span, base) })),
    })),
    summary: summaryOf(analysis.index, (file) => isUnder(paths, file)),
    notices: placedNotices(analysis, base, (file) => isUnder(paths, file) || !isUnder(analysis.workspace.roots, file)),
  }
}

/** The fixes that add an ignore comment. */
export function ignoreFixes({ workspace }: Analysis, finding: Finding): Fix[] {
  const source = workspace.syntaxTree(finding.span.file)
  const hasOwnWay = finding.rule === 'unused-suppression' || finding.rule === 'breaking-change'
  return source && !hasOwnWay ? suppressionFixes(finding, source) : []
}

/** The file after the edits, in its own encoding. `undefined` when writing it so would change other bytes. */
export function editedBytes({ workspace, host }: Analysis, file: string, edits: TextEdit[]): Buffer | undefined {
  const content = workspace.files.content(file)
  if (!content || 'problem' in content) return undefined
  const isLossless = encode(content.text, content.encoding).equals(Buffer.from(host.files.read(file)))
  return isLossless ? encode(applyEdits(content.text, edits), content.encoding) : undefined
}
