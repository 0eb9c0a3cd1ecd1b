import type { ts } from 'ts-morph'
import { cachedByIdentity } from '../incremental/cached'
import { provenanceOf } from './provenance'
import { Closure, isArray, isPlainObject, Unknown, type Value } from './values'

/** The syntax trees in which a finished value and its parts were written. */
export function sourcesOf(value: Value): readonly ts.SourceFile[] {
  return typeof value === 'object' && value !== null ? sourcesOfObject(value) : []
}

const sourcesOfObject = cachedByIdentity((whole: object): ts.SourceFile[] => {
  const sources = new Set<ts.SourceFile>()
  const parts = new Set<Value>([whole])
  for (const part of parts) {
    const provenance = provenanceOf(part)
    const node = part instanceof Closure || part instanceof Unknown ? part.node : provenance?.node
    if (node) sources.add(node.getSourceFile())
    const members: Value[] = isPlainObject(part) || isArray(part) ? Object.values(part) : []
    for (const inner of [...members, ...(provenance?.sources ?? [])]) if (typeof inner === 'object') parts.add(inner)
  }
  return [...sources]
})
