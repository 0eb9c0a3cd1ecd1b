import type { ts } from 'ts-morph'
import type { Module, Modules } from '../../evaluate/modules'
import type { Fact, Run } from '../../evaluate/run'
import type { FunctionNode } from '../../evaluate/values'
import { cachedByIdentity, getOrCreate, groupBy } from '../../incremental/cached'
import type { Generations, KeyPart } from '../../incremental/generations'
import { BuilderCall } from '../../libraries/typebox/line'
import type { Package } from '../../workspace/packages'
import { fileOf } from '../../workspace/spans'
import { Creation, Invocation, type Recorder, type RecorderKind } from './recorder'

type FactType<T> = abstract new (...args: never[]) => T

/** The facts of a run that has ended, sorted once, as each composition goes through every run. */
const digestOf = cachedByIdentity(({ facts }: Run) => {
  const invocations = facts.filter((fact) => fact instanceof Invocation)
  return {
    invocations,
    byTarget: [...groupBy(invocations, ({ target }) => target).values()] as [Invocation, ...Invocation[]][],
    others: facts.filter((fact) => !(fact instanceof Invocation || fact instanceof BuilderCall)),
  }
})

export function invocationsIn(run: Run): readonly Invocation[] {
  return digestOf(run).invocations
}

/** What evaluating the workspace turned up. Each framework composes its applications from it. */
export class Survey {
  /** The modules' runs, then those of functions that frameworks had evaluated. */
  readonly runs: Run[] = []
  private readonly seen = new Set<Run>()
  private readonly factsByType = new Map<unknown, Fact[]>()
  /** For each recorder, the calls on it by each run. */
  private readonly invocations = new Map<Recorder, Invocation[][]>()
  private readonly entryCounts = new Map<ts.Node, number>()

  constructor(
    readonly modules: Modules,
    readonly entries: Module[],
    private readonly kept: Generations,
  ) {
    for (const { run } of entries) this.include(run)
  }

  include(run: Run): void {
    if (this.seen.has(run)) return
    this.seen.add(run)
    this.runs.push(run)
    const { byTarget, others } = digestOf(run)
    for (const calls of byTarget) getOrCreate(this.invocations, calls[0].target, (): Invocation[][] => []).push(calls)
    for (const fact of others) getOrCreate(this.factsByType, fact.constructor, (): Fact[] => []).push(fact)
    for (const node of run.entered) this.entryCounts.set(node, this.runsThatEntered(node) + 1)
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

  /** What was called on it: first by the code that created it, then by code that imported it. */
  invocationsOn(recorder: Recorder): readonly Invocation[] {
    const { run } = recorder.creation
    this.include(run)
    const byRun = this.invocations.get(recorder) ?? []
    if (byRun.length < 2) return byRun[0] ?? []
    const isOwn = ([first]: Invocation[]): boolean => first?.call.run === run
    return [...byRun.filter(isOwn), ...byRun.filter((calls) => !isOwn(calls))].flat()
  }

  /** Keeps a result from one composition to the next, while its key and what it read stay the same. */
  remember<T>(key: KeyPart[], compute: () => T): T {
    return this.kept.remember(key, compute)
  }

  packageOf(node: ts.Node): Package {
    return this.modules.workspace.packages.ownerOf(fileOf(node))
  }
}
