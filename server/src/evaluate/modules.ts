import { ts } from 'ts-morph'
import { MemoMap } from '../incremental/memo'
import { isInstalled } from '../workspace/paths'
import { fileOf } from '../workspace/spans'
import type { Workspace } from '../workspace/workspace'
import { GLOBALS } from './builtins/globals'
import { builtInMethod } from './builtins/methods'
import { type Libraries, type Link, Linker } from './linker'
import { Module } from './module'
import { moduleSyntaxOf, NAMESPACE, REQUIRED } from './module-syntax'
import { Namespace } from './namespace'
import type { Run } from './run'
import { ForeignValue, type HostRecord, Unknown, type Value } from './values'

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
