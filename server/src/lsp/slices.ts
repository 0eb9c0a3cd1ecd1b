import { setImmediate, setTimeout } from 'node:timers/promises'

const SLICE_MS = 8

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

  /** Says whether the work is still wanted afterwards. */
  async pause(milliseconds = 0): Promise<boolean> {
    this.onPause()
    this.hasPaused = true
    await (milliseconds > 0 ? setTimeout(milliseconds) : setImmediate())
    this.deadline = performance.now() + SLICE_MS
    return !this.isStale()
  }
}
