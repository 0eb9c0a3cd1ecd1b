import type { Written } from '../../composition/written'
import type { PathPart } from '../../contract/path'
import type { Branch } from '../../evaluate/run'

/** What one instance, or several around each other, give to the routes inside. */
export interface Layer {
  parts: PathPart[]
  /** The chained guards of the outermost instance. A route's own slots win over these. */
  yielding: Written[]
  /** Those of the instances inside it, outermost last. In each slot the last one wins over the route and the others. */
  overriding: Written[]
  /** Guards that apply beside everything else. */
  standalone: Written[]
  /** The constructor options that describe operations, innermost first. */
  configurations: Written[]
  branches: Branch[]
}

/** `inner` is that of a single instance. */
export function within(outer: Layer | undefined, inner: Layer): Layer {
  if (!outer) return inner
  return {
    parts: [...outer.parts, ...inner.parts.map((part, index) => (index === 0 ? withLeadingSlash(part) : part))],
    yielding: outer.yielding,
    overriding: [...inner.yielding, ...outer.overriding],
    standalone: [...inner.standalone, ...outer.standalone],
    configurations: [...inner.configurations, ...outer.configurations],
    branches: [...outer.branches, ...inner.branches],
  }
}

export function sizeOf({ parts, overriding, standalone, configurations, branches }: Layer): number {
  return parts.length + overriding.length + standalone.length + configurations.length + branches.length
}

export function withLeadingSlash(part: PathPart): PathPart {
  return typeof part.text === 'string' && /^[^/]/.test(part.text) ? { ...part, text: `/${part.text}` } : part
}
