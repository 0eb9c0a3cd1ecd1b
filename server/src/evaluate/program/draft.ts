import { getOrCreate } from '../../../../shared/collections'
import type { Module } from '../modules/module'
import type { Modules } from '../modules/modules'
import type { Run } from '../run'

/**
 * A quick view of the modules after an edit, which is used once and not kept. Only those that import an edited file
 * are evaluated again. An exact view would also have to evaluate each module that writes to what these read, and in
 * real programs that is often the root, with all that it loads.
 */
export class Draft {
  private readonly evaluated = new Map<string, Module | undefined>()
  private readonly affected = new Map<string, boolean>()

  /** `last` has the modules from before the edit. */
  constructor(
    private readonly modules: Modules,
    private readonly last: ReadonlyMap<string, Module>,
  ) {}

  /** `fresh` is the module's exact value, if that is at hand. */
  get(file: string, fresh: Module | undefined): Module | undefined {
    const last = this.last.get(file)
    if (last && (last === fresh || !this.isAffected(file))) return last
    return fresh ?? getOrCreate(this.evaluated, file, () => this.modules.evaluate(file))
  }

  /**
   * The run that holds `writer`'s changes to `owner`'s objects. The one from before the edit is reused if `writer` is
   * unedited and `owner` was not evaluated again.
   */
  runOf(writer: string, owner: string): Run | undefined {
    const stands = !this.isEdited(writer) && this.modules.get(owner) === this.last.get(owner)
    return ((stands && this.last.get(writer)) || this.modules.get(writer))?.run
  }

  private isEdited(file: string): boolean {
    const source = this.last.get(file)?.source
    return source !== undefined && !this.modules.workspace.isCurrent(source)
  }

  private isAffected(file: string): boolean {
    if (this.isEdited(file)) return true
    if (!this.affected.has(file)) {
      const { graph } = this.modules
      const affected = graph.leadingTo((other) => this.isEdited(other), [file])
      for (const other of graph.closureOf([file])) this.affected.set(other, affected.has(other))
    }
    return this.affected.get(file) === true
  }
}
