import { isDeepStrictEqual } from 'node:util'
import { ts } from 'ts-morph'
import { getOrCreate } from '../../../../shared/collections'
import { isInstalled } from '../../host/paths'
import { MemoMap, Signal } from '../../incremental/memo'
import { walk } from '../../workspace/parse'
import type { Workspace } from '../../workspace/workspace'
import type { Linker } from '../modules/linker'

/** A specifier, and when its module is loaded: before the file's first statement, by a call, or never. */
export interface Request {
  literal: ts.StringLiteralLike
  timing: 'first' | 'called' | 'type'
}

/** What a file's imports lead to. */
export type Imports = Record<Request['timing'], string[]> & {
  /** The specifiers that lead out of the workspace. */
  packages: string[]
}

const MAY_CALL = /\b(require|import)\s*\(/

export function requestsIn(source: ts.SourceFile): Request[] {
  const requests: Request[] = []
  const add = (literal: ts.Node | undefined, timing: Request['timing']): void => {
    if (literal && ts.isStringLiteralLike(literal)) requests.push({ literal, timing })
  }
  for (const statement of source.statements) {
    if (ts.isImportDeclaration(statement)) add(statement.moduleSpecifier, isTypeImport(statement) ? 'type' : 'first')
    else if (ts.isExportDeclaration(statement)) add(statement.moduleSpecifier, statement.isTypeOnly ? 'type' : 'first')
    else if (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference))
      add(statement.moduleReference.expression, 'first')
  }
  if (!MAY_CALL.test(source.text)) return requests
  walk(source, (node) => {
    if (!ts.isCallExpression(node)) return
    const { expression: callee } = node
    if (callee.kind === ts.SyntaxKind.ImportKeyword || (ts.isIdentifier(callee) && callee.text === 'require'))
      add(node.arguments[0], 'called')
  })
  return requests
}

function isTypeImport({ importClause: clause }: ts.ImportDeclaration): boolean {
  if (!clause || clause.phaseModifier === ts.SyntaxKind.TypeKeyword) return clause !== undefined
  const names = clause.namedBindings && ts.isNamedImports(clause.namedBindings) ? clause.namedBindings.elements : []
  return !clause.name && names.length > 0 && names.every(({ isTypeOnly }) => isTypeOnly)
}

/** Which of the workspace's files load which. Syntax tells most of it, and evaluation adds the computed paths. */
export class ImportGraph {
  /** Changes when a computed load is added. */
  readonly computedLoads = new Signal()
  private readonly computed = new Map<string, Set<string>>()
  private readonly written = new MemoMap((file: string) => this.read(file), isDeepStrictEqual)

  constructor(
    private readonly workspace: Workspace,
    private readonly linker: Linker,
  ) {}

  importsOf(file: string): Imports {
    return this.written.get(file)
  }

  /** The files that it loads while it runs. */
  calledBy(file: string): string[] {
    this.computedLoads.track()
    const { called } = this.importsOf(file)
    const computed = this.computed.get(file)
    return computed ? [...called, ...[...computed].filter((target) => this.workspace.files.isFile(target))] : called
  }

  /** Says whether that is new. */
  addLoad(file: string, target: string): boolean {
    if (file === target || this.importsOf(file).called.includes(target)) return false
    const targets = getOrCreate(this.computed, file, () => new Set<string>())
    return targets.size < targets.add(target).size
  }

  /** These files and all that they load. */
  closureOf(files: Iterable<string>): Set<string> {
    const reached = new Set(files)
    for (const file of reached) {
      for (const target of this.importsOf(file).first) reached.add(target)
      for (const target of this.calledBy(file)) reached.add(target)
    }
    return reached
  }

  /** Those of the files, and of the ones that they name, from which imports lead to a wanted file. */
  leadingTo(isWanted: (file: string) => boolean, files: Iterable<string>): Set<string> {
    const importers = new Map<string, string[]>()
    const all = new Set(files)
    for (const file of all) {
      const { first, called, type } = this.importsOf(file)
      for (const target of [...first, ...called, ...type]) {
        all.add(target)
        getOrCreate(importers, target, (): string[] => []).push(file)
      }
    }
    const leading = new Set([...all].filter(isWanted))
    for (const file of leading) for (const importer of importers.get(file) ?? []) leading.add(importer)
    return leading
  }

  private read(file: string): Imports {
    const imports: Imports = { first: [], called: [], type: [], packages: [] }
    const source = this.workspace.syntaxTree(file)
    for (const { literal, timing } of source ? requestsIn(source) : []) {
      const target = this.linker.memoOfTarget(literal.text, file).get()
      if (target.kind === 'file' && !isInstalled(target.file)) imports[timing].push(target.file)
      else if (target.kind !== 'missing') imports.packages.push(target.specifier)
    }
    return imports
  }
}
