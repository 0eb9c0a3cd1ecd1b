import { posix } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { canonicalPath } from '../../host/paths'
import { type Call, HostRecord, Native, type Value } from '../values'
import { PROCESS } from './process'
import { pure, pureMembers } from './pure'

/** The pure parts of Node that applications use to name their own folders. */

const hrefOf = (url: Value): string => (typeof url === 'string' ? url : (url as { href: string }).href)

function urlData({ href, origin, protocol, host, hostname, port, pathname, search }: URL): Value {
  return { href, origin, protocol, host, hostname, port, pathname, search }
}

export const URL_CLASS = pure((url: Value, base?: Value) =>
  urlData(new URL(hrefOf(url), base ? hrefOf(base) : undefined)),
)

export const pathOfUrl = (href: string): string | undefined =>
  href.startsWith('file:') ? canonicalPath(fileURLToPath(href)) : undefined

/** `path.resolve`, which starts from the folder that `process.cwd()` gives. */
export function absolutePath(parts: string[], { run }: Pick<Call, 'run'>): string {
  const start = parts.findLastIndex((part) => /^(\/|[a-z]:)/i.test(part))
  const from = start < 0 ? [run.workspace.packages.ownerOf(run.file).directory, ...parts] : parts.slice(start)
  return posix.join(...from).replace(/(?<=.)\/$/, '')
}

const fromWorkingFolder = (compute: (paths: string[], call: Call) => string): Native =>
  new Native((call) => pure((...paths: string[]) => compute(paths, call)).invoke(call))

const pathMembers = {
  ...pureMembers(posix, ['join', 'dirname', 'basename', 'extname', 'normalize', 'parse', 'format', 'isAbsolute']),
  resolve: fromWorkingFolder(absolutePath),
  relative: fromWorkingFolder(([from = '', to = ''], call) =>
    posix.relative(`/${absolutePath([from], call)}`, `/${absolutePath([to], call)}`),
  ),
  sep: '/',
}

export const NODE_MODULES: Record<string, HostRecord> = {
  path: new HostRecord({ ...pathMembers, posix: new HostRecord(pathMembers) }),
  'path/posix': new HostRecord(pathMembers),
  url: new HostRecord({
    URL: URL_CLASS,
    fileURLToPath: pure((url: Value) => canonicalPath(fileURLToPath(hrefOf(url)))),
    pathToFileURL: new Native((call) =>
      pure((path: string) => urlData(pathToFileURL(absolutePath([path], call)))).invoke(call),
    ),
  }),
  module: new HostRecord({ createRequire: new Native(({ scope }) => scope.module.require) }),
  process: PROCESS,
}
