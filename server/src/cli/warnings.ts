import type { Notice } from '../../../shared/api'
import { counted } from '../../../shared/text'
import type { Service } from '../service'
import { displayPath, say } from './terminal'

/** What could be read only in part, told on standard error. */

function sayFirst(limit: number, lines: string[], aboutTheRest: (count: number) => string): void {
  for (const line of lines.slice(0, limit)) say(line)
  if (lines.length > limit) say(aboutTheRest(lines.length - limit))
}

const MAX_NOTICES = 8
const MAX_DOUBTS = 5

export function sayNotices(notices: Notice[]): void {
  const lines = notices.map(
    ({ file, line, column, message, advice }) => `${file}:${line}:${column}: ${message} ${advice}`,
  )
  sayFirst(
    MAX_NOTICES,
    lines,
    (count) => `\`routes --format json\` lists ${counted(count, 'more place')} that could not be read.`,
  )
}

export function warnOfEncodings(service: Service, files: string[]): void {
  const lines = service.encodingDoubts(files).map(({ file, doubt }) => `${displayPath(file)} may be misread: ${doubt}.`)
  sayFirst(MAX_DOUBTS, lines, (count) => `The same holds for ${counted(count, 'other file')}.`)
}
