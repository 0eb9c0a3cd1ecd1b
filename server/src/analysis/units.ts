import type { ResolvedCall } from '../contract/calls'
import type { Route } from '../contract/route'
import type { Module } from '../evaluate/module'
import type { Run } from '../evaluate/run'
import { cachedByIdentity } from '../incremental/cached'
import { remapping } from '../incremental/remap'
import type { Context, Finding } from '../rules/engine/rule'
import type { RuleRunner } from '../rules/engine/runner'
import { fileOf } from '../workspace/spans'
import type { Composed } from './workspace-index'

/** A piece of checking, whose findings are kept for as long as its subject lives and what it read stays the same. */
export interface Unit {
  subject: object
  check(runner: RuleRunner, context: Context): Finding[]
}

/** Where it is declared, and where its handler is. */
export const filesOfRoute = cachedByIdentity(({ node, handler }: Route): [string, string] => [
  fileOf(node),
  fileOf(handler?.node ?? node),
])

export const fileOfRun = cachedByIdentity(({ entered: [first] }: Run) => (first ? fileOf(first) : ''))

export function unitOfModule(module: Module): Unit {
  return {
    subject: module,
    check: (runner, context) => [...runner.checkModule(module, context), ...runner.checkRun(module.run, context)],
  }
}

function unitOfRun(run: Run): Unit {
  return { subject: run, check: (runner, context) => runner.checkRun(run, context) }
}

function unitOfRoute(route: Route): Unit {
  return { subject: route, check: (runner, context) => runner.checkRoute(route, context) }
}

function unitOfCall(call: ResolvedCall): Unit {
  return { subject: call, check: (runner, context) => runner.checkCall(call, context) }
}

export function* allUnits({ applications, survey }: Composed, calls: ResolvedCall[]): Generator<Unit> {
  const { entries, runs } = survey
  for (const module of entries) yield unitOfModule(module)
  for (const run of runs.slice(entries.length)) yield unitOfRun(run)
  for (const { routes } of applications) for (const route of routes) yield unitOfRoute(route)
  for (const call of calls) yield unitOfCall(call)
  for (const application of applications)
    yield { subject: application, check: (runner, context) => runner.checkApplication(application, context) }
}

/** Picks the units that are written in certain files, from one composition after another. */
export class UnitFinder {
  private readonly moduleFiles = remapping(({ file }: Module) => file)
  private readonly runFiles = remapping(fileOfRun)
  private readonly routeFiles = remapping((route: Route) => filesOfRoute(route)[0])
  private readonly handlerFiles = remapping((route: Route) => filesOfRoute(route)[1])

  unitsIn(files: ReadonlySet<string>, { applications, survey }: Composed, calls: ResolvedCall[]): Unit[] {
    const pick = <T>(items: T[], ...places: ((items: T[]) => readonly string[])[]): T[] => {
      const lists = places.map((filesOf) => filesOf(items))
      return items.filter((_item, index) => lists.some((list) => files.has(list[index] as string)))
    }
    const { entries, runs } = survey
    const routes = ([] as Route[]).concat(...applications.map((application) => application.routes))
    return [
      ...pick(entries, this.moduleFiles).map(unitOfModule),
      ...pick(runs.slice(entries.length), this.runFiles).map(unitOfRun),
      ...pick(routes, this.routeFiles, this.handlerFiles).map(unitOfRoute),
      ...calls.filter(({ node }) => files.has(fileOf(node))).map(unitOfCall),
    ]
  }
}
