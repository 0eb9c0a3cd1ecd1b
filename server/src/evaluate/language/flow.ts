import type { ts } from 'ts-morph'
import type { Branch, Run } from '../run'
import { Unknown } from '../values'

/** The ways a statement can end, as bits. An undecided branch leaves several set. */
export const Flow = { Next: 1, Return: 2, Break: 4, Continue: 8, Labelled: 16, Throw: 32 } as const
export type Flows = number

/** Runs the steps of a block or loop. Once one may have left early, the steps after it only may run. */
export class Sequence {
  /** The ways in which earlier steps may have left. */
  exits: Flows = 0
  private branch: Branch | undefined

  constructor(private readonly run: Run) {}

  get isUndecided(): boolean {
    return this.branch !== undefined
  }

  /** Notes how a step ended, and says whether the next one can be reached. */
  proceeds(flows: Flows, step: ts.Node): boolean {
    if (flows === Flow.Next) return true
    this.exits |= flows & ~Flow.Next
    if (!(flows & Flow.Next)) return false
    if (flows & ~(Flow.Next | Flow.Throw)) this.doubt(Unknown.about(step, 'may leave early, as decided at run time'))
    return true
  }

  doubt(condition: Unknown): void {
    this.branch ??= this.run.open(condition)
  }

  close(): void {
    if (this.branch) this.run.closeUndecided(this.branch)
  }
}
