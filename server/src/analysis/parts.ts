import { routesOfAll } from '../contract/application'
import type { Route } from '../contract/route'
import type { Module } from '../evaluate/module'
import type { Run } from '../evaluate/run'
import { cachedByIdentity } from '../incremental/cached'
import { remapping } from '../incremental/remap'
import { fileOf } from '../workspace/spans'
import type { Composed } from './workspace-index'

/** What a composition has in certain files. */
export interface Parts {
  modules: Module[]
  /** Those of functions that a framework had evaluated. */
  runs: Run[]
  routes: Route[]
}

/** Where it is declared, and where its handler is. */
export const filesOfRoute = cachedByIdentity(({ node, handler }: Route): [string, string] => [
  fileOf(node),
  fileOf(handler?.node ?? node),
])

export const fileOfRun = cachedByIdentity(({ entered: [first] }: Run) => (first ? fileOf(first) : ''))

/** Picks what is written in certain files, from one composition after another. */
export class PartFinder {
  private readonly moduleFiles = remapping(({ file }: Module) => file)
  private readonly runFiles = remapping(fileOfRun)
  private readonly routeFiles = remapping((route: Route) => filesOfRoute(route)[0])
  private readonly handlerFiles = remapping((route: Route) => filesOfRoute(route)[1])

  partsIn(files: ReadonlySet<string>, { applications, survey }: Composed): Parts {
    const pick = <T>(items: T[], ...places: ((items: T[]) => readonly string[])[]): T[] => {
      const lists = places.map((filesOf) => filesOf(items))
      return items.filter((_item, index) => lists.some((list) => files.has(list[index] as string)))
    }
    const { entries, runs } = survey
    const routes = routesOfAll(applications)
    return {
      modules: pick(entries, this.moduleFiles),
      runs: pick(runs.slice(entries.length), this.runFiles),
      routes: pick(routes, this.routeFiles, this.handlerFiles),
    }
  }
}
