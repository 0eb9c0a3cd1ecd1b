import { groupBy } from '../../../shared/collections'
import { counted } from '../../../shared/text'
import { openDirectory } from './project'
import { EXIT, here, inert, paint, print, printJson, say } from './terminal'
import { sayNotices } from './warnings'

export function routes(directory: string | undefined, { format }: { format: 'pretty' | 'json' }): number {
  const service = openDirectory(directory)
  const { routes: rows, notices } = service.routes(here())
  if (format === 'pretty') sayNotices(notices)
  if (rows.length === 0) say(service.noRoutesAdvice())
  if (format === 'json') printJson({ routes: rows, notices })
  else {
    const width = Math.min(
      70,
      rows.reduce((widest, { path }) => Math.max(widest, path.length), 0),
    )
    const blocks = [...groupBy(rows, ({ app }) => app)].map(([app, own]) => {
      const lines = own.map(
        ({ method, path, file, line }) =>
          `  ${inert(method).padEnd(7)} ${inert(path).padEnd(width)}  ${paint('dim', `${inert(file)}:${line}`)}\n`,
      )
      return `${paint('bold', inert(app))} (${counted(own.length, 'route')})\n${lines.join('')}`
    })
    print(blocks.join('\n'))
  }
  return EXIT.fine
}
