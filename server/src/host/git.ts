import { spawnSync } from 'node:child_process'
import { dirname, resolve } from 'node:path'
import { InputError } from './input-error'
import { canonicalPath } from './paths'

export interface TreeEntry {
  kind: 'file' | 'link' | 'submodule'
  id: string
  size: number
  /** From the top of the repository. */
  path: string
}

const KINDS: Record<string, TreeEntry['kind']> = { '120000': 'link', '160000': 'submodule' }
const MAX_OUTPUT_BYTES = 2 ** 31 - 1
const DEFAULT_BRANCHES = ['origin/HEAD', 'origin/main', 'origin/master', 'main', 'master']

interface Outcome {
  isFine: boolean
  output: Buffer
  complaint: string
}

/** Only plumbing that reads is run here, so no hook or filter is. Nothing is fetched, even in a partial clone. */
function git(folder: string, args: string[], input?: string): Outcome {
  // A hook's environment names its repository, which need not be the folder's.
  const { GIT_DIR, GIT_WORK_TREE, ...inherited } = process.env
  const { status, stdout, stderr, error } = spawnSync('git', ['-C', folder, '-c', 'core.fsmonitor=false', ...args], {
    // Windows looks for a program in the working directory first.
    cwd: dirname(process.execPath),
    env: { ...inherited, GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: 'none', GIT_OPTIONAL_LOCKS: '0', LC_ALL: 'C' },
    input,
    maxBuffer: MAX_OUTPUT_BYTES,
    windowsHide: true,
  })
  const { code } = (error ?? {}) as NodeJS.ErrnoException
  if (code === 'ENOENT') throw new InputError('git was not found. Install it, or put it on the PATH.')
  if (error && code !== 'EPIPE') throw new InputError(`git could not be run (${code}).`)
  const complaints = String(stderr).trim().split('\n')
  const complaint = complaints.find((line) => line.startsWith('fatal: ')) ?? complaints[0] ?? ''
  return { isFine: status === 0, output: stdout, complaint: complaint.replace(/^fatal: /, '') }
}

/** A git repository, which is only read. */
export class Repository {
  /** The real path of its working tree. */
  readonly top: string
  private readonly gitFolders: string[]
  private readonly isShallow: boolean

  constructor(folder: string) {
    const questions = ['--show-toplevel', '--git-dir', '--git-common-dir', '--is-shallow-repository']
    const { isFine, output, complaint } = git(folder, ['rev-parse', ...questions])
    if (!isFine)
      throw new InputError(
        complaint.includes('not a git repository')
          ? `${folder} is not in a git repository.`
          : `git cannot read ${folder}: ${complaint}.`,
      )
    const [top = '', own = '', common = '', shallow] = String(output).split('\n')
    this.top = canonicalPath(top)
    this.gitFolders = [own, common].map((path) => canonicalPath(resolve(folder, path)))
    this.isShallow = shallow === 'true'
  }

  private line(...args: string[]): string | undefined {
    const { isFine, output } = git(this.top, args)
    return isFine ? String(output).trim() : undefined
  }

  private lookUp(ref: string): string | undefined {
    return ref.startsWith('-') || ref.includes('\0')
      ? undefined
      : this.line('rev-parse', '--verify', '--quiet', `${ref}^{commit}`)
  }

  commitOf(ref: string): string {
    const commit = this.lookUp(ref)
    if (commit !== undefined && /^\w+$/.test(commit)) return commit
    if (this.lookUp(`origin/${ref}`))
      throw new InputError(`git has no revision \`${ref}\`. Did you mean \`origin/${ref}\`?`)
    if (/[^.]\.\.([^.]|$)/.test(ref))
      throw new InputError(`\`${ref}\` is a range. Give two refs, or three dots for their merge base.`)
    if (!this.isShallow) throw new InputError(`git has no revision \`${ref}\`.`)
    const branch = /^(?!HEAD$|[\da-f]{7,}$)(?:origin\/)?(\w[\w./-]*)$/.exec(ref)?.[1]
    const command = branch
      ? `git fetch origin ${branch}:${ref.startsWith('origin/') ? 'refs/remotes/' : ''}${ref}`
      : 'git fetch --unshallow'
    throw new InputError(
      `This clone is shallow, and has no revision \`${ref}\`. Fetch it with \`${command}\`, or check out with \`fetch-depth: 0\`.`,
    )
  }

  mergeBaseOf(ref: string, other: string): string {
    const base = this.line('merge-base', this.commitOf(ref), this.commitOf(other))
    if (base) return base
    const advice = this.isShallow
      ? ' This clone is shallow: run `git fetch --unshallow`, or check out with `fetch-depth: 0`.'
      : ''
    throw new InputError(`\`${ref}\` and \`${other}\` have no commit in common.${advice}`)
  }

  defaultBranch(): string | undefined {
    const found = DEFAULT_BRANCHES.find((name) => this.lookUp(name))
    return found === 'origin/HEAD' ? this.line('rev-parse', '--abbrev-ref', found) : found
  }

  /** The files of which one changes with each commit, checkout or fetch, and when the ref moves. */
  telltales(ref: string | undefined): string[] {
    const [own, common] = this.gitFolders
    const refs = [ref, 'HEAD'].flatMap(
      (name) => (name && this.lookUp(name) && this.line('rev-parse', '--symbolic-full-name', name)) || [],
    )
    return [
      ...['HEAD', 'logs/HEAD', 'FETCH_HEAD', 'reftable/tables.list'].map((name) => `${own}/${name}`),
      ...['packed-refs', 'refs/heads', 'refs/tags', 'reftable/tables.list', ...refs].map((name) => `${common}/${name}`),
    ]
  }

  treeOf(commit: string): TreeEntry[] {
    const { isFine, output, complaint } = git(this.top, ['ls-tree', '-r', '-l', '-z', '--full-tree', commit])
    if (!isFine) throw new InputError(`git cannot list ${commit.slice(0, 7)}: ${complaint}. ${PARTIAL_CLONE}`)
    return [...String(output).matchAll(/(\d+) \w+ (\w+) +(\S+)\t([^\0]*)\0/g)].map(
      ([, mode = '', id = '', size, path = '']) => ({
        kind: KINDS[mode] ?? 'file',
        id,
        size: Number(size) || 0,
        path,
      }),
    )
  }

  /** By id, in one call. Those that the repository lacks are left out. */
  contentsOf(ids: string[]): Map<string, Buffer> {
    const contents = new Map<string, Buffer>()
    const { output } = git(this.top, ['cat-file', '--batch', '--buffer'], ids.map((id) => `${id}\n`).join(''))
    for (let start = 0, end; (end = output.indexOf('\n', start)) >= 0;) {
      const [id = '', , size] = output.toString('latin1', start, end).split(' ')
      start = end + 1
      if (size === undefined) continue
      if (start + Number(size) > output.length) break
      contents.set(id, output.subarray(start, start + Number(size)))
      start += Number(size) + 1
    }
    return contents
  }
}

export const PARTIAL_CLONE = 'A partial clone lacks old files, and none is fetched: clone without `--filter`.'
