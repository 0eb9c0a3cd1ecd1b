import { isDeepStrictEqual } from 'node:util'
import { parseDocument } from 'yaml'
import { ancestors, basename, dirname, isInside, join } from '../host/paths'
import { MemoMap } from '../incremental/memo'
import type { FileStore } from './file-store'
import { type JsonFields, objectOrEmpty, readJsonObject } from './json-file'

const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies']
const MONOREPO_FILES = ['pnpm-workspace.yaml', 'lerna.json', 'rush.json', 'nx.json']
const LOCK_FILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock']
const MAX_PACKAGE_DEPTH = 5

export interface Package {
  directory: string
  name: string
  manifest: JsonFields
}

export type Version = [major: number, minor: number]

/** The packages of the workspace, and those installed beside them. */
export class Packages {
  private readonly manifests = new MemoMap((directory: string) => this.read(directory), isDeepStrictEqual)
  private readonly owners = new MemoMap((directory: string) => this.findOwner(directory), Object.is)
  private readonly scopes = new MemoMap((directory: string): string => {
    const entries = this.files.entries(directory)
    const [, parent] = ancestors(directory)
    return entries.has('package.json') || entries.has('node_modules') || !parent ? directory : this.scopeOf(parent)
  }, Object.is)
  private readonly members = new MemoMap((root: string) => this.listMembers(root), isDeepStrictEqual)
  private readonly catalogHolders = new MemoMap((root: string): JsonFields[] => {
    const { manifest } = this.manifests.get(root)
    const pnpm: unknown = parseDocument(this.files.text(join(root, 'pnpm-workspace.yaml')) ?? '').toJSON()
    return [pnpm, manifest.workspaces, manifest].map(objectOrEmpty)
  }, isDeepStrictEqual)

  constructor(
    private readonly files: FileStore,
    private readonly roots: string[],
  ) {}

  /** The package a file belongs to. Without a `package.json`, the workspace root stands in. */
  ownerOf(file: string): Package {
    return this.owners.get(dirname(file))
  }

  /** The outermost directory that sees the same dependencies as this one. */
  scopeOf(directory: string): string {
    return this.scopes.get(directory)
  }

  /** A package of the same monorepo or of another workspace root. */
  sibling(name: string, fromFile: string): Package | undefined {
    const range = dependenciesOf(this.ownerOf(fromFile))[name]
    const [, linked] = /^(?:file|link|portal):(.+)$/.exec(typeof range === 'string' ? range : '') ?? []
    const folder = linked && join(this.ownerOf(fromFile).directory, linked).replace(/\/$/, '')
    if (folder && this.files.isFile(join(folder, 'package.json'))) return this.manifests.get(folder)
    const monorepo = this.monorepoOf(fromFile)
    for (const root of monorepo ? [monorepo, ...this.roots] : this.roots) {
      const directory = this.members.get(root).get(name)
      if (directory) return this.manifests.get(directory)
    }
    return undefined
  }

  monorepoOf(file: string): string | undefined {
    return [...ancestors(dirname(file))].find((directory) => this.isMonorepoRoot(directory))
  }

  installed(name: string, fromFile: string): Package | undefined {
    for (const directory of ancestors(dirname(fromFile))) {
      const candidate = join(directory, 'node_modules', name)
      if (
        this.files.isDirectory(join(directory, 'node_modules')) &&
        this.files.isFile(join(candidate, 'package.json'))
      ) {
        return this.manifests.get(this.files.realPath(candidate))
      }
    }
    return undefined
  }

  /** The installed version of a dependency, else the lowest that the nearest manifest allows, else the locked one. */
  versionOf(name: string, fromFile: string): Version | undefined {
    const installed = parseVersion(this.installed(name, fromFile)?.manifest.version)
    if (installed) return installed
    for (const directory of ancestors(dirname(fromFile))) {
      if (!this.files.isFile(join(directory, 'package.json'))) continue
      const range = dependenciesOf(this.manifests.get(directory))[name]
      const isListed = typeof range === 'string' && range.startsWith('catalog:')
      const declared = parseVersion(isListed ? this.catalogOf(range.slice('catalog:'.length), fromFile)[name] : range)
      if (declared) return declared
    }
    const lockFile = LOCK_FILES.map((file) => this.files.findUp(dirname(fromFile), file)).find(Boolean)
    return lockFile === undefined ? undefined : lockedVersion(name, this.files.text(lockFile) ?? '')
  }

  /** pnpm and Bun let a monorepo state its versions in one place. */
  private catalogOf(name: string, fromFile: string): JsonFields {
    const root = this.monorepoOf(fromFile)
    const holders = root === undefined ? [] : this.catalogHolders.get(root)
    const catalogs = holders.map(
      ({ catalog, catalogs: named }) => objectOrEmpty(named)[name || 'default'] ?? (name ? undefined : catalog),
    )
    return objectOrEmpty(catalogs.find(Boolean))
  }

  private read(directory: string): Package {
    const manifest = readJsonObject(this.files, join(directory, 'package.json'))
    return { directory, manifest, name: typeof manifest.name === 'string' ? manifest.name : basename(directory) }
  }

  private findOwner(directory: string): Package {
    for (const parent of ancestors(directory)) {
      // Builds drop a nameless manifest into their output only to set the module type.
      const found =
        this.files.entries(parent).get('package.json')?.kind === 'file' ? this.manifests.get(parent) : undefined
      if (found && (Object.keys(found.manifest).join() !== 'type' || this.roots.includes(parent))) return found
    }
    return this.manifests.get(this.roots.find((root) => isInside(root, directory)) ?? directory)
  }

  private isMonorepoRoot(directory: string): boolean {
    const entries = this.files.entries(directory)
    if (MONOREPO_FILES.some((name) => entries.has(name))) return true
    return entries.has('package.json') && 'workspaces' in this.manifests.get(directory).manifest
  }

  private listMembers(root: string): Map<string, string> {
    const members = new Map<string, string>()
    let level = [root]
    for (let depth = 0; depth <= MAX_PACKAGE_DEPTH; depth++) {
      for (const directory of level.filter((candidate) => this.files.entries(candidate).has('package.json'))) {
        const { name } = this.manifests.get(directory).manifest
        if (typeof name === 'string' && !members.has(name)) members.set(name, directory)
      }
      level = level.flatMap((directory) => this.subdirectories(directory))
    }
    return members
  }

  private subdirectories(directory: string): string[] {
    return [...this.files.entries(directory)]
      .filter(([name, { kind, isLink }]) => kind === 'directory' && !isLink && !/^(\.|node_modules$)/.test(name))
      .map(([name]) => join(directory, name))
  }
}

export function dependenciesOf({ manifest }: Package): JsonFields {
  return Object.fromEntries(DEPENDENCY_FIELDS.flatMap((field) => Object.entries(objectOrEmpty(manifest[field]))))
}

function parseVersion(range: unknown): Version | undefined {
  const match = typeof range === 'string' ? /^(?:npm:.+@)?[\^~>=v ]*(\d+)(?:\.(\d+))?/.exec(range) : null
  return match ? [Number(match[1]), Number(match[2] ?? 0)] : undefined
}

/**
 * The version in a lock file. npm's names the hoisted one. Other lock files list every version in use, so they give an
 * answer only when there is just one.
 */
function lockedVersion(name: string, text: string): Version | undefined {
  const hoisted = new RegExp(String.raw`"node_modules/${name}": \{\s*"version": "([^"]+)`).exec(text)
  if (hoisted) return parseVersion(hoisted[1])
  const listed = text.matchAll(new RegExp(String.raw`(?:^|[\s"'])/?${name}@(?:npm:)?[\^~]?(\d+\.\d+)`, 'gm'))
  const [only, ...others] = new Set([...listed].map(([, version]) => version))
  return others.length === 0 ? parseVersion(only) : undefined
}

/** `@scope/name/sub` gives `['@scope/name', './sub']`. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] {
  const parts = specifier.split('/')
  const name = parts.splice(0, specifier.startsWith('@') ? 2 : 1).join('/')
  return [name, ['.', ...parts].join('/')]
}
