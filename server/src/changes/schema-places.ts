import type { Step } from '../contract/compare'
import { NAME } from '../contract/exact-shape'
import type { Schema } from '../contract/schema'
import type { Property, Shape } from '../contract/shape'
import type { Span } from '../workspace/spans'
import { origins } from './contract'

/** The two versions of the place where schemas differ. */
export interface Spot {
  before: Shape
  after: Shape
  /** The innermost property on the way there, in the newer version. */
  property?: { name: string; own: Property }
}

const originOf = (schema: Schema | undefined): ReturnType<typeof origins.get> => schema && origins.get(schema)

export function spanOfProperty({ property }: Spot): Span | undefined {
  return property && originOf(property.own.owner)?.property(property.name)
}

/**
 * The first of the keywords that `schema` states, else its name, else the property that has it. Where that property
 * now has a schema of another name, it is the property that changed.
 */
export function spanOfChange(spot: Spot, keywords: string[], schema = spot.after.schema): Span | undefined {
  const property = spanOfProperty(spot)
  const [oldName, newName] = [spot.before, spot.after].map((shape) => shape.schema?.[NAME])
  if (property && newName !== undefined && oldName !== newName && spot.after.kind !== 'object') return property
  const origin = originOf(schema)
  const stated = keywords.map((keyword) => origin?.keyword(keyword, property)).find(Boolean)
  return stated ?? (oldName === newName ? originOf(spot.after.schema)?.declaration() : undefined) ?? property
}

export function nameAt(via: Step | undefined): string | undefined {
  for (let step = via; step; step = step.outer) if (typeof step.key === 'string') return step.key
  return undefined
}
