import { groupBy } from '../../../shared/collections'
import { counted } from '../../../shared/text'
import { spanOf } from '../workspace/spans'
import { noticeRows, sayNotices } from './notices'
import { openDirectory } from './project'
import { displayPath, EXIT, inert, paint, print, printJson, say } from './terminal'

export const NO_ROUTES =
  'No routes were found. Run this in the folder of an API built with Fastify, Elysia, NestJS, kontract, simply-openapi or novice1, ' +
  'and make sure that .gitignore and typebox-contracts.json do not leave its files out.'

export function routes(directory: string | undefined, { format }: { format: 'pretty' | 'json' }): number {
  const analysis = openDirectory(directory)
  const { index, workspace } = analysis
  const notices = noticeRows(analysis)
  if (format === 'pretty') sayNotices(notices)
  const all = index.applications().flatMap(({ name, routes: own }) => own.map((route) => ({ app: name, route })))
  const rows = all
    .filter(({ route }) => !route.unknownPath)
    .map(({ app, route: { method, path, profile, node, anchor } }) => {
      // A decorator is the route's first line, where a call may begin many lines up its chain.
      const { file, start } = spanOf(anchor.pos >= node.pos && anchor.end <= node.end ? anchor : node)
      return {
        app,
        method,
        path: path.template,
        framework: profile.framework,
        file: displayPath(file),
        line: workspace.lines(file).positionAt(start).line + 1,
      }
    })
  if (rows.length === 0) say(NO_ROUTES)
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
