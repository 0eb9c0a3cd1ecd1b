import type { ts } from 'ts-morph'
import { cachedByIdentity } from '../../incremental/cached'
import { Closure, isArray, isPlainObject, isPrimitive, Unknown, type Value } from '.'
import { provenanceOf } from './provenance'

/** The syntax trees in which a finished value, its parts and the causes of its unknowns were written. */
export function sourcesOf(value: Value): readonly ts.SourceFile[] {
  return isPrimitive(value) ? [] : sourcesOfObject(value as object)
}

function partsOf(value: object): readonly Value[] {
  if (value instanceof Unknown) return [value.cause, ...value.candidates]
  const members: Value[] = isPlainObject(value) || isArray(value) ? Object.values(value) : []
  return [...members, ...(provenanceOf(value)?.sources ?? [])]
}

const sourcesOfObject = cachedByIdentity((whole: object): ts.SourceFile[] => {
  const sources = new Set<ts.SourceFile>()
  const parts = new Set([whole])
  for (const part of parts) {
    const node = part instanceof Closure || part instanceof Unknown ? part.node : provenanceOf(part)?.node
    if (node) sources.add(node.getSourceFile())
    for (const inner of partsOf(part)) if (!isPrimitive(inner)) parts.add(inner as object)
  }
  return [...sources]
})
