import { posix, resolve } from 'node:path'

export const { basename, dirname, extname, join, relative } = posix

export const SOURCE_EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs']

/** The one spelling of a path used inside the server: absolute, forward slashes, lower-case drive letter. */
export function canonicalPath(path: string): string {
  const isWindowsPath = /^[a-z]:[\\/]/i.test(path)
  const absolute = isWindowsPath ? path : resolve(path)
  const slashed = isWindowsPath || process.platform === 'win32' ? absolute.replaceAll('\\', '/') : absolute
  return slashed.replace(/^[A-Z]:/, (drive) => drive.toLowerCase()).replace(/(?<=[^:])\/$/, '')
}

/** What `join` gives for a directory and one of its entries, several times faster. */
export function childPath(directory: string, name: string): string {
  return directory.endsWith('/') ? directory + name : `${directory}/${name}`
}

export function isInside(directory: string, path: string): boolean {
  return path === directory || path.startsWith(directory.endsWith('/') ? directory : `${directory}/`)
}

/** The directory itself, then each one above it. */
export function* ancestors(directory: string): Generator<string> {
  for (let current = directory; current !== '.'; current = dirname(current)) {
    yield current
    if (current === dirname(current)) return
  }
}

export function isDeclarationFile(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path)
}

export function isJavaScriptFile(path: string): boolean {
  return /\.[cm]?jsx?$/.test(path)
}

export function isSourceFile(path: string): boolean {
  return SOURCE_EXTENSIONS.includes(extname(path)) && !isDeclarationFile(path)
}

export function isInstalled(path: string): boolean {
  return path.includes('/node_modules/')
}

export function withoutExtension(path: string): string {
  return path.slice(0, path.length - extname(path).length)
}

/** A path as reports give it: relative to `base`, with forward slashes. */
export function pathFrom(base: string, file: string): string {
  const rooted = (path: string): string => (path.startsWith('/') ? path : `/${path}`)
  return relative(rooted(base), rooted(file)) || '.'
}
