import type { ts } from 'ts-morph'
import type { Profile } from './profile'
import type { Registry } from './references'
import type { Input } from './route'

/** Stands in a URL for a part that is known only at run time. */
export const HOLE = '\0'

export interface CallData {
  slot: 'body' | 'query'
  node: ts.Node
}

interface CallSite {
  /** Where the target is named. */
  node: ts.Node
  /** False when the call only names an entry of a request table. A missing target is then reported at that entry. */
  statesTarget: boolean
  data: CallData[]
}

/** A request that client code makes. */
export interface Request extends CallSite {
  method: string
  url: string
}

/** What a call reaches: a route, or a page's rule. */
export interface Target {
  label: string
  node: ts.Node
  inputs: Input[]
  registry?: Registry
  profile: Pick<Profile, 'coerces' | 'fillsDefaults'>
}

/** A call, with what the workspace has for it. */
export interface ResolvedCall extends CallSite {
  label: string
  targets: Target[]
  /** Without targets: the labels of what exists in the place where the target should be. Empty when that is not known. */
  neighbours: string[]
  /** Places that name the same destination, such as the other ways into a page. */
  alsoNamedAt?: ts.Node[]
}
