import type { Application } from '../contract/application'
import type { Registration, Registry } from '../contract/references'
import type { Module } from '../evaluate/module'
import { Modules } from '../evaluate/modules'
import { FRAMEWORKS } from '../frameworks'
import { findApplications } from '../frameworks/applications'
import { CLIENTS, TABLE_CLIENTS } from '../frameworks/clients'
import { Survey } from '../frameworks/common/survey'
import { groupBy } from '../incremental/cached'
import { Generations } from '../incremental/generations'
import { expirationCount, Memo, MemoMap } from '../incremental/memo'
import { LibraryRegistry, looksLikeDeclarations } from '../libraries/registry'
import type { Workspace } from '../workspace/workspace'
import { Callers } from './callers'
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

/** The schemas and routes of a workspace, kept up to date as its files change. */
export class WorkspaceIndex {
  readonly modules: Modules
  readonly callers: Callers = new Callers(this)
  private readonly libraries: LibraryRegistry
  private readonly kept = new Generations()
  private readonly finder = new PartFinder()
  private last: { composed: Composed; expirations: number } | undefined
  private readonly relevance = new MemoMap((file: string) => {
    const text = this.workspace.files.text(file) ?? ''
    return this.libraries.isNamedIn(text) ? 'names-library' : looksLikeDeclarations(text) ? 'may-declare' : undefined
  }, Object.is)

  private readonly files = new Memo(() => {
    const byPackage = groupBy(this.workspace.sourceFiles(), (file) => this.workspace.packages.ownerOf(file))
    const isRead = (files: string[]): boolean => files.some((file) => this.relevance.get(file) === 'names-library')
    return [...byPackage.values()].filter(isRead).flatMap((files) => files.filter((file) => this.relevance.get(file)))
  })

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
    this.modules = new Modules(workspace, this.libraries)
  }

  /** The files that may declare schemas or routes, in the packages that name TypeBox or a framework. */
  entryFiles(): string[] {
    return this.files.get()
  }

  entries(): Module[] {
    return this.entryFiles()
      .map((file) => this.modules.get(file))
      .filter((module) => module !== undefined)
  }

  composition(): Composed {
    return this.composed.get()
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
