import { readFileSync } from 'node:fs'
import { counted } from '../../../shared/text'
import type { Analysis } from '../analysis/analysis'
import type { FindingsByFile } from '../analysis/settle'
import { safeEdits } from '../analysis/safe-fixes'
import { encode } from '../workspace/encoding'
import { dirname, isInside } from '../workspace/paths'
import { applyEdits } from '../workspace/spans'
import { Workspace } from '../workspace/workspace'
import { FORMATTERS, type ReportFormat, rowsOf } from './formats'
import { warnOfEncodings } from './input-warnings'
import { noticeRows, sayNotices } from './notices'
import { assertSourceFile, enclosingRoot, existingPath, isDirectory, load, open, writeOutput } from './project'
import { displayPath, EXIT, print, Progress, say } from './terminal'

export interface CheckOptions {
  format: ReportFormat
  types: boolean
  hints?: boolean
  fix?: boolean
  maxWarnings?: number
}

const MAX_FIX_ROUNDS = 5

export function check(given: string[], options: CheckOptions): number {
  const paths = (given.length > 0 ? given : ['.']).map(existingPath)
  for (const [index, path] of paths.entries()) if (!isDirectory(path)) assertSourceFile(path, given[index] ?? path)
  const isWanted = (file: string): boolean => paths.some((path) => isInside(path, file))
  const roots = rootsFor(paths)
  let analysis = open(roots, options.types)

  for (const [index, path] of paths.entries()) {
    if (analysis.workspace.sourceFiles().some((file) => isInside(path, file))) continue
    say(
      `\`${given[index] ?? '.'}\` has nothing to check. Tests, build output and what .gitignore or the configuration leaves out are not read.`,
    )
  }

  warnOfEncodings(analysis.workspace, analysis.workspace.sourceFiles().filter(isWanted))
  let findings = findingsOf(analysis, isWanted)
  let fixed = 0
  for (let round = 0; options.fix && round < MAX_FIX_ROUNDS; round++) {
    const count = applySafeFixes(findings, analysis)
    if (count === 0) break
    fixed += count
    analysis = open(roots, options.types)
    findings = findingsOf(analysis, isWanted)
  }
  if (options.fix) say(fixingSummary(fixed, findings))
  const isOutside = (file: string): boolean => !roots.some((root) => isInside(root, file))
  const notices = noticeRows(analysis, (file) => isWanted(file) || isOutside(file))
  if (options.format === 'pretty') sayNotices(notices)

  const rows = rowsOf(findings, analysis.workspace)
  print(FORMATTERS[options.format]({ rows, notices, summary: analysis.summary(isWanted), showsHints: options.hints }))
  const warnings = rows.filter(({ severity }) => severity === 'warning').length
  const isOverLimit = warnings > (options.maxWarnings ?? Infinity)
  if (isOverLimit)
    say(`--max-warnings allows ${options.maxWarnings}, and the check found ${counted(warnings, 'warning')}.`)
  return isOverLimit || rows.some(({ severity }) => severity === 'error') ? EXIT.found : EXIT.fine
}

/** A path is read with its package. One that the package leaves out, such as a folder of fixtures, is read alone. */
function rootsFor(paths: string[]): string[] {
  const listings = new Map<string, Workspace>()
  return paths.map((path) => {
    const root = enclosingRoot(path)
    if (root === path) return root
    const workspace = listings.get(root) ?? new Workspace([root])
    listings.set(root, workspace)
    if (workspace.sourceFiles().some((file) => isInside(path, file))) return root
    return isDirectory(path) ? path : dirname(path)
  })
}

function findingsOf(analysis: Analysis, isWanted: (file: string) => boolean): FindingsByFile {
  const progress = new Progress()
  load(analysis, progress)
  const steps = analysis.diagnostics.steps([])
  for (let count = 0; ; count++) {
    progress.show(() => `Checking: ${counted(count + 1, 'step')} done`)
    const { done, value } = steps.next()
    if (!done) continue
    progress.clear()
    return new Map([...value].filter(([file]) => isWanted(file)))
  }
}

function fixingSummary(fixed: number, left: FindingsByFile): string {
  const choices = [...left.values()].flat().filter(({ fixes }) => fixes.some(({ isSafe }) => !isSafe)).length
  const advice = choices > 0 ? `\nFor ${choices} more, an editor offers fixes to choose from.` : ''
  return `Fixed ${counted(fixed, 'finding')}.${advice}`
}

/** Returns how many findings were fixed. */
function applySafeFixes(findings: FindingsByFile, { workspace: { files } }: Analysis): number {
  let fixed = 0
  for (const [file, own] of findings) {
    const { edits, count } = safeEdits(own)
    const content = files.content(file)
    if (count === 0 || !content || 'problem' in content) continue
    if (!encode(content.text, content.encoding).equals(readFileSync(file))) {
      say(`${displayPath(file)} is not fixed, as writing it would change other bytes. Save it as UTF-8 first.`)
      continue
    }
    writeOutput(file, encode(applyEdits(content.text, edits), content.encoding))
    fixed += count
  }
  return fixed
}
