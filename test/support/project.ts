import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

export const REPOSITORY = resolve(dirname(fileURLToPath(import.meta.url)), '../..')

const created = []
process.once('exit', removeFolders)

export function removeFolders() {
  for (const folder of created.splice(0)) rmSync(folder, { recursive: true, force: true })
}

export function newFolder(name = 'project') {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'typebox-contracts-')))
  created.push(parent)
  mkdirSync(join(parent, name))
  return join(parent, name)
}

/** Splits a fixture at its `// @file path` lines. What stands before the first one is `app.ts`. */
export function filesOf(fixture) {
  if (typeof fixture !== 'string') return fixture
  const [first, ...rest] = fixture.split(/^[ \t]*\/\/ @file (.+)\n/m)
  const files = first.trim() ? { 'app.ts': first } : {}
  for (let index = 0; index < rest.length; index += 2) files[rest[index]] = rest[index + 1]
  return files
}

export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), content)
  }
}

/** Writes a fixture to a new folder. With `installed`, it can import this repository's packages. */
export function writeProject(fixture, { installed = false, name = undefined } = {}) {
  const root = newFolder(name)
  writeFiles(root, { 'package.json': '{ "name": "api", "version": "1.0.0" }', ...filesOf(fixture) })
  if (installed) symlinkSync(join(REPOSITORY, 'node_modules'), join(root, 'node_modules'), 'junction')
  return root
}
