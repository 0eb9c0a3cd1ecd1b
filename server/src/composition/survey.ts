import type { ts } from 'ts-morph'
import { getOrCreate, groupBy } from '../../../shared/collections'
import type { Route } from '../contract/route'
import type { Module } from '../evaluate/modules/module'
import type { Modules } from '../evaluate/modules/modules'
import type { Program } from '../evaluate/program/programs'
import type { Fact, Run } from '../evaluate/run'
import type { FunctionNode, Unknown } from '../evaluate/values'
import { cachedByIdentity } from '../incremental/cached'
import type { Kept, Reader } from '../incremental/kept'
import { BuilderCall } from '../libraries/typebox/line'
import type { Package } from '../workspace/packages'
import { fileOf } from '../workspace/spans'
import { Creation, Invocation, type Recorder, type RecorderKind } from './recorder'
import { type Member, place, type Placement } from './units'

type FactType<T> = abstract new (...args: never[]) => T

const runOf = ([first]: Invocation[]): Run => (first as Invocation).call.run

/** What a run that has ended adds to a survey. */
const digestOf = cachedByIdentity(({ facts }: Run) => {
  const invocations = facts.filter((fact) => fact instanceof Invocation)
  return {
    invocations,
    byTarget: groupBy(invocations, ({ target }) => target),
    others: facts.filter((fact) => !(fact instanceof Invocation || fact instanceof BuilderCall)),
  }
})

/** What evaluating the workspace turned up. Each framework describes its applications from it. */
export class Survey {
  /** The modules' runs, then those of functions that frameworks had evaluated. */
  readonly runs: Run[] = []
  readonly placements = new Map<Route, Placement>()
  private readonly seen = new Set<Run>()
  private readonly factsByType = new Map<unknown, Fact[]>()
  /** For each recorder, the calls on it by each run. */
  private readonly invocations = new Map<Recorder, Invocation[][]>()
  private readonly entryCounts = new Map<ts.Node, number>()

  constructor(
    readonly modules: Modules,
    readonly entries: Module[],
    protected readonly kept: Kept,
  ) {
    for (const { run } of entries) this.include(run)
  }

  include(run: Run): void {
    if (this.seen.has(run)) return
    this.seen.add(run)
    this.runs.push(run)
    const { byTarget, others } = digestOf(run)
    byTarget.forEach((calls, target) => getOrCreate(this.invocations, target, (): Invocation[][] => []).push(calls))
    for (const fact of others) getOrCreate(this.factsByType, fact.constructor, (): Fact[] => []).push(fact)
    for (const node of run.entered) this.entryCounts.set(node, this.runsThatEntered(node) + 1)
  }

  has(run: Run): boolean {
    return this.seen.has(run)
  }

  /** The routes that the members declare and mount, and the code among them that could not be followed. */
  compose(members: Iterable<Member>): { routes: Route[]; unknowns: Unknown[] } {
    const { placements, unknowns } = place(members, this)
    const routes: Route[] = []
    for (const placement of placements) {
      const { routesOf, subject, setting } = placement.declaration
      for (const route of this.summaryOf(routesOf, subject, setting())) {
        routes.push(route)
        this.placements.set(route, placement)
      }
    }
    return { routes, unknowns }
  }

  /** What the reader says about the subject. It is asked again only when something that it was given or read changes. */
  summaryOf<S extends object, T, R>(reader: Reader<S, T, R>, subject: S, setting?: T): R {
    return this.kept.get(reader, subject, setting as T)
  }

  /** What the reader finds in all of the entries. */
  inEntries<T>(reader: (module: Module) => T[]): T[] {
    return this.entries.flatMap((module) => this.summaryOf(reader, module))
  }

  /** Notes that `next` is listed in the place of `route`. */
  replace(route: Route, next: Route, adapt?: Placement['adapt']): Route {
    const placement = this.placements.get(route)
    if (placement) this.placements.set(next, adapt ? { ...placement, adapt } : placement)
    return next
  }

  /** All that one run called on recorders. */
  invocationsIn(run: Run): readonly Invocation[] {
    return digestOf(run).invocations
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
    return this.invocations.get(recorder) ?? []
  }

  packageOf(node: ts.Node): Package {
    return this.modules.workspace.packages.ownerOf(fileOf(node))
  }
}
