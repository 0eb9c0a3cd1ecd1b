import type { ts } from 'ts-morph'
import type { Module, Modules } from '../../evaluate/modules'
import type { Run } from '../../evaluate/run'
import { cachedByIdentity, getOrCreate, groupBy } from '../../incremental/cached'
import { type Generations, identityOf } from '../../incremental/generations'
import type { Package } from '../../workspace/packages'
import { fileOf } from '../../workspace/spans'
import { Creation, Invocation, type Recorder, type RecorderKind } from './recorder'

type FactType<T> = abstract new (...args: never[]) => T

const factsByType = cachedByIdentity((run: Run) => groupBy(run.facts, (fact): unknown => fact.constructor))

/** The facts of one kind, from a run that has ended. */
export function factsOf<T>(run: Run, type: FactType<T>): readonly T[] {
  return (factsByType(run).get(type) ?? []) as T[]
}

export type KeyPart = string | number | boolean | object | undefined

/** What evaluating the workspace turned up. Each framework composes its applications from it. */
export class Survey {
  /** The modules' runs, then those of functions that frameworks had evaluated. */
  readonly runs: Run[]
  private readonly seen: Set<Run>
  private readonly invocations = new Map<Recorder, Invocation[]>()

  constructor(
    readonly modules: Modules,
    readonly entries: Module[],
    private readonly kept: Generations<string>,
  ) {
    this.runs = []
    this.seen = new Set()
    for (const { run } of entries) this.include(run)
  }

  include(run: Run): void {
    if (this.seen.has(run)) return
    this.seen.add(run)
    this.runs.push(run)
    for (const invocation of factsOf(run, Invocation))
      getOrCreate(this.invocations, invocation.target, (): Invocation[] => []).push(invocation)
  }

  facts<T>(type: FactType<T>): T[] {
    return this.runs.flatMap((run) => factsOf(run, type))
  }

  created(kind: RecorderKind): Recorder[] {
    return this.facts(Creation).flatMap(({ recorder }) => (recorder.kind === kind ? [recorder] : []))
  }

  /** What was called on it: first by the code that created it, then by code that imported it. */
  invocationsOn(recorder: Recorder): Invocation[] {
    const { run } = recorder.creation
    this.include(run)
    const all = this.invocations.get(recorder) ?? []
    return [...all.filter(({ call }) => call.run === run), ...all.filter(({ call }) => call.run !== run)]
  }

  /** Keeps a result from one composition to the next, while its key and what it read stay the same. */
  remember<T>(key: KeyPart[], compute: () => T): T {
    const isObject = (part: KeyPart): part is object => typeof part === 'object' || typeof part === 'function'
    return this.kept.remember(key.map((part) => (isObject(part) ? `#${identityOf(part)}` : part)).join('\0'), compute)
  }

  packageOf(node: ts.Node): Package {
    return this.modules.workspace.packages.ownerOf(fileOf(node))
  }
}
