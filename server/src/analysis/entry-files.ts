import { isDeepStrictEqual } from 'node:util'
import { configuredEntriesIn } from '../composition/entries'
import type { Modules } from '../evaluate/modules/modules'
import { FRAMEWORKS } from '../frameworks'
import { isInstalled } from '../host/paths'
import { discard, Memo, MemoMap } from '../incremental/memo'
import type { LibraryRegistry } from '../libraries/registry'
import { dependenciesOf, type Package } from '../workspace/packages'

/** Chooses the files to evaluate, by their imports: those that lead to TypeBox or a framework, and all that these load. */
export class EntryFiles {
  private readonly asked = new Set<string>()
  private readonly mayBeSeed = new MemoMap((file: string) => {
    const text = this.modules.workspace.files.text(file) ?? ''
    return this.libraries.mayBeImportedBy(text) || text.includes(MONGODB_OPERATOR)
  }, Object.is)

  private readonly isSeed = new MemoMap((file: string) => {
    const { graph, workspace } = this.modules
    const isOfInterest = (specifier: string): boolean => {
      if (this.libraries.has(specifier)) return this.libraries.isOfInterest(specifier)
      const target = this.modules.linker.memoOfTarget(specifier, file).get()
      return target.kind === 'file' && isInstalled(target.file) && this.libraries.isWorthFollowing(target.file)
    }
    return (
      graph.importsOf(file).packages.some(isOfInterest) || (workspace.files.text(file) ?? '').includes(MONGODB_OPERATOR)
    )
  }, Object.is)

  private readonly declaresRoutes = new MemoMap((file: string) => {
    const source = this.modules.workspace.syntaxTree(file)
    return source !== undefined && FRAMEWORKS.some((framework) => framework.declaresRoutes?.(source, this.modules))
  }, Object.is)

  private readonly chosen = new Memo<string[]>(() => {
    const { graph, workspace } = this.modules
    const byPackage = workspace.sourcesByPackage()
    const named = [...byPackage.keys()]
      .flatMap((owner) => configuredEntriesIn(owner, workspace, FRAMEWORKS))
      .map(({ file }) => file)
    const read = [...byPackage].flatMap(([owner, files]) => (this.isRead(owner, files) ? files : []))
    const leading = graph.leadingTo((file) => this.isSeed.get(file), read)
    const reached = graph.closureOf([
      ...read.filter((file) => leading.has(file) || this.declaresRoutes.get(file)),
      ...named,
      ...this.asked,
    ])
    const own = workspace.sourceFiles().filter((file) => reached.delete(file))
    return [...own, ...[...reached].filter((file) => !file.endsWith('.json')).sort()]
  }, isDeepStrictEqual)

  constructor(
    private readonly modules: Modules,
    private readonly libraries: LibraryRegistry,
  ) {}

  get(): string[] {
    return this.chosen.get()
  }

  /** Adds a file that the user has asked about. */
  include(file: string): void {
    this.asked.add(file)
    this.forget()
  }

  forget(): void {
    discard([this.chosen])
  }

  /** Parsing the other packages of a large repository would take longer than all the rest. */
  private isRead(owner: Package, files: string[]): boolean {
    const { packages } = this.modules.workspace
    const isOfInterest = (candidate: Package | undefined): boolean =>
      Object.keys(candidate ? dependenciesOf(candidate) : {}).some((name) => this.libraries.isOfInterest(name))
    return (
      files.some((file) => this.mayBeSeed.get(file) && this.isSeed.get(file)) ||
      isOfInterest(owner) ||
      Object.keys(owner.manifest.dependencies ?? {}).some((name) =>
        isOfInterest(packages.sibling(name, files[0] ?? '')),
      )
    )
  }
}

/** Plain JSON Schema under this key is checked too, and needs no import. */
const MONGODB_OPERATOR = '$jsonSchema'
