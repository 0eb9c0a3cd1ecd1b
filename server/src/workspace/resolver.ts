import { exports as resolveExports, imports as resolveImports, type Package as Manifest } from 'resolve.exports'
import {
  basename,
  dirname,
  extname,
  isDeclarationFile,
  isInside,
  isInstalled,
  join,
  relative,
  SOURCE_EXTENSIONS,
  withoutExtension,
} from '../host/paths'
import type { FileStore } from './file-store'
import { readJsonObject, stringsIn } from './json-file'
import { type Package, type Packages, splitSpecifier } from './packages'
import type { TsConfigs } from './tsconfig'

const SOURCES_OF: Record<string, string[]> = {
  '.js': ['.ts', '.tsx'],
  '.jsx': ['.tsx'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
}
const ADDED_EXTENSIONS = ['', ...SOURCE_EXTENSIONS, '.json']
const BUILD_FOLDER = /^(dist|build|lib|out)(\/(esm|cjs|es|mjs|commonjs|types|src))?\//
const CONDITION_SETS = [
  { conditions: ['source', 'development', 'bun'] },
  {},
  { require: true },
  { conditions: ['types'] },
]

/** Finds the file an import leads to. It prefers sources to build output, which may be stale or missing. */
export class Resolver {
  constructor(
    private readonly files: FileStore,
    private readonly packages: Packages,
    private readonly tsconfigs: TsConfigs,
  ) {}

  resolve(specifier: string, fromFile: string): string | undefined {
    const directory = dirname(fromFile)
    if (/^\.\.?(\/|$)/.test(specifier)) return this.inAnyCase(join(directory, specifier))
    if (isAbsolute(specifier)) return this.fileOrIndex(specifier)
    const aliased = this.aliased(specifier, fromFile)
    if (aliased) return aliased
    if (specifier.startsWith('#')) return this.byManifestMap(resolveImports, this.packages.ownerOf(fromFile), specifier)

    const [name, subpath] = splitSpecifier(specifier)
    const sibling = isInstalled(fromFile) ? undefined : this.packages.sibling(name, fromFile)
    const inSibling = sibling && this.inPackage(sibling, subpath)
    if (inSibling) return inSibling
    const installed = this.packages.installed(name, fromFile)
    return installed && this.inPackage(installed, subpath)
  }

  aliased(specifier: string, fromFile: string): string | undefined {
    return isInstalled(fromFile) ? undefined : this.byTsConfig(specifier, dirname(fromFile))
  }

  private byTsConfig(specifier: string, directory: string): string | undefined {
    const { baseUrl, paths } = this.tsconfigs.optionsIn(directory)
    const candidates = paths ? substitutePaths(paths.patterns, specifier) : []
    const base = baseUrl ?? paths?.base ?? directory
    if (baseUrl) candidates.push(specifier)
    return firstFound(candidates, (target) => this.inAnyCase(isAbsolute(target) ? target : join(base, target)))
  }

  private inPackage(owner: Package, subpath: string): string | undefined {
    if (owner.manifest.exports) return this.byManifestMap(resolveExports, owner, subpath)
    const { source, module, main, types } = owner.manifest
    const targets = subpath === '.' ? [...stringsIn([source, module, main, types]), 'index', 'src/index'] : [subpath]
    return firstFound(targets, (target) => this.sourceOf(owner, target))
  }

  private byManifestMap(
    lookUp: typeof resolveExports | typeof resolveImports,
    owner: Package,
    entry: string,
  ): string | undefined {
    return firstFound(CONDITION_SETS, (options) => {
      try {
        const targets = lookUp(owner.manifest as Manifest, entry, options) ?? []
        return firstFound(targets, (target) => this.sourceOf(owner, target))
      } catch {
        return undefined
      }
    })
  }

  /** The source that a package's entry is built from, else the entry itself. */
  sourceOf({ directory }: Package, target: string): string | undefined {
    const path = join(directory, target.replace(/\.d\.([cm]?)ts$/, '.$1js'))
    if (isInstalled(path)) return this.fileOrIndex(path)
    const { outDir, rootDir } = this.tsconfigs.optionsIn(directory)
    const local = relative(directory, path)
    const unbuilt = outDir && isInside(outDir, path) ? relative(outDir, path) : local.replace(BUILD_FOLDER, '')
    const stem = unbuilt.replace(/\.[cm]?js$/, '')
    const roots = unbuilt === local ? [] : stringsIn([rootDir, join(directory, 'src'), directory])
    return firstFound([...roots.map((root) => join(root, stem)), path], (candidate) => this.fileOrIndex(candidate))
  }

  /** Code that was written on macOS or Windows may spell a file's name in another case. */
  private inAnyCase(path: string): string | undefined {
    const exact = this.fileOrIndex(path)
    if (exact) return exact
    const folder = this.files.isDirectory(dirname(path)) ? dirname(path) : this.folderInAnyCase(dirname(path))
    const stem = basename(path)
      .replace(/\.[cm]?jsx?$/, '')
      .toLowerCase()
    const names = folder ? [...this.files.entries(folder).keys()] : []
    const name = names.find((candidate) =>
      [candidate, withoutExtension(candidate)].some((form) => form.toLowerCase() === stem),
    )
    return folder && name && this.fileOrIndex(join(folder, name))
  }

  private folderInAnyCase(path: string): string | undefined {
    const parent = dirname(path)
    const name = [...this.files.entries(parent).keys()].find(
      (other) => other.toLowerCase() === basename(path).toLowerCase(),
    )
    return name && join(parent, name)
  }

  private fileOrIndex(path: string): string | undefined {
    const file = path.endsWith('/') ? undefined : this.file(path)
    const directory = path.replace(/\/$/, '')
    if (file ?? !this.files.isDirectory(directory)) return file
    const manifest = join(directory, 'package.json')
    const mains = this.files.isFile(manifest) ? stringsIn(readJsonObject(this.files, manifest).main) : []
    return firstFound([...mains, 'index'], (entry) => this.file(join(directory, entry)))
  }

  private file(path: string): string | undefined {
    const extension = extname(path)
    const stem = path.slice(0, path.length - extension.length)
    const existing = (candidate: string): string | undefined =>
      this.files.isFile(candidate) && !isDeclarationFile(candidate) ? candidate : undefined
    const sources = isInstalled(path) ? [] : (SOURCES_OF[extension] ?? [])
    return (
      firstFound(sources, (source) => existing(stem + source)) ??
      firstFound(ADDED_EXTENSIONS, (added) => existing(path + added))
    )
  }
}

function isAbsolute(path: string): boolean {
  return /^(\/|[a-z]:\/)/.test(path)
}

/** As TypeScript does it: an exact pattern wins, then the one with the longest prefix. */
function substitutePaths(patterns: Record<string, unknown>, specifier: string): string[] {
  if (Object.hasOwn(patterns, specifier)) return stringsIn(patterns[specifier])
  const [best] = Object.keys(patterns)
    .map((pattern) => ({ pattern, parts: pattern.split('*') }))
    .filter(
      ({ parts: [prefix = '', suffix] }) =>
        suffix !== undefined && specifier.startsWith(prefix) && specifier.endsWith(suffix),
    )
    .sort((a, b) => b.pattern.indexOf('*') - a.pattern.indexOf('*'))
  if (!best) return []
  const [prefix = '', suffix = ''] = best.parts
  const matched = specifier.slice(prefix.length, specifier.length - suffix.length)
  return stringsIn(patterns[best.pattern]).map((target) => target.replace('*', () => matched))
}

function firstFound<T>(candidates: readonly T[], find: (candidate: T) => string | undefined): string | undefined {
  for (const candidate of candidates) {
    const found = find(candidate)
    if (found) return found
  }
  return undefined
}
