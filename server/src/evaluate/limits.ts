/** Bounds on evaluation. docs/limits.md states them to users. */
export const LIMITS = {
  /** Expressions evaluated for one top-level statement or one plugin. */
  steps: 3_000_000,
  loopIterations: 50_000,
  callDepth: 150,
  yields: 1000,
  /** Calls followed inside one another on a guess: in undecided branches, or into asynchronous start-up code. */
  speculativeDepth: 6,
  /** Steps without a schema or a route, after which no more calls are followed on a guess. */
  fruitlessSteps: 20_000,
  stringLength: 1_000_000,
  arrayLength: 100_000,
  /** Objects and arrays in one schema, counting a shared part each time it is used. */
  schemaSize: 100_000,
  schemaDepth: 200,
} as const

/** Abandons the innermost function call, or with `isFatal` the whole statement. */
export class LimitExceeded extends Error {
  constructor(
    reason: string,
    readonly isFatal = false,
  ) {
    super(reason)
  }
}
