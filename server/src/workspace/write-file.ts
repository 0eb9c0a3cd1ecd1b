import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'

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
