import { counted } from '../../../shared/text'
import type { Module } from '../evaluate/module'
import { syntaxErrorsOf } from '../workspace/parse'
import type { Workspace } from '../workspace/workspace'
import { displayPath, say } from './terminal'

/** What the user should know about files that could be read only in part. */

const MAX_LINES = 5

function sayFirst(lines: string[]): void {
  for (const line of lines.slice(0, MAX_LINES)) say(line)
  if (lines.length > MAX_LINES) say(`The same holds for ${counted(lines.length - MAX_LINES, 'other file')}.`)
}

export function warnOfEncodings(workspace: Workspace, files: string[]): void {
  const doubtful = [...workspace.configurationFiles(), ...files].filter((file) => workspace.doubtAbout(file))
  sayFirst(doubtful.map((file) => `${displayPath(file)} may be misread: ${workspace.doubtAbout(file)}.`))
}

/** Where the file's first syntax error is, if it has one. */
export function syntaxErrorPlace({ file, source, modules }: Module): string | undefined {
  const [offset] = syntaxErrorsOf(source)
  const position = offset === undefined ? undefined : modules.workspace.lines(file).positionAt(offset)
  return position && `${displayPath(file)}:${position.line + 1}:${position.character + 1}`
}
