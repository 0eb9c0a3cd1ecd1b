import type { ResolvedCall } from '../contract/calls'
import type { Route } from '../contract/route'
import type { Module } from '../evaluate/module'
import type { Run } from '../evaluate/run'
import type { Context, Finding } from '../rules/engine/rule'
import type { RuleRunner } from '../rules/engine/runner'
import type { Parts } from './parts'
import type { Composed } from './workspace-index'

/** A piece of checking, whose findings are kept for as long as its subject lives and what it read stays the same. */
export interface Unit {
  subject: object
  check(runner: RuleRunner, context: Context): Finding[]
}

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

export function unitOfCall(call: ResolvedCall): Unit {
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

export function unitsOf({ modules, runs, routes }: Parts): Unit[] {
  return [...modules.map(unitOfModule), ...runs.map(unitOfRun), ...routes.map(unitOfRoute)]
}
