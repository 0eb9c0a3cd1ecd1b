import {
  canonicalPath,
  DISK,
  GitFiles,
  type Host,
  InputError,
  isInside,
  join,
  kindOnDisk,
  pathFrom,
  Repository,
  type Version,
} from '../service'
import { existingPath, isDirectory } from './project'
import { say } from './terminal'

/** Turns the arguments of `diff` into hosts. */

export interface Side {
  host: Host
  version: Version
  /** Throws when a file that was asked for could not be had. */
  assertComplete(): void
}

export function sidesOf(base: string, revision = '.'): [base: Side, revision: Side] {
  const here = existingPath('.')
  // Beside a folder of this project, a ref means that folder as it was.
  const folders = [revision, base].filter(isDirectory).map(existingPath)
  const working = folders.find((folder) => isInside(here, folder)) ?? here
  // As in git, `main...` is the merge base with HEAD, and `main...topic` compares that base with `topic`.
  const [, , topic] = (!kindOnDisk(base) && MERGE_BASE.exec(base)) || []
  const newer = revision === '.' && topic ? topic : revision
  const head = kindOnDisk(newer) ? 'HEAD' : (newer.split(':')[0] ?? '')
  return [sideOf(base, working, head), sideOf(newer, working, 'HEAD')]
}

const MERGE_BASE = /^([^:]+?)\.\.\.([^:]*)$/

function sideAt(
  path: string,
  kind: string,
  files: Host['files'],
  label: string,
  assertComplete = (): void => undefined,
): Side {
  const isFolder = kind === 'directory'
  const version = { label, document: isFolder ? undefined : path, tell: say }
  return { host: { roots: isFolder ? [path] : [], files }, version, assertComplete }
}

function sideOf(given: string, working: string, head: string): Side {
  const kind = kindOnDisk(given)
  if (kind === 'other') throw new InputError(`\`${given}\` is a pipe or a device. Save the document to a file first.`)
  if (kind) return sideAt(existingPath(given), kind, DISK, given)
  if (/^[a-z]+:\/\//i.test(given))
    throw new InputError(`\`${given}\` is a URL, and nothing is fetched. Download the document first.`)

  const [, ref = '', inner] = /^([^:]*)(?::(.*))?$/s.exec(given) ?? []
  const [, left, right] = MERGE_BASE.exec(ref) ?? []
  let repository: Repository
  let commit: string
  try {
    repository = new Repository(working)
    commit = left === undefined ? repository.commitOf(ref) : repository.mergeBaseOf(left, right || head)
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`\`${given}\` is not a file or folder, and cannot be read from git: ${error.message}`)
      : error
  }
  // As in git, a path starts at the top of the repository. One that is not there is looked for from here.
  const paths =
    inner === undefined
      ? [working]
      : [...(/^\.\.?(\/|$)/.test(inner) ? [] : [repository.top]), existingPath('.')].map((from) =>
          canonicalPath(join(from, inner)),
        )
  const files = new GitFiles(repository, commit, inner === undefined ? working : (paths[0] as string), DISK)
  const path = paths
    .map((candidate) => files.realPath(candidate))
    .find((candidate) => isInside(repository.top, candidate) && files.kindOf(candidate))
  if (path === undefined) {
    const advice = inner === undefined ? ` If it had another name there, give \`${ref}:PATH\`.` : ''
    throw new InputError(`\`${inner ?? pathFrom(repository.top, working)}\` does not exist in \`${ref}\`.${advice}`)
  }
  return sideAt(path, files.kindOf(path) as string, files, given, () => files.assertComplete(given))
}
