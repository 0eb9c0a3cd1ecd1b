import { Composer, type Composition } from '../composition/composer'
import type { Application } from '../contract/application'
import { type NamedSchema, namedSchemasOf } from '../contract/named-schemas'
import type { Registration, Registry } from '../contract/references'
import type { Module } from '../evaluate/modules/module'
import { Modules } from '../evaluate/modules/modules'
import { FRAMEWORKS } from '../frameworks'
import { CLIENTS, TABLE_CLIENTS } from '../frameworks/clients'
import { discard, Memo, untracked } from '../incremental/memo'
import { LibraryRegistry } from '../libraries/registry'
import type { Workspace } from '../workspace/workspace'
import { Callers } from './callers'
import { EntryFiles } from './entry-files'

/** Each round takes in one more step of modules whose changes depend on each other's. */
const MAX_ROUNDS = 8

/** The schemas and routes of a workspace, kept up to date as its files change. */
export class WorkspaceIndex {
  readonly modules: Modules
  readonly callers: Callers = new Callers(this)
  readonly composer: Composer
  private readonly libraries: LibraryRegistry
  private readonly files: EntryFiles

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
    this.composer = new Composer(this.modules, FRAMEWORKS, () => this.entryFiles())
  }

  /** The files that are evaluated. */
  entryFiles(): string[] {
    return this.files.get()
  }

  entries(): Module[] {
    return this.composition().survey.entries
  }

  composition(): Composition {
    if (!this.composer.isFresh) this.settle(() => this.composer.get())
    return this.composer.get()
  }

  /** The module, with all that other modules change in what it reads. */
  settledModule(file: string): Module | undefined {
    this.files.include(file)
    this.settle()
    return this.modules.get(file)
  }

  /** Evaluates the modules, and then does `work`, until neither finds a write or a load that outdates the results. */
  private settle(work?: () => unknown): void {
    untracked(() => {
      for (let round = 0; round < MAX_ROUNDS; round++) {
        for (const file of this.modules.loadOrder()) this.modules.get(file)
        if (!this.modules.learn() && (work?.(), !this.modules.learn())) return
        this.files.forget()
        this.composer.forget()
        discard([this.identified])
      }
    })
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
