import { pathToFileURL } from 'node:url'
import { ts } from 'ts-morph'
import { getOrCreate } from '../incremental/cached'
import { type Memo, MemoMap } from '../incremental/memo'
import { syntaxErrorsOf } from '../workspace/parse'
import { dirname, isInstalled } from '../workspace/paths'
import { fileOf, nodeAt } from '../workspace/spans'
import type { Workspace } from '../workspace/workspace'
import { GLOBALS } from './builtins/globals'
import { builtInMethod } from './builtins/methods'
import { evaluate } from './expressions'
import { type Libraries, type Link, Linker, type Target } from './linker'
import { getMember, listKeys } from './members'
import { type ModuleSyntax, moduleSyntaxOf, NAMESPACE, REQUIRED } from './module-syntax'
import { Run } from './run'
import { Scope } from './scope'
import { declaredNames, DEFAULT_EXPORT, execute, hoistFunctions } from './statements'
import {
  type Call,
  ForeignValue,
  HostObject,
  HostRecord,
  isPlainObject,
  Native,
  type PlainObject,
  Unknown,
  type Value,
} from './values'

/** Evaluates each file's top level once, when something first needs one of its values. */
export class Modules {
  readonly linker: Linker
  // The built-ins call the interpreter, which reaches them through here so that the imports form no cycle.
  readonly globals = GLOBALS
  readonly builtInMethod = builtInMethod
  private readonly loading = new Map<string, Module>()
  private readonly loaded = new MemoMap((file: string) => {
    const source = this.workspace.syntaxTree(file)
    if (!source) return undefined
    const module = new Module(source, this)
    this.loading.set(file, module)
    try {
      return module.load()
    } finally {
      this.loading.delete(file)
    }
  })

  constructor(
    readonly workspace: Workspace,
    readonly libraries: Libraries,
  ) {
    this.linker = new Linker(workspace, libraries)
  }

  /** In an import cycle this is a module that is still loading, as it is at run time. */
  get(file: string): Module | undefined {
    const loading = this.loading.get(file)
    if (!loading) return this.loaded.get(file)
    loading.run.computation?.track()
    return loading
  }

  valueOf(link: Link, node: ts.Node, run: Run): Value {
    if (link.kind === 'missing') return new Unknown(link.reason, node)
    if (link.kind === 'foreign') return new ForeignValue(link.specifier, node)
    if (link.kind === 'library') return libraryExport(link.library.get(), link.name, node)
    if (
      isInstalled(link.file) &&
      !isInstalled(fileOf(node)) &&
      isCallee(node) &&
      !this.libraries.isWorthFollowing(link.file)
    ) {
      return new ForeignValue(this.workspace.packages.ownerOf(link.file).name, node)
    }
    if (link.kind === 'variable') return this.get(link.file)?.variable(link.local, node, run)

    const source = this.workspace.syntaxTree(link.file)
    if (!source || !moduleSyntaxOf(source).isCommonJs) return new Namespace(link.file, this)
    return this.get(link.file)?.commonJsExport(link.name, node, run)
  }

  /** `specifier` may also be an absolute path. */
  import(specifier: string, name: string, fromFile: string, node: ts.Node, run: Run): Value {
    return this.valueOf(this.linker.link(specifier, name, fromFile), node, run)
  }
}

/** A library's default export stands for the whole module too, as CommonJS packages arrange it. */
function libraryExport(library: HostRecord, name: string, node: ts.Node): Value {
  const isWhole = name === NAMESPACE || name === REQUIRED
  return isWhole || (name === 'default' && !('default' in library.members)) ? library : library.get(name, node)
}

function isCallee(node: ts.Node): boolean {
  let callee = node
  while (ts.isPropertyAccessExpression(callee.parent)) callee = callee.parent
  const { parent } = callee
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return parent.expression === callee
  return ts.isTaggedTemplateExpression(parent) || ts.isDecorator(parent) || ts.isExpressionWithTypeArguments(parent)
}

/** `import * as`, which evaluates a member only when it is read. */
export class Namespace extends HostObject {
  constructor(
    readonly file: string,
    private readonly modules: Modules,
  ) {
    super()
  }

  get(key: PropertyKey, node: ts.Node, run: Run): Value {
    if (key === '__esModule') return true
    const link = this.linkOf(String(key))
    const isAbsent =
      link.kind === 'missing' && this.modules.linker.exportNames(this.file)?.includes(String(key)) === false
    return isAbsent ? undefined : this.modules.valueOf(link, node, run)
  }

  override keys(): string[] | undefined {
    const isValue = (name: string): boolean => {
      const link = this.linkOf(name)
      return link.kind !== 'variable' || this.modules.get(link.file)?.declares(link.local) === true
    }
    return this.modules.linker.exportNames(this.file)?.filter(isValue).sort()
  }

  private linkOf(name: string): Link {
    return this.modules.linker.linkIn({ kind: 'file', file: this.file, specifier: this.file }, name)
  }
}

/** One evaluated file. */
export class Module {
  readonly run = new Run()
  readonly scope: Scope = new Scope(this, this.run.epoch)
  readonly file: string
  readonly syntax: ModuleSyntax
  private readonly commonJs: PlainObject
  private readonly targets = new Map<string, Memo<Target>>()

  constructor(
    readonly source: ts.SourceFile,
    readonly modules: Modules,
  ) {
    this.file = source.fileName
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
      if (isJson) this.commonJs.exports = failure ?? outcome
      else if (failure) for (const name of declaredNames(statement)) scope.declare(name, failure, run.epoch)
    }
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
    const exports = this.declares(DEFAULT_EXPORT) ? this.variable(DEFAULT_EXPORT, node, run) : this.commonJs.exports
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
    const target = getOrCreate(this.targets, imported.specifier, () =>
      linker.memoOfTarget(imported.specifier, this.file),
    )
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
    return new HostRecord({ url: pathToFileURL(file).href, dirname: dirname(file), dir: dirname(file), filename: file })
  }

  importDynamically({ args: [specifier], node, run }: Call, name = NAMESPACE): Value {
    if (typeof specifier !== 'string') return Unknown.about(node, 'loads a module that is chosen at run time')
    const path = specifier.startsWith('file://')
      ? decodeURI(specifier.slice('file://'.length)).replace(/^\/(?=\w:)/, '')
      : specifier
    const link = this.modules.linker.link(path, name, this.file)
    const isForeign =
      link.kind === 'module' && isInstalled(link.file) && !isInstalled(this.file) && !link.file.endsWith('.json')
    if (isForeign && !this.modules.libraries.isWorthFollowing(link.file)) return new ForeignValue(specifier, node)
    return this.modules.valueOf(link, node, run)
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
