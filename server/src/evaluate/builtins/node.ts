import { posix } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { canonicalPath } from '../../workspace/paths'
import { HostRecord, Native, type Value } from '../values'
import { pure, pureMembers } from './pure'

/** The pure parts of Node that applications use to name their own folders. */

const hrefOf = (url: Value): string => (typeof url === 'string' ? url : (url as { href: string }).href)

function urlData({ href, origin, protocol, host, hostname, port, pathname, search }: URL): Value {
  return { href, origin, protocol, host, hostname, port, pathname, search }
}

export const URL_CLASS = pure((url: Value, base?: Value) =>
  urlData(new URL(hrefOf(url), base ? hrefOf(base) : undefined)),
)

function resolve(...parts: string[]): string {
  const start = parts.findLastIndex((part) => /^(\/|[a-z]:)/i.test(part))
  if (start < 0) throw new Error('the working directory is known only at run time')
  return posix.join(...parts.slice(start)).replace(/(?<=.)\/$/, '')
}

const pathMembers = {
  ...pureMembers(posix, ['join', 'dirname', 'basename', 'extname', 'normalize']),
  resolve: pure(resolve),
  sep: '/',
}

export const NODE_MODULES: Record<string, HostRecord> = {
  path: new HostRecord({ ...pathMembers, posix: new HostRecord(pathMembers) }),
  url: new HostRecord({
    URL: URL_CLASS,
    fileURLToPath: pure((url: Value) => canonicalPath(fileURLToPath(hrefOf(url)))),
    pathToFileURL: pure((path: string) => urlData(pathToFileURL(path))),
  }),
  module: new HostRecord({ createRequire: new Native(({ scope }) => scope.module.require) }),
}
