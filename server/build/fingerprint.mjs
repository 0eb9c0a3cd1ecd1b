// Most scripts start with a build. This lets all but the first find that there is nothing to do.
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const FOLDERS = ['client', 'server', 'shared', 'test/workspaces']
const FILES = ['package.json', 'package-lock.json', 'tsconfig.json', 'esbuild.config.mjs']
const NOTE = 'dist/.fingerprint'

/** Of all that the build depends on. */
export function fingerprint() {
  const hash = createHash('sha256').update([process.version, ...process.argv.slice(2)].join())
  const inFolders = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  )
  for (const path of [...FILES, ...inFolders].sort())
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) hash.update(`${path}\0`).update(readFileSync(path))
  return hash.digest('hex')
}

export const isBuiltFrom = (sources) => existsSync(NOTE) && readFileSync(NOTE, 'utf8') === sources

export const noteBuiltFrom = (sources) => writeFileSync(NOTE, sources)
