import { type Level, LEVELS } from '../../../shared/changes'
import { completed, createService, type Service } from '../service'
import { DIFF_FORMATTERS, type DiffFormat } from './diff-formats'
import { tuneEngine } from './engine-tuning'
import { type Side, sidesOf } from './sides'
import { EXIT, here, print } from './terminal'
import { sayNotices, warnOfEncodings } from './warnings'

export interface DiffOptions {
  app?: string
  format: DiffFormat
  failOn: Exclude<Level, 'safe'> | 'never'
}

export function diff(base: string, revision: string | undefined, { app, format, failOn }: DiffOptions): number {
  tuneEngine()
  const [older, newer] = sidesOf(base, revision)
  const service = createService(newer.host)
  const facesDocument = newer.version.document !== undefined
  const before = readFrom(older, () => service.contractAt(older.host, { ...older.version, facesDocument }))
  const { changes, accepted } = readFrom(newer, () => completed(service.changesSince(before, newer.version, app)))
  const notices = noticesOf(service, facesDocument)
  if (format === 'pretty' || format === 'markdown') sayNotices(notices)

  const placed = changes.map((change) => ({ ...change, place: service.placeOf(change.span, here()) }))
  print(DIFF_FORMATTERS[format]({ changes: placed, accepted: accepted.length, notices }))
  const fails = changes.some(({ level }) => failOn !== 'never' && LEVELS.indexOf(level) <= LEVELS.indexOf(failOn))
  return fails ? EXIT.found : EXIT.fine
}

/** A file that git lacks is the cause of whatever else went wrong. */
function readFrom<T>(side: Side, read: () => T): T {
  try {
    return read()
  } finally {
    side.assertComplete()
  }
}

function noticesOf(service: Service, isDocument: boolean): ReturnType<Service['notices']> {
  if (isDocument) return []
  warnOfEncodings(service, service.evaluatedFiles())
  return service.notices(here())
}
