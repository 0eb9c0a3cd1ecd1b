import type { ts } from 'ts-morph'
import type { FoundApplication } from '../../contract/application'
import type { PathPart } from '../../contract/path'
import type { Route } from '../../contract/route'
import type { Modules } from '../../evaluate/modules'
import { ForeignValue, HostRecord, type Members, type Value } from '../../evaluate/values'
import type { LibraryTable } from '../../libraries/library'
import type { Survey } from './survey'

export interface Framework {
  /** What stands in for its packages. */
  libraries: LibraryTable
  /** By package, the exports that create an application. A function that uses one is evaluated even if nothing calls it. */
  factories?: Readonly<Record<string, readonly string[]>>
  /** Whether a file declares routes although no import of it leads to the framework. */
  declaresRoutes?(source: ts.SourceFile, modules: Modules): boolean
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

/** The detail of a `MOUNT` invocation: gives the routes under the host's prefix. */
export type Mountable = (prefix: PathPart[], survey: Survey) => Route[]
