import { ts } from 'ts-morph'
import { getOrCreate } from '../../../../shared/collections'
import { isInstalled } from '../../host/paths'
import { currentComputation, discard, Memo, MemoMap, untracked } from '../../incremental/memo'
import { fileOf } from '../../workspace/spans'
import type { Workspace } from '../../workspace/workspace'
import { IMPORT_META } from '../builtins/glob'
import { GLOBALS } from '../builtins/globals'
import { builtInMethod } from '../builtins/methods'
import type { Draft } from '../program/draft'
import { ImportGraph } from '../program/import-graph'
import { turnsOf } from '../program/programs'
import { SharedState } from '../program/shared-state'
import { Run } from '../run'
import { ForeignValue, type HostRecord, type PlainObject, Unknown, type Value } from '../values'
import { stamp } from '../values/provenance'
import { type Libraries, type Link, Linker } from './linker'
import { Module } from './module'
import { moduleSyntaxOf, NAMESPACE, REQUIRED } from './module-syntax'
import { Namespace } from './namespace'

/** Evaluates each file's top level once, when something first needs one of its values. */
export class Modules {
  readonly linker: Linker
  readonly graph: ImportGraph
  readonly shared: SharedState
  /** What user code has added to a library's objects. */
  readonly additions = new WeakMap<HostRecord, PlainObject>()
  // The built-ins call the interpreter, which reaches them through here so that the imports form no cycle.
  readonly globals = GLOBALS
  readonly builtInMethod = builtInMethod
  readonly importMeta = IMPORT_META
  private extended = 0
  private hasLearnt = false
  private readonly loading = new Map<string, Module>()
  private readonly loaded = new MemoMap((file: string) => this.evaluate(file))
  private activeDraft: Draft | undefined

  private readonly frameworkUsers = new Memo(() =>
    this.graph.leadingTo((file) => this.importsFramework(file), this.files()),
  )
  private readonly setsUp = new MemoMap((file: string) => {
    const { packages } = this.graph.importsOf(file)
    return packages.some((specifier) => this.libraries.isOfInterest(specifier)) || this.frameworkUsers.get().has(file)
  }, Object.is)
  private readonly order = new Memo(() => [...turnsOf(this.files(), this.graph).keys()])

  /** `files` gives those that make up the workspace's programs. */
  constructor(
    readonly workspace: Workspace,
    readonly libraries: Libraries,
    private readonly files: () => string[],
  ) {
    this.linker = new Linker(workspace, libraries)
    this.graph = new ImportGraph(workspace, this.linker)
    this.shared = new SharedState(this.graph, files, (writer, owner) =>
      this.draft ? this.draft.runOf(writer, owner) : this.get(writer)?.run,
    )
  }

  /** The files of the programs, each after those that it imports. */
  loadOrder(): string[] {
    return this.order.get()
  }

  importsFramework(file: string): boolean {
    return this.graph.importsOf(file).packages.some((specifier) => this.libraries.isFramework(specifier))
  }

  /** Whether the file imports a library that builds schemas, or leads to a framework. */
  maySetUp(file: string): boolean {
    return this.setsUp.get(file)
  }

  /** Takes in what evaluation has found out about the programs. True when results from before it must be made again. */
  learn(): boolean {
    // After the first round, function bodies have run too. Their reads are not listed, so assume the worst.
    const hasRead = (owner: string, writer: string): boolean => this.hasLearnt || this.isReadAfter(owner, writer)
    const outdated = this.shared.learn(hasRead)
    this.hasLearnt = true
    if (outdated) discard([this.order, this.frameworkUsers])
    if (outdated === 'modules') discard([...this.loaded.entries()].map(([, memo]) => memo))
    return outdated !== undefined
  }

  private isReadAfter(owner: string, writer: string): boolean {
    return [...this.loaded.entries()].some(([file, memo]) => {
      const { turns } = this.shared.programs.of(file)
      const isLater = (turns.get(writer)?.start ?? Infinity) < (turns.get(file)?.end ?? 0)
      if (!isLater || file === writer || !memo.isFresh) return false
      return (
        !this.loaded.existing(owner) || [...(memo.get()?.run.copies.readFrom ?? [])].some((run) => run.file === owner)
      )
    })
  }

  additionsTo(library: HostRecord, node: ts.Node): PlainObject {
    return getOrCreate(this.additions, library, () => {
      const { epoch } = new Run({ file: `<library ${this.extended++}>`, modules: this }, { isTopLevel: true })
      return stamp({}, { node, epoch })
    })
  }

  /** Loads a file as a call does, in the middle of a run. */
  load(file: string, run: Run): void {
    this.get(file)
    if (!isInstalled(file)) run.copies.afterLoading(file)
  }

  /** In an import cycle this is a module that is still loading, as it is at run time. */
  get(file: string): Module | undefined {
    const loading = this.loading.get(file)
    loading?.run.computation?.track()
    if (loading) return loading
    const memo = this.loaded.memoOf(file)
    if (this.draft) return this.draft.get(file, memo.isFresh ? memo.get() : undefined)
    if (!memo.isFresh) for (const writer of this.shared.writersAround(file)) untracked(() => this.get(writer))
    return memo.get()
  }

  /** Evaluates the file afresh, and does not cache the result. */
  evaluate(file: string): Module | undefined {
    const source = this.workspace.syntaxTree(file)
    if (!source) return undefined
    const module = new Module(source, this)
    this.loading.set(file, module)
    try {
      return module.load()
    } finally {
      this.loading.delete(file)
    }
  }

  /** During the work, modules come from the draft, if there is one. */
  withDraft<T>(draft: Draft | undefined, work: () => T): T {
    this.activeDraft = draft
    try {
      return work()
    } finally {
      this.activeDraft = undefined
    }
  }

  /** A draft may be out of date, so it is hidden from memos, which would cache what they read from it. */
  private get draft(): Draft | undefined {
    return currentComputation() ? undefined : this.activeDraft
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
