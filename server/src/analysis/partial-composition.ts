import type { Route } from '../contract/route'
import type { Run } from '../evaluate/run'
import { findApplications } from '../frameworks/applications'
import { isOfInterest, Survey } from '../frameworks/common/survey'
import type { Generations } from '../incremental/generations'
import { fileOf } from '../workspace/spans'
import { fileOfRun, filesOfRoute } from './units'
import type { Composed } from './workspace-index'

/** Only Fastify's encapsulation lets a route be read without its neighbours. */
const isEncapsulated = ({ profile }: Route): boolean => profile.framework === 'fastify'

/**
 * The applications with only what leads to the routes in `files`, going by where things were in the `last` composition.
 * `undefined` when those routes cannot be had that way.
 */
export function composeAround(files: ReadonlySet<string>, last: Composed, kept: Generations): Composed | undefined {
  const isWanted = (route: Route): boolean => filesOfRoute(route).some((file) => files.has(file))
  const routesOf = ({ applications }: Composed): Route[] => applications.flatMap(({ routes }) => routes)
  const wanted = routesOf(last).filter(isWanted)
  if (!wanted.every(isEncapsulated)) return undefined

  const skipped = new Set(routesOf(last).map((route) => filesOfRoute(route)[0]))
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
  const partial = { applications: wanted.length > 0 ? findApplications(survey) : [], survey }
  kept.advancePartly()
  return routesOf(partial).filter(isWanted).length >= wanted.length ? partial : undefined
}
