import { isDeepStrictEqual } from 'node:util'
import { getOrCreate } from '../../../../shared/collections'
import { discard, invalidate, Memo, MemoMap, untracked } from '../../incremental/memo'
import type { Run } from '../run'
import type { ImportGraph } from './import-graph'
import { Programs } from './programs'

/** A point in the load order: just before a file starts, when it has ended, or when the whole program has loaded. */
export type Moment = 'start' | 'end' | 'finish'

/**
 * Knows which modules change the objects of which others, so that a reader can ask those that ran before it.
 * Only evaluation tells, so the table is learnt: an entry that comes too late has the modules evaluated again.
 * It only grows, as an entry that is no longer true costs a question and changes no answer.
 */
export class SharedState {
  private readonly writers = new Map<string, Set<string>>()
  private readonly programMemo = new Memo(() => new Programs(this.files(), this.graph))
  private readonly visible = new MemoMap((key: string) => this.findWriters(key), isDeepStrictEqual)
  private newWrites: [owner: string, writer: string][] = []
  private newLoads: { loader: Run; file: string }[] = []

  constructor(
    private readonly graph: ImportGraph,
    private readonly files: () => string[],
    private readonly runOf: (writer: string, owner: string) => Run | undefined,
  ) {}

  get isEmpty(): boolean {
    return this.writers.size === 0
  }

  get programs(): Programs {
    return this.programMemo.get()
  }

  /** The runs of the modules that have changed the owner's objects by then. */
  writersTo(owner: string, file: string, moment: Moment): Run[] {
    if (!this.writers.has(owner)) return []
    return this.visible.get([owner, file, moment].join('\0')).flatMap((writer) => this.runOf(writer, owner) ?? [])
  }

  /**
   * The modules that change shared objects and are part-way through loading when the file starts. Evaluating them first
   * loads the file at the right point, after their earlier changes.
   */
  writersAround(file: string): string[] {
    if (this.isEmpty) return []
    return untracked(() => {
      const { turns } = this.programs.of(file)
      const own = turns.get(file)?.start ?? 0
      const startOf = (writer: string): number => turns.get(writer)?.start ?? own
      const all = new Set([...this.writers.values()].flatMap((writers) => [...writers]))
      return [...all]
        .filter((writer) => startOf(writer) < own && own < (turns.get(writer)?.end ?? 0))
        .sort((a, b) => startOf(a) - startOf(b))
    })
  }

  noteWrite(owner: string, writer: string): void {
    if (owner !== writer && !this.writers.get(owner)?.has(writer)) this.newWrites.push([owner, writer])
  }

  noteLoad(loader: Run, file: string): void {
    this.newLoads.push({ loader, file })
  }

  /**
   * Adds the noted writes and loads to the table, and says which cached results are now wrong. `hasRead` tells whether
   * some code has read the owner's objects without seeing the writer's change.
   */
  learn(hasRead: (owner: string, writer: string) => boolean): 'modules' | 'programs' | undefined {
    const [writes, loads] = [this.newWrites, this.newLoads]
    this.newWrites = []
    this.newLoads = []
    if (writes.length + loads.length === 0) return undefined
    return untracked(() => {
      const known = new Set(this.files())
      const hadPrograms = this.programMemo.isFresh
      // A function that runs after the modules have loaded does so on behalf of the whole program.
      const loaderOf = ({ file, isTopLevel }: Run): string =>
        isTopLevel || this.isEmpty ? file : this.programs.of(file).entry
      const added = loads.filter(({ loader, file }) => this.graph.addLoad(loaderOf(loader), file))
      const hasNewFiles = added.some(({ file }) => !known.has(file))
      if (added.length > 0) {
        discard([this.programMemo])
        invalidate([this.graph.computedLoads])
      }
      for (const [owner, writer] of writes) getOrCreate(this.writers, owner, () => new Set<string>()).add(writer)
      if (writes.length + added.length > 0) discard([...this.visible.entries()].map(([, memo]) => memo))
      if ((added.length > 0 && !this.isEmpty) || writes.some(([owner, writer]) => hasRead(owner, writer)))
        return 'modules'
      return hasNewFiles || (added.length > 0 && hadPrograms) ? 'programs' : undefined
    })
  }

  private findWriters(key: string): string[] {
    const [owner = '', file = '', moment] = key.split('\0')
    const { turns } = this.programs.of(file)
    const limit = moment === 'finish' ? Infinity : (turns.get(file)?.[moment as 'start' | 'end'] ?? 0)
    const startOf = (writer: string): number => turns.get(writer)?.start ?? Infinity
    return [...(this.writers.get(owner) ?? [])]
      .filter((writer) => startOf(writer) < limit)
      .sort((a, b) => startOf(a) - startOf(b))
  }
}
