import type { ResolvedCall } from '../contract/calls'
import type { Route } from '../contract/route'
import type { Module } from '../evaluate/module'
import type { Run } from '../evaluate/run'
import { cachedByIdentity } from '../incremental/cached'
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

/** The units of the whole workspace, or only of what is written in these files. */
export function* unitsOf(
  { applications, survey }: Composed,
  calls: ResolvedCall[],
  files?: ReadonlySet<string>,
): Generator<Unit> {
  const { entries, runs } = survey
  for (const module of files ? entries.filter(({ file }) => files.has(file)) : entries) yield unitOfModule(module)
  const functionRuns = runs.slice(entries.length)
  for (const run of files ? functionRuns.filter((other) => files.has(fileOfRun(other))) : functionRuns)
    yield { subject: run, check: (runner, context) => runner.checkRun(run, context) }
  for (const { routes } of applications) {
    const isWanted = (route: Route): boolean => filesOfRoute(route).some((file) => files?.has(file))
    for (const route of files ? routes.filter(isWanted) : routes)
      yield { subject: route, check: (runner, context) => runner.checkRoute(route, context) }
  }
  for (const call of calls) {
    if (!files || files.has(fileOf(call.node)))
      yield { subject: call, check: (runner, context) => runner.checkCall(call, context) }
  }
  for (const application of files ? [] : applications)
    yield { subject: application, check: (runner, context) => runner.checkApplication(application, context) }
}
