import type { Entry } from '../../host/host'
import { canonicalPath, childPath, join } from '../../host/paths'
import { callBack } from '../language/calls'
import { getMember } from '../language/members'
import { LimitExceeded } from '../limits'
import {
  type Call,
  HostRecord,
  isCallable,
  isPlainObject,
  type Members,
  Native,
  Promised,
  Unknown,
  type Value,
} from '../values'
import { builtNames } from './built-names'
import { absolutePath, pathOfUrl } from './node'

/** Node's `fs`, answered from the workspace and read-only. */

const MAX_ENTRIES = 20_000

/** The path that an argument names, if it is in the workspace. */
export function workspacePath(given: Value, call: Call): string | Unknown {
  const { node, run, scope } = call
  const text = isPlainObject(given) && typeof given.href === 'string' ? pathOfUrl(given.href) : given
  if (typeof text !== 'string')
    return Unknown.about(node, 'reads a path that is chosen at run time', text instanceof Unknown ? text : undefined)
  const path = run.workspace.sourcePathOf(canonicalPath(absolutePath([text], call)))
  if (!run.workspace.contains(path, scope.module.file)) return Unknown.about(node, 'reads outside the workspace')
  return run.workspace.isIgnored(path)
    ? Unknown.about(node, 'reads what Git ignores, which differs between machines')
    : path
}

export interface Found extends Entry {
  /** Relative to the folder that is listed. */
  path: string
}

/** A folder's entries under the names that the running program sees. `depth` counts the levels below it. */
export function listFolder(folder: string, depth: number, { run, scope }: Call): Found[] {
  const found: Found[] = []
  const rename = builtNames(scope.module.source)
  const pending = [{ prefix: '', level: 0 }]
  for (const { prefix, level } of pending) {
    for (const [name, entry] of run.workspace.files.entries(join(folder, prefix || '.'))) {
      if (found.length > MAX_ENTRIES) throw new LimitExceeded(`lists more than ${MAX_ENTRIES} files and folders`, true)
      const path = prefix ? childPath(prefix, name) : name
      found.push({ ...entry, path: entry.kind === 'file' ? rename(path) : path })
      const isEntered =
        entry.kind === 'directory' && !entry.isLink && level < depth && !/^(node_modules|\.git)$/.test(name)
      if (isEntered) pending.push({ prefix: path, level: level + 1 })
    }
  }
  run.step(found.length)
  return found
}

function kindTests({ kind, isLink }: Entry): Members {
  const answer = (value: boolean): Native => new Native(() => value)
  return { isFile: answer(kind === 'file'), isDirectory: answer(kind === 'directory'), isSymbolicLink: answer(isLink) }
}

function onPath(read: (path: string, call: Call) => Value): (call: Call) => Value {
  return (call) => {
    const path = workspacePath(call.args[0], call)
    const result =
      path instanceof Unknown
        ? path
        : (read(path, call) ?? Unknown.about(call.node, 'reads what the workspace does not have'))
    if (result instanceof Unknown) call.run.possibleThrows++
    return result
  }
}

const optionIn = (call: Call, name: string): Value =>
  isCallable(call.args[1]) || !call.args[1] ? undefined : getMember(call.args[1], name, call)

const readdir = onPath((folder, call) => {
  const [isRecursive, hasTypes] = [optionIn(call, 'recursive'), optionIn(call, 'withFileTypes')]
  if (isRecursive instanceof Unknown || hasTypes instanceof Unknown)
    return Unknown.about(call.node, 'has unknown options')
  if (!call.run.workspace.files.isDirectory(folder)) return undefined
  const describe = (entry: Found): Value => {
    const cut = entry.path.lastIndexOf('/')
    const parentPath = cut < 0 ? folder : join(folder, entry.path.slice(0, cut))
    return { name: entry.path.slice(cut + 1), parentPath, path: parentPath, ...kindTests(entry) }
  }
  const found = listFolder(folder, isRecursive ? Infinity : 0, call)
  return call.run.adopt(found.map(hasTypes ? describe : ({ path }) => path), call.node)
})

function entryAt(path: string, { run, scope }: Call): Entry | undefined {
  const { files, resolver } = run.workspace
  if (files.isDirectory(path)) return { kind: 'directory', isLink: false }
  // In the build, `a.js` stands where the source has `a.ts`.
  const source = /\.[cm]?js$/.test(path) ? resolver.resolve(path, scope.module.file) : path
  const isSeen = source === path ? files.isFile(path) : source && builtNames(scope.module.source)(source) === path
  return isSeen ? { kind: 'file', isLink: false } : undefined
}

const stat = onPath((path, call) => {
  const entry = entryAt(path, call)
  return entry && new HostRecord(kindTests(entry))
})

const exists = onPath((path, call) => entryAt(path, call) !== undefined)
const access = onPath((path, call) => entryAt(path, call) && true)
/** Also in place of a Buffer, which code only turns into text. */
export const readText = onPath((path, { run }) => run.workspace.files.text(path))

export function readJson(call: Call): Value {
  const text = readText(call)
  try {
    return text instanceof Unknown ? text : call.run.adopt(JSON.parse(text as string) as Value, call.node)
  } catch {
    call.run.possibleThrows++
    return Unknown.about(call.node, 'reads a file that is not JSON')
  }
}

/** The three forms of each function: `name` with a callback or a promise, and `nameSync`. */
export function inAllForms(readers: Record<string, (call: Call) => Value>): Members {
  const later = (read: (call: Call) => Value): Native =>
    new Native((call) => {
      const [result, callback] = [read(call), call.args.at(-1)]
      if (!isCallable(callback)) return new Promised(result)
      return void callBack(callback, [result instanceof Unknown ? result : null, result], call)
    })
  return Object.fromEntries(
    Object.entries(readers).flatMap(([name, read]) => [
      [name, later(read)],
      [`${name}Sync`, new Native(read)],
    ]),
  )
}

export const FILE_READERS = {
  readdir,
  stat,
  lstat: stat,
  exists,
  pathExists: exists,
  access,
  readFile: readText,
  readJson,
  readJSON: readJson,
}
