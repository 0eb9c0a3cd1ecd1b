import { copyMembers, type Site } from '../evaluate/language/members'
import type { HostRecord, PlainObject, Value } from '../evaluate/values'
import type { Version } from '../workspace/packages'

/** The version of a package that the importing file would get. */
export type VersionOf = (packageName: string) => Version | undefined

/** What stands in for packages, by import specifier. */
export type LibraryTable = Readonly<Record<string, (versionOf: VersionOf) => HostRecord>>

/** `{ ...a, ...b }`, keeping origins and unknown parts. */
export function spread(site: Site, ...parts: Value[]): PlainObject {
  const merged: PlainObject = site.run.adopt({}, site.node)
  for (const part of parts) copyMembers(merged, site.run.adopt(part, site.node), site)
  return merged
}
