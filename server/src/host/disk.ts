import {
  type Dirent,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  unwatchFile,
  watchFile,
  writeFileSync,
} from 'node:fs'
import { dirname } from 'node:path'
import type { Entry, Files } from './host'
import { canonicalPath, join } from './paths'

export const DISK = {
  sizeOf(file: string): number | undefined {
    const stats = statSync(file, { throwIfNoEntry: false })
    return stats?.isFile() ? stats.size : undefined
  },
  read: (file: string): Buffer => readFileSync(file),
  list(directory: string): Map<string, Entry> {
    const entries = new Map<string, Entry>()
    for (const found of readDirectory(directory)) {
      const isLink = found.isSymbolicLink()
      const kind = isLink ? kindOnDisk(join(directory, found.name)) : kindOf(found)
      if (kind === 'file' || kind === 'directory') entries.set(found.name, { kind, isLink })
    }
    return entries
  },
  realPath(path: string): string {
    try {
      return canonicalPath(realpathSync(path))
    } catch {
      return path
    }
  },
} satisfies Files

/** `other` is a device or a pipe, and `undefined` a path that leads nowhere. */
export function kindOnDisk(path: string): Entry['kind'] | 'other' | undefined {
  try {
    return kindOf(statSync(path))
  } catch {
    return undefined
  }
}

function kindOf(target: Pick<Dirent, 'isFile' | 'isDirectory'>): Entry['kind'] | 'other' {
  return target.isFile() ? 'file' : target.isDirectory() ? 'directory' : 'other'
}

function readDirectory(directory: string): Dirent[] {
  try {
    return readdirSync(directory.endsWith(':') ? `${directory}/` : directory, { withFileTypes: true })
  } catch {
    return []
  }
}

const POLL_MS = 500

/** Calls the listener when one of a few files changes, comes or goes. Returns a function that ends this. */
export function watchOnDisk(files: string[], listener: () => void): () => void {
  const onChange = (now: Stats, before: Stats): void => {
    if (now.mtimeMs !== before.mtimeMs || now.ino !== before.ino) listener()
  }
  for (const file of new Set(files)) watchFile(file, { interval: POLL_MS, persistent: false }, onChange)
  return () => files.forEach((file) => unwatchFile(file, onChange))
}

/** Writes through a temporary file and a rename, so that a failure leaves the old content in place. */
export function writeFileWhole(path: string, content: string | Buffer): void {
  const exists = existsSync(path)
  // A device or pipe, such as /dev/stdout, must be written to and never replaced.
  if (exists && !statSync(path).isFile()) return writeFileSync(path, content)
  const target = exists ? realpathSync(path) : path
  const temporary = `${target}.${process.pid}.tmp`
  mkdirSync(dirname(target), { recursive: true })
  try {
    writeFileSync(temporary, content, { mode: exists ? statSync(target).mode : undefined })
    renameSync(temporary, target)
  } finally {
    rmSync(temporary, { force: true })
  }
}
