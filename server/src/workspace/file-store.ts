import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import type { CodePage } from '../../../shared/configuration'
import { invalidate, MemoMap, type Signal } from '../incremental/memo'
import { decode, type DecodedText, PLAIN_UTF8 } from './encoding'
import { ancestors, basename, canonicalPath, dirname, isInside, join } from './paths'

const MAX_FILE_BYTES = 8 * 1024 * 1024

export interface Entry {
  kind: 'file' | 'directory'
  isLink: boolean
}

export type FileContent = DecodedText | { problem: string } | undefined

/** The disk with the editor's unsaved text on top. Every read is tracked. */
export class FileStore {
  private readonly unsaved = new Map<string, string>()
  private readonly contents = new MemoMap((path: string) => this.load(path), isDeepStrictEqual)
  private readonly listings = new MemoMap((path: string) => this.list(path), isDeepStrictEqual)

  /** `codePageOf` is asked about a file that is not Unicode. */
  constructor(private readonly codePageOf: (path: string, bytes: Buffer) => CodePage | undefined) {}

  content(path: string): FileContent {
    return this.contents.get(path)
  }

  text(path: string): string | undefined {
    const content = this.content(path)
    return content && 'text' in content ? content.text : undefined
  }

  /** Sorted by name, and empty for a directory that does not exist. */
  entries(directory: string): ReadonlyMap<string, Entry> {
    return this.listings.get(directory)
  }

  isFile(path: string): boolean {
    return this.entries(dirname(path)).get(basename(path))?.kind === 'file'
  }

  isDirectory(path: string): boolean {
    return this.entries(dirname(path)).get(basename(path))?.kind === 'directory'
  }

  exists(path: string): boolean {
    return this.entries(dirname(path)).has(basename(path))
  }

  /** The nearest file of this name in the directory or above it. */
  findUp(directory: string, name: string): string | undefined {
    for (const parent of ancestors(directory))
      if (this.entries(parent).get(name)?.kind === 'file') return join(parent, name)
    return undefined
  }

  realPath(path: string): string {
    try {
      return canonicalPath(realpathSync(path))
    } catch {
      return path
    }
  }

  /** `undefined` returns the file to what the disk holds. */
  setUnsaved(path: string, text: string | undefined): void {
    const opensOrCloses = this.unsaved.has(path) === (text === undefined)
    if (text === undefined) this.unsaved.delete(path)
    else this.unsaved.set(path, text)
    const listing = opensOrCloses ? this.listings.existing(dirname(path)) : undefined
    invalidate([this.contents.existing(path), listing].filter((memo) => memo !== undefined))
  }

  /** Reads these files and directories again. Watchers report a deleted directory without its content. */
  refresh(paths: string[]): void {
    const changed = new Set(paths)
    const parents = new Set(paths.flatMap((path) => [...ancestors(path)]))
    const directories = paths.filter((path) => this.listings.existing(path))
    const isAffected = (path: string): boolean => changed.has(path) || directories.some((dir) => isInside(dir, path))
    const stale: Signal[] = []
    for (const [path, memo] of this.contents.entries()) if (isAffected(path)) stale.push(memo)
    for (const [path, memo] of this.listings.entries()) if (parents.has(path) || isAffected(path)) stale.push(memo)
    invalidate(stale)
  }

  private load(path: string): FileContent {
    const tooLarge = { problem: `it is larger than ${MAX_FILE_BYTES / 1024 / 1024} MB` }
    const unsaved = this.unsaved.get(path)
    if (unsaved !== undefined)
      return unsaved.length > MAX_FILE_BYTES ? tooLarge : { text: unsaved, encoding: PLAIN_UTF8 }
    try {
      const stats = statSync(path, { throwIfNoEntry: false })
      if (!stats?.isFile()) return undefined
      if (stats.size > MAX_FILE_BYTES) return tooLarge
      const bytes = readFileSync(path)
      const decoded = decode(bytes, () => this.codePageOf(path, bytes))
      return decoded.text.slice(0, 512).includes('\0') ? { problem: 'it is not a text file' } : decoded
    } catch (error) {
      return { problem: `it cannot be read (${(error as NodeJS.ErrnoException).code})` }
    }
  }

  private list(directory: string): Map<string, Entry> {
    const entries: [string, Entry][] = []
    for (const found of readDirectory(directory)) {
      const kind = kindOf(found, directory)
      if (kind) entries.push([found.name, { kind, isLink: found.isSymbolicLink() }])
    }
    for (const path of this.unsaved.keys()) {
      const isNew = dirname(path) === directory && entries.every(([name]) => name !== basename(path))
      if (isNew) entries.push([basename(path), { kind: 'file', isLink: false }])
    }
    return new Map(entries.sort((a, b) => (a[0] < b[0] ? -1 : 1)))
  }
}

function readDirectory(directory: string): Dirent[] {
  try {
    return readdirSync(directory.endsWith(':') ? `${directory}/` : directory, { withFileTypes: true })
  } catch {
    return []
  }
}

function kindOf(entry: Dirent, directory: string): Entry['kind'] | undefined {
  try {
    const target = entry.isSymbolicLink() ? statSync(join(directory, entry.name)) : entry
    return target.isFile() ? 'file' : target.isDirectory() ? 'directory' : undefined
  } catch {
    return undefined
  }
}
