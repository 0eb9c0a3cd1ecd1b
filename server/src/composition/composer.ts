import { getOrCreate } from '../../../shared/collections'
import { type Application, routesOfAll } from '../contract/application'
import type { Route } from '../contract/route'
import type { Module } from '../evaluate/modules/module'
import type { Modules } from '../evaluate/modules/modules'
import { Draft } from '../evaluate/program/draft'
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
  modules: Map<string, Module>
  /** By the file that declares them, and by that of their handler. */
  routesByFile: Map<string, Route[]>
}

/** What one file has to check. */
export interface Parts {
  module: Module | undefined
  /** Those of the functions that declare its routes. */
  runs: Run[]
  routes: Route[]
  /** The view of the modules in which they hold, when that is not the exact one. */
  draft?: Draft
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
    const routesByFile = new Map<string, Route[]>()
    for (const route of routesOfAll(applications))
      for (const file of filesOf(route)) getOrCreate(routesByFile, file, (): Route[] => []).push(route)
    this.kept.sweep()
    const modules = new Map(entries.map((module) => [module.file, module]))
    return (this.last = { applications, survey, modules, routesByFile })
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

  get hasComposed(): boolean {
    return this.last !== undefined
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
    if (!last) return { module: modules.workspace.isSource(file) ? modules.get(file) : undefined, runs: [], routes: [] }
    const before = last.routesByFile.get(file) ?? []
    if (this.isFresh) {
      const subjects = before.flatMap((route) => last.survey.placements.get(route)?.declaration.subject ?? [])
      return { module: last.modules.get(file), runs: subjects.map((subject) => siteOf(subject).run), routes: before }
    }
    if (!last.modules.has(file)) return undefined
    const draft = new Draft(modules, last.modules)
    try {
      return modules.withDraft(draft, () => {
        const revision = new Revision(last.survey, this.kept)
        const routes = revision.revise(before)?.filter((route) => filesOf(route).has(file))
        // With fewer routes than before, some may only have been missed.
        if (!routes || routes.length < before.length) return undefined
        return { module: modules.get(file), runs: revision.runs, routes, draft }
      })
    } catch (error) {
      // A long chain of plugins can use up the stack, where a composition would take them one by one.
      if (error instanceof RangeError) return undefined
      throw error
    }
  }
}
