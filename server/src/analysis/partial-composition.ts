// Ways to the routes of a few files that leave out the rest. They go by where things were in the last composition.
import { routesOfAll } from '../contract/application'
import type { Route } from '../contract/route'
import type { Run } from '../evaluate/run'
import { sourcesOf } from '../evaluate/sources'
import { findApplications } from '../frameworks/applications'
import { isOfInterest, Survey } from '../frameworks/common/survey'
import { groupBy } from '../incremental/cached'
import type { Generations } from '../incremental/generations'
import { fileOf } from '../workspace/spans'
import { fileOfRun, filesOfRoute, PartFinder, type Parts } from './parts'
import type { Composed } from './workspace-index'

/** Only Fastify's encapsulation lets a plugin be read without its neighbours. */
const isEncapsulated = ({ profile }: Route): boolean => profile.framework === 'fastify'

/** False when a file has fewer routes of some framework than before, as they may only have been missed. */
function covers(routes: Route[], before: Route[]): boolean {
  const placeOf = (route: Route): string => [route.profile.framework, ...filesOfRoute(route)].join('\0')
  const found = groupBy(routes, placeOf)
  return [...groupBy(before, placeOf)].every(([place, { length }]) => (found.get(place)?.length ?? 0) >= length)
}

/** The parts again, from their own files. `undefined` when they held routes that cannot be read so. */
export function readAlone(before: Parts, { applications, survey }: Composed): Parts | undefined {
  if (before.runs.length > 0) return undefined
  const modules = before.modules.flatMap(({ file }) => survey.modules.get(file) ?? [])
  const isOwn = (route: Route): boolean => modules.some(({ file }) => filesOfRoute(route).includes(file))
  const hasCurrentPath = ({ parts }: Route): boolean =>
    parts
      .flatMap(({ node, text }) => [node.getSourceFile(), ...sourcesOf(text)])
      .every((source) => survey.modules.workspace.isCurrent(source))
  try {
    const routes = applications
      .flatMap(({ routesIn }) => modules.flatMap((module) => routesIn?.(module) ?? []))
      .filter(isOwn)
    return covers(routes, before.routes) && routes.every(hasCurrentPath) ? { modules, runs: [], routes } : undefined
  } catch (error) {
    // This way starts at the root, so a long chain of plugins can use up the stack.
    if (error instanceof RangeError) return undefined
    throw error
  }
}

/** Composes only the plugins that lead to the `wanted` routes. `undefined` when they cannot be had that way. */
export function composeAround(
  files: ReadonlySet<string>,
  wanted: Route[],
  last: Composed,
  kept: Generations,
): Parts | undefined {
  if (!wanted.every(isEncapsulated)) return undefined
  const skipped = new Set(routesOfAll(last.applications).map((route) => filesOfRoute(route)[0]))
  const roots = last.applications.map(({ node }) => fileOf(node))
  for (const file of [...files, ...roots, ...wanted.flatMap(filesOfRoute)]) skipped.delete(file)
  const { modules, entries, runs } = last.survey
  const isOnTheWay = new Set(runs.slice(entries.length).map(fileOfRun))
  const isNeeded = (file: string, run: Run): boolean =>
    wanted.length > 0 && (isOfInterest(run) || (isOnTheWay.has(file) && !skipped.has(file)))
  const needed = entries.flatMap(({ file, run }) =>
    files.has(file) || isNeeded(file, run) ? (modules.get(file) ?? []) : [],
  )

  const survey = new Survey(modules, needed, kept, skipped)
  const applications = wanted.length > 0 ? findApplications(survey) : []
  kept.advancePartly()
  const parts = new PartFinder().partsIn(files, { applications, survey })
  return covers(parts.routes, wanted) ? parts : undefined
}
