import type { Place } from '../../../shared/api'
import { counted } from '../../../shared/text'
import { canonicalPath, DISK, type FindingsByFile, isInside, rootsFor, safeEdits, type Service } from '../service'
import { FORMATTERS, type ReportFormat } from './formats'
import { assertSourceFile, existingPath, isDirectory, load, open, writeOutput } from './project'
import { displayPath, EXIT, here, print, Progress, say } from './terminal'
import { sayNotices, warnOfEncodings } from './warnings'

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
  const roots = rootsFor(paths, DISK, existingPath('.'))
  let service = open(roots, options.types)

  for (const [index, path] of paths.entries()) {
    if (service.sourceFiles().some((file) => isInside(path, file))) continue
    say(
      `\`${given[index] ?? '.'}\` has nothing to check. Tests, build output and what .gitignore or the configuration leaves out are not read.`,
    )
  }

  warnOfEncodings(service, service.sourceFiles().filter(isWanted))
  let findings = findingsOf(service, isWanted)
  let fixed = 0
  for (let round = 0; options.fix && round < MAX_FIX_ROUNDS; round++) {
    const count = applySafeFixes(findings, service)
    if (count === 0) break
    fixed += count
    service = open(roots, options.types)
    findings = findingsOf(service, isWanted)
  }
  if (options.fix) say(fixingSummary(fixed, findings))
  const report = service.report(findings, paths, here())
  if (options.format === 'pretty') sayNotices(report.notices)

  const textOf = ({ file, line }: Place): string => service.lineText(canonicalPath(file), line - 1)
  print(FORMATTERS[options.format](report, { textOf, showsHints: options.hints }))
  const rows = report.diagnostics
  const warnings = rows.filter(({ severity }) => severity === 'warning').length
  const isOverLimit = warnings > (options.maxWarnings ?? Infinity)
  if (isOverLimit)
    say(`--max-warnings allows ${options.maxWarnings}, and the check found ${counted(warnings, 'warning')}.`)
  return isOverLimit || rows.some(({ severity }) => severity === 'error') ? EXIT.found : EXIT.fine
}

function findingsOf(service: Service, isWanted: (file: string) => boolean): FindingsByFile {
  const progress = new Progress()
  load(service, progress)
  const steps = service.findingSteps([])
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
function applySafeFixes(findings: FindingsByFile, service: Service): number {
  let fixed = 0
  for (const [file, own] of findings) {
    const { edits, count } = safeEdits(own)
    if (count === 0) continue
    const bytes = service.editedBytes(file, edits)
    if (bytes) {
      writeOutput(file, bytes)
      fixed += count
    } else say(`${displayPath(file)} is not fixed, as writing it would change other bytes. Save it as UTF-8 first.`)
  }
  return fixed
}
