import { counted } from '../../../shared/text'
import type { Analysis } from '../analysis/analysis'
import { type Notice, noticesOf } from '../analysis/notices'
import { displayPath, say } from './terminal'

/** A notice as the JSON formats have it. Lines and columns count from 1. */
export interface NoticeRow extends Omit<Notice, 'span'> {
  file: string
  line: number
  column: number
}

const MAX_SHOWN = 8

/** What was not read, as data. */
export function noticeRows(
  { index, workspace }: Analysis,
  isWanted: (file: string) => boolean = () => true,
): NoticeRow[] {
  return noticesOf(index)
    .filter(({ span }) => isWanted(span.file))
    .map(({ span: { file, start }, ...notice }) => {
      const { line, character } = workspace.lines(file).positionAt(start)
      return { ...notice, file: displayPath(file), line: line + 1, column: character + 1 }
    })
}

/** Tells the first of them on standard error, for output that has no place for them. */
export function sayNotices(rows: NoticeRow[]): void {
  for (const { file, line, column, message, advice } of rows.slice(0, MAX_SHOWN))
    say(`${file}:${line}:${column}: ${message} ${advice}`)
  if (rows.length > MAX_SHOWN)
    say(`\`routes --format json\` lists ${counted(rows.length - MAX_SHOWN, 'more place')} that could not be read.`)
}
