import type { ts } from 'ts-morph'
import { getOrCreate } from '../../../shared/collections'
import type { Route } from '../contract/route'
import type { Program } from '../evaluate/program/programs'
import { Branch, type Fact, type Run } from '../evaluate/run'
import type { Scope } from '../evaluate/scope'
import { ClassValue, isArray, isPlainObject, Opaque } from '../evaluate/values'
import { provenanceOf } from '../evaluate/values/provenance'
import { sourcesOf } from '../evaluate/values/sources'
import type { Kept, Reader } from '../incremental/kept'
import type { Workspace } from '../workspace/workspace'
import { type Subject, successorsOf } from './counterparts'
import { Invocation, type Recorder } from './recorder'
import { originOf, type Replay, replay } from './replay'
import { Survey } from './survey'
import { type Declaration, type Declarer, type Member, place, type Placement, Unit } from './units'

export function siteOf(subject: Declarer): { scope: Scope; run: Run } {
  return subject instanceof ClassValue ? { scope: subject.scope, run: subject.scope.epoch.run } : subject.call
}

/**
 * The last survey with a few routes brought up to date. The code that declares them is evaluated again, and their
 * units are read again where they were mounted. So the work depends on their file, and not on the workspace.
 */
export class Revision extends Survey {
  private readonly replays = new Map<object, Replay | undefined>()
  private readonly replaced = new Map<Fact, Replay>()
  private readonly successors = new Map<Subject, Subject | undefined>()

  constructor(
    private readonly base: Survey,
    kept: Kept,
  ) {
    super(base.modules, [], kept)
  }

  /** What has become of these routes and their neighbours, or `undefined` when only a whole composition can tell. */
  revise(routes: Route[]): Route[] | undefined {
    const placements = routes.map((route) => this.base.placements.get(route))
    if (!placements.every((placement) => placement !== undefined)) return undefined
    const sites = placements.map(({ declaration }) => siteOf(declaration.subject))
    const isCurrent = sites.every(({ run }) => run.isCurrent)
    if (!isCurrent && !this.replayAll(sites)) return undefined
    const files = new Set(sites.map(({ scope }) => scope.module.file))
    const revised = isCurrent ? routes : this.readAgain(placements, files)
    return revised && isOfCurrentTexts(revised, this.modules.workspace) ? revised : undefined
  }

  override invocationsOn(recorder: Recorder, program?: Program): readonly Invocation[] {
    if (!this.base.has(recorder.creation.run)) return super.invocationsOn(recorder, program)
    return this.withReplays(this.base.invocationsOn(recorder, program)).filter(({ target }) => target === recorder)
  }

  override invocationsIn(run: Run): readonly Invocation[] {
    return this.withReplays(super.invocationsIn(run))
  }

  override summaryOf<S extends object, T, R>(reader: Reader<S, T, R>, subject: S, setting?: T): R {
    return this.kept.peek(reader, subject, setting as T)
  }

  private replayAll(sites: { scope: Scope; run: Run }[]): boolean {
    for (const { scope, run } of sites) {
      const origin = originOf(scope, run)
      if (!origin || !getOrCreate(this.replays, origin, () => replay(scope, run))) return false
    }
    // Of two that overlap, the larger one has called the other.
    const replays = [...this.replays.values()] as Replay[]
    for (const found of replays.sort((a, b) => b.before.length - a.before.length)) {
      if (this.replaced.has(found.before[0] ?? found)) continue
      this.include(found.run)
      for (const fact of found.before) this.replaced.set(fact, found)
      successorsOf(found.before, found.run.facts).forEach((now, before) => this.successors.set(before, now))
    }
    return true
  }

  private withReplays(invocations: readonly Invocation[]): Invocation[] {
    const used = new Set<Replay>()
    return invocations.flatMap((invocation) => {
      const found = this.replaced.get(invocation)
      if (!found || used.has(found)) return found ? [] : [invocation]
      used.add(found)
      return super.invocationsIn(found.run)
    })
  }

  /** Of all that the units declare, only the calls and classes in these files are read. */
  private readAgain(placements: Placement[], files: Set<string>): Route[] | undefined {
    const routes: Route[] = []
    for (const [member, adapt] of new Map(placements.map((old) => [this.outermostRevised(old), old.adapt]))) {
      const successor = member && this.successorOf(member)
      if (!successor) return undefined
      for (const { routesOf, subject, setting } of place([successor], this).placements.map(
        ({ declaration }) => declaration,
      )) {
        if (!files.has(siteOf(subject).scope.module.file)) continue
        for (const route of routesOf(subject, setting())) routes.push(adapt ? adapt(route) : route)
      }
    }
    return routes
  }

  /** Whatever is around that one is as it was, and so is the place that it gives. */
  private outermostRevised({ declaration, nesting }: Placement): Unit | Declaration | undefined {
    const { subject } = declaration
    let found: Unit | Declaration | undefined =
      !(subject instanceof Invocation) && this.successors.has(subject) ? declaration : undefined
    for (let level = nesting; level; level = level.outer)
      if (this.successors.has(level.unit.subject)) found = level.unit
    return found
  }

  private successorOf(member: Unit | Declaration): Member | undefined {
    const subject = this.successors.get(member.subject)
    if (!subject) return undefined
    return member instanceof Unit
      ? new Unit(subject as Recorder, member.membersOf)
      : { ...member, subject: subject as Declarer }
  }
}

/** False when a prefix, guard or schema of the routes is from an older text, where a finding would be misplaced. */
function isOfCurrentTexts(routes: Route[], workspace: Workspace): boolean {
  const sources = new Set<ts.SourceFile>()
  const parts = new Set<unknown>(routes)
  for (const part of parts) {
    if (part instanceof Opaque || provenanceOf(part)) for (const source of sourcesOf(part)) sources.add(source)
    else if (part instanceof Branch) parts.add(part.condition)
    else if (isArray(part) || part instanceof Map) part.forEach((member: unknown) => parts.add(member))
    else if (isPlainObject(part)) for (const member of Object.values(part)) parts.add(member)
    else if (isNode(part)) sources.add(part.getSourceFile())
  }
  return [...sources].every((source) => workspace.isCurrent(source))
}

function isNode(value: unknown): value is ts.Node {
  return typeof value === 'object' && value !== null && 'getSourceFile' in value
}
