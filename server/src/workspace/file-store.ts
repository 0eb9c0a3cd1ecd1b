import { isDeepStrictEqual } from 'node:util'
import type { CodePage } from '../../../shared/configuration'
import type { Entry, Files } from '../host/host'
import { ancestors, basename, dirname, isInside, join } from '../host/paths'
import { invalidate, MemoMap, type Signal } from '../incremental/memo'
import { decode, type DecodedText, PLAIN_UTF8 } from './encoding'

const MAX_FILE_BYTES = 8 * 1024 * 1024

export type FileContent = DecodedText | { problem: string } | undefined

/** The host's files, decoded. Every read is tracked. */
export class FileStore {
  private readonly contents = new MemoMap((path: string) => this.load(path), isDeepStrictEqual)
  private readonly listings = new MemoMap((path: string) => this.list(path), isDeepStrictEqual)

  /** `codePageOf` is asked about a file that is not Unicode. */
  constructor(
    private readonly files: Files,
    private readonly codePageOf: (path: string, bytes: Buffer) => CodePage | undefined,
  ) {
    files.onEdit?.((file, mayBeNew) => {
      const listing = mayBeNew ? this.listings.existing(dirname(file)) : undefined
      invalidate([this.contents.existing(file), listing].filter((memo) => memo !== undefined))
    })
  }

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
    return this.files.realPath(path)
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

  refreshAll(): void {
    invalidate([...this.contents.entries(), ...this.listings.entries()].map(([, memo]) => memo))
  }

  private load(path: string): FileContent {
    try {
      const size = this.files.sizeOf(path)
      if (size === undefined) return undefined
      if (size > MAX_FILE_BYTES) return { problem: `it is larger than ${MAX_FILE_BYTES / 1024 / 1024} MB` }
      const content = this.files.read(path)
      if (typeof content === 'string') return { text: content, encoding: PLAIN_UTF8 }
      const decoded = decode(content, () => this.codePageOf(path, content))
      return decoded.text.slice(0, 512).includes('\0') ? { problem: 'it is not a text file' } : decoded
    } catch (error) {
      return { problem: `it cannot be read (${(error as NodeJS.ErrnoException).code})` }
    }
  }

  private list(directory: string): Map<string, Entry> {
    return new Map([...this.files.list(directory)].sort(([a], [b]) => (a < b ? -1 : 1)))
  }
}
