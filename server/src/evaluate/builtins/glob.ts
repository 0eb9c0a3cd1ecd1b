import picomatch from 'picomatch'
import { join, relative } from '../../host/paths'
import { withTimeLimit } from '../../workspace/time-limit'
import { getMember } from '../language/members'
import { NAMESPACE } from '../modules/module-syntax'
import {
  type Call,
  firstUnknown,
  gapOf,
  HostRecord,
  isPlainObject,
  Native,
  Promised,
  Unknown,
  type Value,
} from '../values'
import { listFolder, readJson, readText, workspacePath } from './files'
import { absolutePath } from './node'
import { ENVIRONMENT } from './process'
import { findUnknown } from './pure'

/** The options that the glob packages have in common. Any other may change the answer. */
const OPTIONS = /^(cwd|absolute|ignore|exclude|dot|onlyFiles|nodir|posix|windowsPathsNoEscape|followSymlinks|unique)$/

const textsIn = (value: Value): string[] => [value].flat().filter((item) => typeof item === 'string')

/** The matching paths, sorted. `listsFolders` is the package's default. */
export function glob(patterns: Value, given: Value, call: Call, listsFolders = false): string[] | Unknown {
  const options = call.run.view(given)
  const unknown = findUnknown([patterns, options], call)
  if (unknown) return unknown
  const settings = isPlainObject(options) ? options : { cwd: options }
  const other = Object.keys(settings).find((key) => !OPTIONS.test(key))
  if (other) return Unknown.about(call.node, `has the option \`${other}\`, which is not evaluated`)
  const cwd = absolutePath(
    [isPlainObject(settings.cwd) ? String(settings.cwd.pathname) : String(settings.cwd ?? '.')],
    call,
  )
  const all = textsIn(patterns)
  const negated = all.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1))
  const isExcluded = picomatch([...negated, ...textsIn(settings.ignore), ...textsIn(settings.exclude)], { dot: true })
  const hasFolders = settings.onlyFiles === false || (listsFolders && !settings.nodir && !settings.onlyFiles)

  const found = new Set<string>()
  for (const pattern of all.filter((candidate) => !candidate.startsWith('!'))) {
    const { base, glob: rest } = picomatch.scan(pattern)
    const [start, tail] = rest ? [base, rest] : [join(base, '..'), base.split('/').at(-1) ?? '']
    const folder = workspacePath(absolutePath([cwd, start], call), call)
    if (folder instanceof Unknown) return folder
    const entries = listFolder(folder, tail.includes('**') ? Infinity : tail.split('/').length - 1, call)
    const isMatch = picomatch(tail, { dot: settings.dot === true })
    for (const { path, kind } of withTimeLimit(() => entries.filter((entry) => isMatch(entry.path)))) {
      const local = relative(cwd, absolutePath([cwd, start, path], call))
      if ((kind === 'file' || hasFolders) && !isExcluded(local) && !isExcluded(join(start, path)))
        found.add(settings.absolute ? join(cwd, local) : join(start, path))
    }
  }
  return call.run.adopt([...found].sort(), call.node)
}

/** Vite's `import.meta.glob`. */
const importGlob = new Native((call) => {
  const { args, scope, node, run } = call
  const [eager, member] = ['eager', 'import'].map((name) => getMember(args[1] ?? {}, name, call))
  const cwd = join(scope.module.file, '..')
  const paths = firstUnknown([eager, member, gapOf(args[1])]) ?? glob(args[0], { cwd }, call)
  if (paths instanceof Unknown) return paths.at(node)
  const load = (path: string, loading: Call): Value => {
    const namespace = scope.module.importDynamically({ ...loading, args: [join(cwd, path)] }, NAMESPACE)
    return typeof member === 'string' ? getMember(namespace, member, loading) : namespace
  }
  const entries = paths.map((path) => [
    path.startsWith('.') ? path : `./${path}`,
    eager ? load(path, call) : new Native((loading) => new Promised(load(path, loading))),
  ])
  return run.adopt(Object.fromEntries(entries) as Value, node)
})

export const IMPORT_META = { env: ENVIRONMENT, glob: importGlob }

export const BUN = new HostRecord({
  env: ENVIRONMENT,
  Glob: new Native(({ args: [pattern] }) => {
    const scan = new Native((call) => glob(pattern, call.args[0], call))
    return new HostRecord({ scan, scanSync: scan })
  }),
  file: new Native(({ args }) => {
    const reading = (read: (call: Call) => Value): Native => new Native((call) => new Promised(read({ ...call, args })))
    return new HostRecord({ text: reading(readText), json: reading(readJson) })
  }),
})
