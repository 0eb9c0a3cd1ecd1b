import type { Run } from '../run'
import { Variable } from '../scope'

const positions = new WeakMap<RegExp, Variable>()

/** The `lastIndex` of a global or sticky expression. It is kept apart, where branches and other modules see it change. */
export function positionOf(pattern: RegExp): Variable | undefined {
  return positions.get(pattern)
}

export function withPosition(pattern: RegExp, { epoch }: Run): RegExp {
  if (pattern.global || pattern.sticky) positions.set(pattern, new Variable(0, epoch))
  return pattern
}
