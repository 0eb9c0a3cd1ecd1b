import type { Application } from '../contract/application'
import type { Registration, Registry } from '../contract/references'
import type { Module } from '../evaluate/module'
import { Modules } from '../evaluate/modules'
import { FRAMEWORKS } from '../frameworks'
import { findApplications } from '../frameworks/applications'
import { CLIENTS, TABLE_CLIENTS } from '../frameworks/clients'
import { Survey } from '../frameworks/common/survey'
import { Generations } from '../incremental/generations'
import { discard, expirationCount, Memo, untracked } from '../incremental/memo'
import { LibraryRegistry } from '../libraries/registry'
import type { Workspace } from '../workspace/workspace'
import { Callers } from './callers'
import { EntryFiles } from './entry-files'
import { composeAround, readAlone } from './partial-composition'
import { PartFinder, type Parts } from './parts'
import { type NamedSchema, namedSchemasOf } from '../contract/named-schemas'

export interface Composed {
  applications: Application[]
  survey: Survey
}

/** About what a change to a hundred routes costs. */
const MANY_EXPIRATIONS = 300
/** From here on, composing costs more than reading the open files twice. */
const MANY_ROUTES = 500
/** Each round takes in one more step of modules whose changes depend on each other's. */
const MAX_ROUNDS = 8

/** The schemas and routes of a workspace, kept up to date as its files change. */
export class WorkspaceIndex {
  readonly modules: Modules
  readonly callers: Callers = new Callers(this)
  private readonly libraries: LibraryRegistry
  private readonly kept = new Generations()
  private readonly finder = new PartFinder()
  private last: { composed: Composed; expirations: number } | undefined
  private readonly files: EntryFiles

  private readonly composed = new Memo((): Composed => {
    const entries = this.kept.flatMap(['entries'], this.entryFiles(), (file) => {
      const module = this.modules.get(file)
      return module ? [module] : []
    })
    const survey = new Survey(this.modules, entries, this.kept)
    const applications = findApplications(survey)
    // Counted before the sweep, so that a composition that replaced much marks the next one as costly too.
    this.last = { composed: { applications, survey }, expirations: expirationCount() }
    this.kept.advance()
    return this.last.composed
  })

  private readonly identified = new Memo((): Registry => {
    const registrations = this.namedSchemas().flatMap(({ schema, node }): Registration[] =>
      typeof schema.$id === 'string' ? [{ id: schema.$id, schema, node }] : [],
    )
    return { entries: new Map(registrations.toReversed().map((registration) => [registration.id, registration])) }
  })

  constructor(readonly workspace: Workspace) {
    this.libraries = new LibraryRegistry(
      workspace.packages,
      [...FRAMEWORKS, ...TABLE_CLIENTS].map(({ libraries }) => libraries),
      CLIENTS.map(({ libraries }) => libraries),
    )
    this.modules = new Modules(workspace, this.libraries, () => this.entryFiles())
    this.files = new EntryFiles(this.modules, this.libraries)
  }

  /** The files that are evaluated. */
  entryFiles(): string[] {
    return this.files.get()
  }

  entries(): Module[] {
    return this.composition().survey.entries
  }

  composition(): Composed {
    for (let round = 0; round < MAX_ROUNDS && !this.composed.isFresh; round++) {
      const isOutdated = untracked(() => {
        for (const file of this.modules.loadOrder()) this.modules.get(file)
        return this.modules.learn() || (this.composed.get(), this.modules.learn())
      })
      if (isOutdated) this.startOver()
    }
    return this.composed.get()
  }

  /** The module, with all that other modules change in what it reads. */
  settledModule(file: string): Module | undefined {
    this.files.include(file)
    for (let round = 0; round < MAX_ROUNDS; round++) {
      for (const other of this.modules.loadOrder()) this.modules.get(other)
      if (!this.modules.learn()) break
      this.startOver()
    }
    return this.modules.get(file)
  }

  private startOver(): void {
    this.files.forget()
    discard([this.composed, this.identified])
    this.kept.releaseAll()
  }

  partsIn(files: ReadonlySet<string>): Parts {
    return this.finder.partsIn(files, this.composition())
  }

  /** What a partial composition has in these files, when there is one that is much faster than the whole. */
  earlyPartsIn(files: ReadonlySet<string>): Parts | undefined {
    if (!this.last || this.composed.isFresh) return undefined
    const { composed, expirations } = this.last
    const isMuchSpoiled = expirationCount() - expirations > MANY_EXPIRATIONS
    const canReadAlone = composed.applications.some(({ routes, routesIn }) => routesIn && routes.length >= MANY_ROUTES)
    if (!isMuchSpoiled && !canReadAlone) return undefined
    const before = this.finder.partsIn(files, composed)
    const alone = readAlone(before, composed)
    return alone ?? (isMuchSpoiled ? composeAround(files, before.routes, composed, this.kept) : undefined)
  }

  applications(): Application[] {
    return this.composition().applications
  }

  namedSchemas(): NamedSchema[] {
    return this.entries().flatMap(namedSchemasOf)
  }

  /** The named schemas that have an `$id`. */
  identifiedSchemas(): Registry {
    return this.identified.get()
  }
}
