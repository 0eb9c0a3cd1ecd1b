import type { Notice, Place } from '../../../shared/api'
import type { Analysis } from '../analysis/analysis'
import { noticesOf } from '../analysis/notices'
import type { Module } from '../evaluate/modules/module'
import { pathFrom } from '../host/paths'
import { InputError } from '../host/input-error'
import { syntaxErrorsOf } from '../workspace/parse'
import type { Span } from '../workspace/spans'

/** Places as reports give them, relative to a `base` folder. */

export function placeOf({ workspace }: Analysis, { file, start, end }: Span, base: string): Place {
  const [from, to] = [workspace.lines(file).positionAt(start), workspace.lines(file).positionAt(end)]
  return {
    file: pathFrom(base, file),
    line: from.line + 1,
    column: from.character + 1,
    endLine: to.line + 1,
    endColumn: to.character + 1,
  }
}

/** `file:line:column` */
export function placeText(analysis: Analysis, span: Span, base: string): string {
  const { file, line, column } = placeOf(analysis, span, base)
  return `${file}:${line}:${column}`
}

export function syntaxErrorPlace(analysis: Analysis, { file, source }: Module, base: string): string | undefined {
  const [start] = syntaxErrorsOf(source)
  return start === undefined ? undefined : placeText(analysis, { file, start, end: start }, base)
}

export function placedNotices(analysis: Analysis, base: string, isWanted = (_file: string): boolean => true): Notice[] {
  return noticesOf(analysis.index)
    .filter(({ span }) => isWanted(span.file))
    .map(({ span, ...notice }) => {
      const { file, line, column } = placeOf(analysis, span, base)
      return { ...notice, file, line, column }
    })
}

/** The module of a file that the user has named. */
export function namedModule({ index, workspace }: Analysis, file: string, base: string): Module {
  const module = index.settledModule(file)
  if (!module) throw new InputError(`\`${pathFrom(base, file)}\` is skipped: ${workspace.whyUnreadable(file)}.`)
  return module
}
