import type { ts } from 'ts-morph'
import type { Module } from '../../evaluate/module'
import type { Modules } from '../../evaluate/modules'
import type { Program } from '../../evaluate/program/programs'
import type { Fact, Run } from '../../evaluate/run'
import type { FunctionNode } from '../../evaluate/values'
import { cachedByIdentity, getOrCreate, groupBy } from '../../incremental/cached'
import { batchesOf, type Generations, type KeyPart } from '../../incremental/generations'
import { BuilderCall } from '../../libraries/typebox/line'
import type { Package } from '../../workspace/packages'
import { fileOf } from '../../workspace/spans'
import { Creation, Invocation, type Recorder, type RecorderKind } from './recorder'

type FactType<T> = abstract new (...args: never[]) => T

export const invocationsIn = cachedByIdentity(({ facts }: Run): readonly Invocation[] =>
  facts.filter((fact) => fact instanceof Invocation),
)

const runOf = ([first]: Invocation[]): Run => (first as Invocation).call.run

/** What runs that have ended add to a survey. */
interface Digest {
  /** Each run's calls on each recorder. */
  invocations: [Recorder, Invocation[]][]
  facts: Fact[]
  entryCounts: Map<ts.Node, number>
}

function digestOf(runs: readonly Run[]): Digest {
  const digest: Digest = { invocations: [], facts: [], entryCounts: new Map() }
  for (const run of runs) {
    for (const calls of groupBy(invocationsIn(run), ({ target }) => target)) digest.invocations.push(calls)
    for (const fact of run.facts)
      if (!(fact instanceof Invocation || fact instanceof BuilderCall)) digest.facts.push(fact)
    for (const node of run.entered) digest.entryCounts.set(node, (digest.entryCounts.get(node) ?? 0) + 1)
  }
  return digest
}

const digestOfRun = cachedByIdentity((run: Run) => digestOf([run]))
const digestOfBatch = cachedByIdentity(digestOf)

/** Whether the run did anything that a framework reads. */
export function isOfInterest(run: Run): boolean {
  return run.facts.some((fact) => !(fact instanceof BuilderCall))
}

/** What evaluating the workspace turned up. Each framework composes its applications from it. */
export class Survey {
  /** The modules' runs, then those of functions that frameworks had evaluated. */
  readonly runs: Run[] = []
  private readonly seen = new Set<Run>()
  private readonly factsByType = new Map<unknown, Fact[]>()
  /** For each recorder, the calls on it by each run. */
  private readonly invocations = new Map<Recorder, Invocation[][]>()
  /** Calls that are not in `invocations` yet. Those of most plugins are never asked for. */
  private readonly unsorted: Digest['invocations'][] = []
  private readonly entryCounts = new Map<ts.Node, number>()

  constructor(
    readonly modules: Modules,
    readonly entries: Module[],
    private readonly kept: Generations,
    /** In a partial survey, the files whose encapsulated plugins are left out. */
    readonly skipped?: ReadonlySet<string>,
  ) {
    for (const batch of batchesOf(entries)) this.includeAll(kept.remember(batch, () => batch.map(({ run }) => run)))
  }

  include(run: Run): void {
    if (this.seen.has(run)) return
    this.seen.add(run)
    this.runs.push(run)
    this.add(digestOfRun(run))
  }

  /** Faster for a list that is kept from one composition to the next. Its runs are distinct. */
  includeAll(runs: readonly Run[]): void {
    if (runs.some((run) => this.seen.has(run))) return runs.forEach((run) => this.include(run))
    for (const run of runs) {
      this.seen.add(run)
      this.runs.push(run)
    }
    this.add(digestOfBatch(runs))
  }

  private add({ invocations, facts, entryCounts }: Digest): void {
    this.unsorted.push(invocations)
    for (const fact of facts) getOrCreate(this.factsByType, fact.constructor, (): Fact[] => []).push(fact)
    entryCounts.forEach((count, node) => this.entryCounts.set(node, count + (this.entryCounts.get(node) ?? 0)))
  }

  /** What `find` finds in all of the entries. Its answers are kept, so it must be the same function each time. */
  inEntries<T>(find: (module: Module) => T[]): T[] {
    return this.flatMap([find], this.entries, find)
  }

  /** How many of the runs evaluated the function's body. */
  runsThatEntered(node: FunctionNode | ts.PropertyDeclaration): number {
    return this.entryCounts.get(node) ?? 0
  }

  facts<T>(type: FactType<T>): T[] {
    return [...(this.factsByType.get(type) ?? [])] as T[]
  }

  created(kind: RecorderKind): Recorder[] {
    return this.facts(Creation)
      .map(({ recorder }) => recorder)
      .filter((recorder) => recorder.kind === kind)
  }

  /** What was called on it: first by the code that created it, then by code that imported it, in the order of loading. */
  invocationsOn(recorder: Recorder, program?: Program): readonly Invocation[] {
    const byRun = this.callsByRun(recorder)
    if (byRun.length < 2) return byRun[0] ?? []
    const { programs } = this.modules.shared
    const rankOf = (calls: Invocation[]): number => {
      const run = runOf(calls)
      if (run === recorder.creation.run) return -1
      const turn = (program ?? programs.of(run.file)).turns.get(run.file)
      return turn && run.isTopLevel ? turn.start : Number.MAX_SAFE_INTEGER
    }
    return byRun
      .filter((calls) => rankOf(calls) < 0 || (program?.turns.has(runOf(calls).file) ?? true))
      .sort((a, b) => rankOf(a) - rankOf(b))
      .flat()
  }

  /** Each program that makes something else of a root is an application. `undefined` stands for the only one. */
  programsOf(root: Recorder): (Program | undefined)[] {
    const files = new Set(this.callsByRun(root).map((calls) => runOf(calls).file))
    files.delete(root.creation.run.file)
    if (files.size < 2) return [undefined]
    const distinct: { program: Program; own: Set<string> }[] = []
    const shares = this.modules.shared.programs.all
      .map((program) => ({ program, own: new Set([...files].filter((file) => program.turns.has(file))) }))
      .sort((a, b) => b.own.size - a.own.size)
    for (const share of shares)
      if (distinct.every(({ own }) => [...share.own].some((file) => !own.has(file)))) distinct.push(share)
    return distinct.length > 1 ? distinct.map(({ program }) => program) : [undefined]
  }

  private callsByRun(recorder: Recorder): Invocation[][] {
    this.include(recorder.creation.run)
    for (const [target, calls] of this.unsorted.splice(0).flat())
      getOrCreate(this.invocations, target, (): Invocation[][] => []).push(calls)
    return this.invocations.get(recorder) ?? []
  }

  /** Keeps a result from one composition to the next, while its key and what it read stay the same. */
  remember<T>(key: KeyPart[], compute: () => T): T {
    return this.kept.remember(key, compute)
  }

  /** `remember` for each stretch of a long list, which spares a look at each item. */
  flatMap<T extends object, R>(key: KeyPart[], items: readonly T[], compute: (item: T) => readonly R[]): R[] {
    return this.kept.flatMap(key, items, compute)
  }

  packageOf(node: ts.Node): Package {
    return this.modules.workspace.packages.ownerOf(fileOf(node))
  }
}
