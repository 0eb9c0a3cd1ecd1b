import { getOrCreate } from '../../../shared/collections'
import { type Application, routesOfAll } from '../contract/application'
import type { Route } from '../contract/route'
import type { Module } from '../evaluate/module'
import type { Modules } from '../evaluate/modules'
import type { Run } from '../evaluate/run'
import { cachedByIdentity } from '../incremental/cached'
import { Kept } from '../incremental/kept'
import { discard, Memo } from '../incremental/memo'
import { fileOf } from '../workspace/spans'
import { findApplications } from './applications'
import type { Framework } from './framework'
import { Revision, siteOf } from './revision'
import { isSameSetting } from './settings'
import { Survey } from './survey'

export interface Composition {
  applications: Application[]
  survey: Survey
  /** By the file that declares them, and by that of their handler. */
  routesByFile: Map<string, Route[]>
}

/** What one file has to check. */
export interface Parts {
  module: Module | undefined
  /** Those of the functions that declare its routes. */
  runs: Run[]
  routes: Route[]
}

const filesOf = cachedByIdentity(({ node, handler }: Route) => new Set([fileOf(node), fileOf(handler?.node ?? node)]))

/** Puts the applications together from what the frameworks say, and keeps what an edit leaves unchanged. */
export class Composer {
  private readonly kept = new Kept(isSameSetting)
  private last: Composition | undefined

  private readonly composition = new Memo((): Composition => {
    const entries = this.files().flatMap((file) => this.modules.get(file) ?? [])
    const survey = new Survey(this.modules, entries, this.kept)
    const applications = findApplications(survey, this.frameworks)
    const routesByFile = new Map(entries.map(({ file }): [string, Route[]] => [file, []]))
    for (const route of routesOfAll(applications))
      for (const file of filesOf(route)) getOrCreate(routesByFile, file, (): Route[] => []).push(route)
    this.kept.sweep()
    return (this.last = { applications, survey, routesByFile })
  })

  /** `files` gives those that are evaluated. */
  constructor(
    private readonly modules: Modules,
    private readonly frameworks: readonly Framework[],
    private readonly files: () => string[],
  ) {}

  get isFresh(): boolean {
    return this.composition.isFresh
  }

  get(): Composition {
    return this.composition.get()
  }

  forget(): void {
    discard([this.composition])
    this.kept.releaseAll()
  }

  /**
   * The file's parts without a new composition: its routes stand where the last one had them, and before the first
   * there are none. `undefined` when they cannot be had that way.
   */
  partsIn(file: string): Parts | undefined {
    const { last, modules } = this
    const before = last ? last.routesByFile.get(file) : modules.workspace.isSource(file) ? [] : undefined
    if (!before) return this.isFresh ? { module: undefined, runs: [], routes: [] } : undefined
    const module = modules.get(file)
    if (!last || this.isFresh) {
      const subjects = before.flatMap((route) => last?.survey.placements.get(route)?.declaration.subject ?? [])
      return { module, runs: [...new Set(subjects.map((subject) => siteOf(subject).run))], routes: before }
    }
    try {
      const revision = new Revision(last.survey, this.kept)
      const routes = revision.revise(before)?.filter((route) => filesOf(route).has(file))
      // With fewer routes than before, some may only have been missed.
      return routes && routes.length >= before.length ? { module, runs: revision.runs, routes } : undefined
    } catch (error) {
      // A long chain of plugins can use up the stack, where a composition would take them one by one.
      if (error instanceof RangeError) return undefined
      throw error
    }
  }
}
