import type { ts } from 'ts-morph'
import type { FoundApplication } from '../contract/application'
import type { PathPart } from '../contract/path'
import type { Modules } from '../evaluate/modules/modules'
import { ForeignValue, HostRecord, type Members, type Value } from '../evaluate/values'
import type { LibraryTable } from '../libraries/library'
import type { Package } from '../workspace/packages'
import type { Workspace } from '../workspace/workspace'
import type { ConfiguredEntry } from './entries'
import type { Survey } from './survey'
import type { Declaration } from './units'

export interface Framework {
  /** Its name for the user. One that only adds to another framework has none. */
  title?: string
  /** What stands in for its packages. */
  libraries: LibraryTable
  /** By package, the exports that create an application. A function that uses one is evaluated even if nothing calls it. */
  factories?: Readonly<Record<string, readonly string[]>>
  /** Whether a file declares routes although no import of it leads to the framework. */
  declaresRoutes?(source: ts.SourceFile, modules: Modules): boolean
  /** The files that a package serves through the framework's own command line. */
  entriesIn?(owner: Package, workspace: Workspace): ConfiguredEntry[]
  applications(survey: Survey): FoundApplication[]
}

/** A package of which only some exports matter. The others count as any foreign package's. */
export class PartialLibrary extends HostRecord {
  constructor(
    private readonly specifier: string,
    members: Members,
  ) {
    super(members)
  }

  override get(key: PropertyKey, node: ts.Node): Value {
    return Object.hasOwn(this.members, key) ? super.get(key, node) : new ForeignValue(this.specifier, node)
  }
}

/** The method under which one framework adds its routes to another's application. */
export const MOUNT = '<mount>'

/** The detail of a `MOUNT` invocation: declares the routes under the host's prefix. */
export type Mountable = (prefix: PathPart[]) => Declaration[]
