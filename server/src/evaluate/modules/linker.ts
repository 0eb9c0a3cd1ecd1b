import { getOrCreate } from '../../../../shared/collections'
import { dirname, extname, isInstalled, SOURCE_EXTENSIONS } from '../../host/paths'
import { type Memo, MemoMap } from '../../incremental/memo'
import type { Workspace } from '../../workspace/workspace'
import type { HostRecord } from '../values'
import { moduleSyntaxOf, NAMESPACE, REQUIRED } from './module-syntax'

/** What the interpreter is told about the packages it does not read. */
export interface Libraries {
  has(specifier: string): boolean
  /** What stands in for the package, in the version that this file would get. */
  memoOf(specifier: string, fromFile: string): Memo<HostRecord>
  /** The library whose entry point this file is, for an import by path. */
  specifierOfEntry(file: string): string | undefined
  /** Whether an installed package builds schemas, so that its functions are worth following. */
  isWorthFollowing(installedFile: string): boolean
  /** Whether the package makes applications or routes. */
  isFramework(specifier: string): boolean
  /** Whether it is one of these, or one that builds schemas. */
  isOfInterest(specifier: string): boolean
}

type DeadEnd = { kind: 'missing'; reason: string } | { kind: 'foreign'; specifier: string }
type Library = { kind: 'library'; specifier: string; library: Memo<HostRecord> }

/** Where an import's specifier leads. */
export type Target = { kind: 'file'; file: string; specifier: string } | Library | DeadEnd

/** Where an imported name is defined, after every re-export. */
export type Link =
  | { kind: 'variable'; file: string; local: string }
  | { kind: 'module'; file: string; name: string }
  | (Library & { name: string })
  | DeadEnd

function areAlike<T extends object>(a: T | undefined, b: T | undefined): boolean {
  return a && b ? (Object.keys(a) as (keyof T)[]).every((key) => a[key] === b[key]) : a === b
}

const MAX_DATA_PACKAGE_LENGTH = 100_000

/** Follows imports and re-exports by syntax alone, so a barrel costs no evaluation. */
export class Linker {
  /** By directory, then by specifier. */
  private readonly targets = new Map<string, MemoMap<string, Target>>()
  /** By file, then by name. */
  private readonly exports = new Map<string, MemoMap<string, Link | undefined>>()

  constructor(
    private readonly workspace: Workspace,
    private readonly libraries: Libraries,
  ) {}

  link(specifier: string, name: string, fromFile: string): Link {
    return this.linkIn(this.memoOfTarget(specifier, fromFile).get(), name)
  }

  memoOfTarget(specifier: string, fromFile: string): Memo<Target> {
    const create = (): MemoMap<string, Target> => new MemoMap((key) => this.findTarget(key, fromFile), areAlike<Target>)
    return getOrCreate(this.targets, dirname(fromFile), create).memoOf(specifier)
  }

  /** `visited` is given on the way through re-exports, whose answer depends on it in a cycle and so is not kept. */
  linkIn(target: Target, name: string, visited?: Set<string>): Link {
    if (target.kind === 'library')
      return { kind: 'library', specifier: target.specifier, library: target.library, name }
    if (target.kind !== 'file') return target
    const link = visited ? this.findExport(target.file, name, visited) : this.exportsOf(target.file).get(name)
    return link ?? { kind: 'missing', reason: `\`${target.specifier}\` does not export \`${name}\`` }
  }

  /** The names an ES module exports, types included, or `undefined` when some come from unknown code. */
  exportNames(file: string, visited = new Set<string>()): string[] | undefined {
    const source = this.workspace.syntaxTree(file)
    if (!source || visited.has(file)) return source && []
    visited.add(file)
    const { exports, stars } = moduleSyntaxOf(source)
    const names = new Set(exports.keys())
    for (const specifier of stars) {
      const target = this.link(specifier, NAMESPACE, file)
      const starred =
        target.kind === 'module'
          ? this.exportNames(target.file, visited)
          : target.kind === 'library'
            ? target.library.get().keys()
            : undefined
      if (!starred) return undefined
      for (const name of starred) if (name !== 'default') names.add(name)
    }
    return [...names]
  }

  private findTarget(specifier: string, fromFile: string): Target {
    const { libraries, workspace } = this
    const library = (name: string): Target => ({
      kind: 'library',
      specifier: name,
      library: libraries.memoOf(name, fromFile),
    })
    // An alias such as `config` may stand for a file of the workspace.
    if (
      libraries.has(specifier) &&
      (libraries.isOfInterest(specifier) || !workspace.resolver.aliased(specifier, fromFile))
    )
      return library(specifier)
    const file = workspace.resolver.resolve(specifier, fromFile)
    const isRelative = /^[./#~]|^@\//.test(specifier)
    if (!file && isRelative) return { kind: 'missing', reason: `\`${specifier}\` cannot be found` }
    if (!file || (!isRelative && !this.isReadable(file))) return { kind: 'foreign', specifier }
    if (!SOURCE_EXTENSIONS.includes(extname(file)) && !file.endsWith('.json'))
      return { kind: 'missing', reason: `\`${specifier}\` is not code` }
    const entryOf = libraries.specifierOfEntry(file)
    if (entryOf) return library(entryOf)
    if (workspace.syntaxTree(file)) return { kind: 'file', file, specifier }
    return { kind: 'missing', reason: `\`${specifier}\` is skipped because ${workspace.whyUnreadable(file)}` }
  }

  private exportsOf(file: string): MemoMap<string, Link | undefined> {
    const create = (): MemoMap<string, Link | undefined> =>
      new MemoMap((name) => this.findExport(file, name, new Set()), areAlike<Link>)
    return getOrCreate(this.exports, file, create)
  }

  /** `undefined` when the file does not export the name. */
  private findExport(file: string, name: string, visited: Set<string>): Link | undefined {
    const source = this.workspace.syntaxTree(file)
    if (!source) return undefined
    const { exports, stars, isCommonJs } = moduleSyntaxOf(source)
    if (isCommonJs || name === NAMESPACE || name === REQUIRED) return { kind: 'module', file, name }
    const own = exports.get(name)
    if (own && 'local' in own) return { kind: 'variable', file, local: own.local }
    if (visited.has(`${file}\0${name}`)) return undefined
    visited.add(`${file}\0${name}`)

    const follow = (specifier: string, imported: string): Link =>
      this.linkIn(this.memoOfTarget(specifier, file).get(), imported, visited)
    if (own) return follow(own.specifier, own.name)
    let fallback: Link | undefined
    for (const star of name === 'default' ? [] : stars) {
      const link = follow(star, name)
      if (link.kind === 'variable' || (link.kind === 'module' && link.name !== name)) return link
      if (link.kind === 'library' && link.library.get().keys().includes(link.name)) return link
      if (link.kind !== 'missing' && fallback?.kind !== 'module') fallback = link
    }
    return fallback
  }

  /** Of other installed packages only small, self-contained ones are read, for their constants and JSON. */
  private isReadable(file: string): boolean {
    if (!isInstalled(file) || file.endsWith('.json') || this.libraries.isWorthFollowing(file)) return true
    const { dependencies } = this.workspace.packages.ownerOf(file).manifest
    const isSmall = (this.workspace.files.text(file)?.length ?? 0) < MAX_DATA_PACKAGE_LENGTH
    return Object.keys(dependencies ?? {}).length === 0 && isSmall
  }
}
