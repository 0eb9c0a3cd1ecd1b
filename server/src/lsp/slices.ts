import { setImmediate, setTimeout } from 'node:timers/promises'

const SLICE_MS = 8
const OVERTIME_MS = 24

/** Lets long work give way to incoming messages. */
export class Slices {
  hasPaused = false
  private deadline = performance.now() + SLICE_MS

  /** `onPause` runs before each pause. */
  constructor(
    private readonly isStale: () => boolean,
    private readonly onPause: () => void = () => undefined,
  ) {}

  get isDue(): boolean {
    return performance.now() > this.deadline
  }

  /** Due by a wide margin. Work that the user waits for goes on until then, as V8 would use a pause to collect garbage. */
  get isOverdue(): boolean {
    return performance.now() > this.deadline + OVERTIME_MS
  }

  /** Says whether the work is still wanted afterwards. */
  async pause(milliseconds = 0): Promise<boolean> {
    this.onPause()
    this.hasPaused = true
    await (milliseconds > 0 ? setTimeout(milliseconds) : setImmediate())
    this.deadline = performance.now() + SLICE_MS
    return !this.isStale()
  }
}
