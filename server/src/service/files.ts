import type { Location, Position } from '../../../shared/protocol'
import type { Analysis } from '../analysis/analysis'
import { dirname } from '../host/paths'
import type { ConfigurationProblem } from '../workspace/configuration'
import { InputError } from '../host/input-error'
import type { Span } from '../workspace/spans'
import { placeText } from './places'

/** Questions about the files themselves. */

export function roots({ workspace }: Analysis): string[] {
  return workspace.roots
}

/** Reads these files and folders again, or else all that were read. */
export function refresh({ workspace }: Analysis, paths?: string[]): void {
  if (paths) workspace.files.refresh(paths)
  else workspace.files.refreshAll()
}

export function sourceFiles({ workspace }: Analysis): string[] {
  return workspace.sourceFiles()
}

/** Those that lead to TypeBox or a framework, and all that they load. */
export function evaluatedFiles({ index }: Analysis): string[] {
  return index.entryFiles()
}

/** Evaluates the files one by one. Any other question does that too, but without a step between them. */
export function* load({ index: { modules } }: Analysis): Iterable<{ done: number; total: number }> {
  const files = modules.loadOrder()
  for (const [done, file] of files.entries()) {
    yield { done, total: files.length }
    modules.get(file)
  }
}

export function manifestAbove({ workspace }: Analysis, file: string): string | undefined {
  return workspace.files.findUp(dirname(file), 'package.json')
}

export function text({ workspace }: Analysis, file: string): string | undefined {
  return workspace.files.text(file)
}

/** Lines count from 0. */
export function lineText({ workspace }: Analysis, file: string, line: number): string {
  return workspace.lines(file).line(line)
}

export function offsetAt({ workspace }: Analysis, file: string, position: Position): number {
  return workspace.lines(file).offsetAt(position)
}

export function rangeOf({ workspace }: Analysis, { file, start, end }: Span): Location['range'] {
  const lines = workspace.lines(file)
  return { start: lines.positionAt(start), end: lines.positionAt(end) }
}

/** Of these files and the configuration's, the ones whose encoding is in doubt. */
export function encodingDoubts({ workspace }: Analysis, files: string[]): { file: string; doubt: string }[] {
  return [...workspace.configurationFiles(), ...files].flatMap((file) => {
    const doubt = workspace.doubtAbout(file)
    return doubt ? [{ file, doubt }] : []
  })
}

export function configurationProblems({ workspace }: Analysis): ConfigurationProblem[] {
  return workspace.configurationProblems()
}

export function assertConfigured(analysis: Analysis, base: string): void {
  const problems = configurationProblems(analysis).map(
    ({ span, message }) => `${placeText(analysis, span, base)}: ${message}`,
  )
  if (problems.length > 0) throw new InputError(problems.join('\n'))
}
