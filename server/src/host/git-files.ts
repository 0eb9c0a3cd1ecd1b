import { getOrCreate } from '../../../shared/collections'
import { PARTIAL_CLONE, type Repository, type TreeEntry } from './git'
import type { Entry, Files } from './host'
import { InputError } from './input-error'
import { ancestors, basename, childPath, dirname, isInside, isInstalled, isSourceFile, join } from './paths'

const MAX_LINK_HOPS = 20
const MAX_PREFETCHED_BYTES = 1024 * 1024
/** Read for every package, and so taken in the first batch. */
const SETTINGS_FILE = /^(package\.json|[jt]sconfig.*\.json|typebox-contracts\.json|\.gitignore|pnpm-workspace\.yaml)$/

/**
 * A commit's files, at the paths of the working tree. Installed packages, submodules and all that is outside the
 * repository come from `others`, as no commit has them.
 */
export class GitFiles implements Files {
  private readonly entries = new Map<string, TreeEntry>()
  private readonly folders = new Map<string, Set<string>>()
  private readonly submodules: string[] = []
  private readonly contents = new Map<string, Buffer>()
  private readonly fetchedPackages = new Set<string>()
  private lacking: string | undefined

  /** The source files under `root` are read in one call of git, and those of another package when it is first needed. */
  constructor(
    private readonly repository: Repository,
    commit: string,
    root: string,
    private readonly others: Files,
  ) {
    const { top } = repository
    this.folders.set(top, new Set())
    for (const entry of repository.treeOf(commit)) {
      const path = childPath(top, entry.path)
      if (entry.kind === 'submodule') this.submodules.push(path)
      else this.entries.set(path, entry)
      for (let child = path, isKnown = false; !isKnown; child = dirname(child)) {
        isKnown = this.folders.has(dirname(child))
        getOrCreate(this.folders, dirname(child), () => new Set<string>()).add(basename(child))
      }
    }
    this.fetch(
      (path, { kind }) =>
        kind === 'link' || SETTINGS_FILE.test(basename(path)) || (isInside(root, path) && isSourceFile(path)),
    )
  }

  /** A file that could not be read passes for an unknown one, so this is asked once the reading is done. */
  assertComplete(label: string): void {
    if (this.lacking !== undefined)
      throw new InputError(`git lacks the content of ${this.lacking} in \`${label}\`. ${PARTIAL_CLONE}`)
  }

  sizeOf(file: string): number | undefined {
    const real = this.realPath(file)
    return this.isOwn(real) ? this.entries.get(real)?.size : this.others.sizeOf(real)
  }

  read(file: string): Buffer | string {
    const real = this.realPath(file)
    const entry = this.isOwn(real) ? this.entries.get(real) : undefined
    if (!entry) return this.others.read(real)
    if (!this.contents.has(entry.id)) {
      const owner =
        [...ancestors(dirname(real))].find((folder) => this.entries.has(childPath(folder, 'package.json'))) ??
        dirname(real)
      const isFirst = this.fetchedPackages.size < this.fetchedPackages.add(owner).size
      this.fetch(
        (path) => isFirst && isInside(owner, path) && (isSourceFile(path) || /\.(json|ya?ml)$/.test(path)),
        entry,
      )
    }
    const content = this.contents.get(entry.id)
    if (content) return content
    this.lacking ??= entry.path
    throw Object.assign(new Error(), { code: 'ENOENT' })
  }

  list(directory: string): Map<string, Entry> {
    const real = this.realPath(directory)
    if (!this.isOwn(real)) return this.others.list(real)
    const listed = new Map<string, Entry>()
    for (const name of this.folders.get(real) ?? []) {
      const path = childPath(real, name)
      const isLink = this.entries.get(path)?.kind === 'link'
      const kind = this.kindOf(isLink ? this.realPath(path) : path)
      if (kind) listed.set(name, { kind, isLink })
    }
    for (const [name, entry] of this.folders.has(real) ? this.others.list(real) : [])
      if (name === 'node_modules' || name === '.git') listed.set(name, entry)
    return listed
  }

  realPath(path: string, hops = 0): string {
    if (!this.isOwn(path)) return this.others.realPath(path)
    if (this.entries.get(path)?.kind === 'file' || this.folders.has(path) || hops > MAX_LINK_HOPS) return path
    const link = [...ancestors(path)].find((part) => this.entries.get(part)?.kind === 'link')
    const target = link && this.contents.get(this.entries.get(link)?.id ?? '')?.toString()
    if (!link || !target) return path
    return this.realPath(
      join(target.startsWith('/') ? '/' : dirname(link), target, path.slice(link.length)).replace(/(?<=.)\/$/, ''),
      hops + 1,
    )
  }

  kindOf(real: string): Entry['kind'] | undefined {
    if (!this.isOwn(real)) return this.others.list(dirname(real)).get(basename(real))?.kind
    return this.folders.has(real) ? 'directory' : this.entries.get(real)?.kind === 'file' ? 'file' : undefined
  }

  private isOwn(path: string): boolean {
    const { top } = this.repository
    return (
      isInside(top, path) &&
      !isInstalled(`${path.slice(top.length)}/`) &&
      !this.submodules.some((folder) => isInside(folder, path))
    )
  }

  private fetch(isLikely: (path: string, entry: TreeEntry) => boolean, needed?: TreeEntry): void {
    const likely = [...this.entries].filter(
      ([path, entry]) => entry.size <= MAX_PREFETCHED_BYTES && isLikely(path, entry) && this.isOwn(path),
    )
    const ids = new Set([...(needed ? [needed] : []), ...likely.map(([, entry]) => entry)].map(({ id }) => id))
    for (const [id, content] of this.repository.contentsOf([...ids].filter((own) => !this.contents.has(own))))
      this.contents.set(id, content)
  }
}
