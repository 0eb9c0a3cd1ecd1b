import { pathToFileURL } from 'node:url'
import { ts } from 'ts-morph'
import { dirname, isInstalled } from '../../host/paths'
import type { Memo } from '../../incremental/memo'
import { syntaxErrorsOf } from '../../workspace/parse'
import { nodeAt } from '../../workspace/spans'
import { evaluate } from '../language/expressions'
import { copyMembers, getMember, listKeys } from '../language/members'
import { declaredNames, DEFAULT_EXPORT, execute, hoistFunctions } from '../language/statements'
import { Run } from '../run'
import { Scope } from '../scope'
import { forgetEffectsOf } from '../uncertainty/forget'
import {
  type Call,
  firstUnknown,
  ForeignValue,
  HostRecord,
  isPlainObject,
  Native,
  NotFollowed,
  type PlainObject,
  Unknown,
  type Value,
} from '../values'
import type { Link, Target } from './linker'
import { type ModuleSyntax, moduleSyntaxOf, NAMESPACE, REQUIRED } from './module-syntax'
import type { Modules } from './modules'
import { Namespace } from './namespace'

/** One evaluated file. */
export class Module {
  readonly run: Run
  readonly scope: Scope
  readonly file: string
  readonly syntax: ModuleSyntax
  private readonly commonJs: PlainObject
  private readonly targets = new Map<string, Memo<Target>>()

  constructor(
    readonly source: ts.SourceFile,
    readonly modules: Modules,
  ) {
    this.file = source.fileName
    this.run = new Run(this, { isTopLevel: true })
    this.scope = new Scope(this, this.run.epoch)
    this.syntax = moduleSyntaxOf(source)
    this.commonJs = this.run.adopt({ exports: {} }, source)
  }

  load(): this {
    const { source, scope, run } = this
    const errors = syntaxErrorsOf(source)
    if (this.syntax.isCommonJs) {
      scope.declare('module', this.commonJs, run.epoch)
      scope.declare('exports', this.commonJs.exports, run.epoch)
    }
    hoistFunctions(source.statements, scope, run)
    for (const statement of source.statements) {
      const isJson = this.file.endsWith('.json') && ts.isExpressionStatement(statement)
      const outcome = run.guarded(statement, () =>
        isJson ? evaluate(statement.expression, scope, run) : execute(statement, scope, run),
      )
      const failure = outcome instanceof Unknown ? outcome : syntaxErrorIn(statement, errors)
      if (failure) forgetEffectsOf(statement, scope, failure, run)
      if (isJson) this.commonJs.exports = failure ?? outcome
      else if (failure) for (const name of declaredNames(statement)) scope.declare(name, failure, run.epoch)
    }
    run.guarded(source.statements.at(-1) ?? source, () => run.resume())
    return this
  }

  declares(name: string): boolean {
    return this.scope.findOwn(name) !== undefined
  }

  variable(name: string, node: ts.Node, run: Run): Value {
    const variable = this.scope.findOwn(name)
    return variable
      ? run.view(variable).value
      : Unknown.about(node, 'has no value yet: it is a type, or part of an import cycle')
  }

  commonJsExport(name: string, node: ts.Node, run: Run): Value {
    const site = { node, scope: this.scope, run }
    const exports = this.declares(DEFAULT_EXPORT)
      ? this.variable(DEFAULT_EXPORT, node, run)
      : run.view(this.commonJs).exports
    if (name === NAMESPACE || name === REQUIRED) return exports
    if (name === 'default')
      return isPlainObject(exports) && exports.__esModule ? getMember(exports, name, site) : exports
    const isListed = exports instanceof Unknown || listKeys(exports, site).keys.includes(name)
    return getMember(exports, name, site) ?? (isListed ? undefined : Unknown.about(node, 'is not exported'))
  }

  /** Whether the name is an import, or one of the variables that Node gives every module. */
  provides(name: string): boolean {
    return this.syntax.imports.has(name) || name === 'require' || name === '__dirname' || name === '__filename'
  }

  /** Where the import with this local name leads. */
  linkOf(local: string): Link | undefined {
    const imported = this.syntax.imports.get(local)
    if (!imported) return undefined
    const { linker } = this.modules
    let target = this.targets.get(imported.specifier)
    if (!target) this.targets.set(imported.specifier, (target = linker.memoOfTarget(imported.specifier, this.file)))
    return linker.linkIn(target.get(), imported.name)
  }

  read(name: string, node: ts.Node, run: Run): Value {
    const link = this.linkOf(name)
    if (link) return this.modules.valueOf(link, node, run)
    if (name === 'require') return this.require
    return name === '__dirname' ? dirname(this.file) : this.file
  }

  get require(): Native {
    return new Native((call) => this.importDynamically(call, REQUIRED))
  }

  get importMeta(): Value {
    const { file } = this
    const folder = dirname(file)
    const { env, glob } = this.modules.importMeta
    return new HostRecord({
      url: pathToFileURL(file).href,
      dirname: folder,
      dir: folder,
      filename: file,
      path: file,
      env,
      glob,
    })
  }

  importDynamically({ args: [given], node, run }: Call, name = NAMESPACE): Value {
    const specifier = isPlainObject(given) ? given.href : given
    run.possibleThrows++
    if (typeof specifier !== 'string')
      return new NotFollowed('a module is chosen at run time', node, firstUnknown([specifier]))
    const path = specifier.startsWith('file://')
      ? decodeURI(specifier.slice('file://'.length)).replace(/^\/(?=\w:)/, '')
      : specifier
    const link = this.modules.linker.link(path.replace(/\?.*$/, ''), name, this.file)
    if (link.kind === 'module' && !this.modules.workspace.contains(link.file, this.file) && !isInstalled(link.file))
      return Unknown.about(node, 'loads a file outside the workspace')
    const isForeign =
      link.kind === 'module' && isInstalled(link.file) && !isInstalled(this.file) && !link.file.endsWith('.json')
    if (isForeign && !this.modules.libraries.isWorthFollowing(link.file)) return new ForeignValue(specifier, node)
    if (link.kind === 'module' && !run.follows) this.modules.load(link.file, run)
    const value = this.modules.valueOf(link, node, run)
    if (name === REQUIRED || link.kind !== 'module' || value instanceof Namespace || value instanceof Unknown)
      return value
    // To `import()`, the exports of a CommonJS or JSON file are its default export too.
    if (isPlainObject(value) && value.__esModule) return value
    const namespace: PlainObject = run.adopt({}, node)
    if (isPlainObject(value)) copyMembers(namespace, value, { node, scope: this.scope, run })
    return Object.assign(namespace, { default: value })
  }
}

/** A half-written declaration is unknown. An error inside one of its functions leaves the rest of it usable. */
function syntaxErrorIn(statement: ts.Statement, errors: number[]): Unknown | undefined {
  if (errors.length === 0 || ts.isClassDeclaration(statement) || ts.isFunctionDeclaration(statement)) return undefined
  const isOwn = (offset: number): boolean =>
    offset >= statement.getStart() &&
    offset <= statement.end &&
    !ts.findAncestor(nodeAt(statement.getSourceFile(), offset), ts.isFunctionLike)
  return errors.some(isOwn) ? Unknown.about(statement, 'has a syntax error') : undefined
}
