import { isDeepStrictEqual } from 'node:util'
import type { ts } from 'ts-morph'
import { MemoMap } from '../incremental/memo'
import { dirname, isInstalled } from '../workspace/paths'
import type { Workspace } from '../workspace/workspace'
import { moduleSyntaxOf, NAMESPACE, REQUIRED } from './module-syntax'
import type { HostRecord } from './values'

/** What the interpreter is told about the packages it does not read. */
export interface Libraries {
  has(specifier: string): boolean
  load(specifier: string, fromFile: string): HostRecord
  /** The library whose entry point this file is, for an import by path. */
  specifierOfEntry(file: string): string | undefined
  /** Whether an installed package builds schemas, so that its functions are worth following. */
  isWorthFollowing(installedFile: string): boolean
  /** False for a file that shows no sign of building schemas or an application. */
  maySetUp(source: ts.SourceFile): boolean
}

/** Where an imported name is defined, after every re-export. */
export type Link =
  | { kind: 'variable'; file: string; local: string }
  | { kind: 'module'; file: string; name: string }
  | { kind: 'library'; specifier: string; fromFile: string; name: string }
  | { kind: 'missing'; reason: string }
  | { kind: 'foreign'; specifier: string }

const MAX_DATA_PACKAGE_LENGTH = 100_000

/** Follows imports and re-exports by syntax alone, so a barrel costs no evaluation. */
export class Linker {
  private readonly links = new MemoMap((key: string) => {
    const [directory = '', specifier = '', name = ''] = key.split('\0')
    return this.follow(specifier, name, `${directory}/index`, new Set())
  }, isDeepStrictEqual)

  constructor(
    private readonly workspace: Workspace,
    private readonly libraries: Libraries,
  ) {}

  link(specifier: string, name: string, fromFile: string): Link {
    return this.links.get(`${dirname(fromFile)}\0${specifier}\0${name}`)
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
            ? this.libraries.load(target.specifier, file).keys()
            : undefined
      if (!starred) return undefined
      for (const name of starred) if (name !== 'default') names.add(name)
    }
    return [...names]
  }

  private follow(specifier: string, name: string, fromFile: string, visited: Set<string>): Link {
    if (this.libraries.has(specifier)) return { kind: 'library', specifier, fromFile, name }
    const file = this.workspace.resolver.resolve(specifier, fromFile)
    const isRelative = /^[./#~]|^@\//.test(specifier)
    if (!file && isRelative) return { kind: 'missing', reason: `\`${specifier}\` cannot be found` }
    if (!file || (!isRelative && !this.isReadable(file))) return { kind: 'foreign', specifier }
    const library = this.libraries.specifierOfEntry(file)
    if (library) return { kind: 'library', specifier: library, fromFile, name }
    const source = this.workspace.syntaxTree(file)
    if (!source)
      return { kind: 'missing', reason: `\`${specifier}\` is skipped because ${this.workspace.whyUnreadable(file)}` }

    const { exports, stars, isCommonJs } = moduleSyntaxOf(source)
    if (isCommonJs || name === NAMESPACE || name === REQUIRED) return { kind: 'module', file, name }
    const absent: Link = { kind: 'missing', reason: `\`${specifier}\` does not export \`${name}\`` }
    if (visited.has(`${file}\0${name}`)) return absent
    visited.add(`${file}\0${name}`)

    const own = exports.get(name)
    if (own)
      return 'local' in own
        ? { kind: 'variable', file, local: own.local }
        : this.follow(own.specifier, own.name, file, visited)
    let fallback: Link = absent
    for (const star of name === 'default' ? [] : stars) {
      const link = this.follow(star, name, file, visited)
      if (link.kind === 'variable' || (link.kind === 'module' && link.name !== name)) return link
      if (link.kind === 'library' && this.libraries.load(link.specifier, file).keys().includes(link.name)) return link
      if (link.kind !== 'missing' && fallback.kind !== 'module') fallback = link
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
