import { setFlagsFromString } from 'node:v8'

const V8_VERSION = parseInt(process.versions.v8)

/**
 * The flags are measured on Node 20, 22 and 24. While the build writes the code cache they stay as they are, as V8
 * refuses a cache from other flags than those of the start.
 */
const TAKES_FLAGS = [11, 12, 13].includes(V8_VERSION) && !process.env.TYPEBOX_CONTRACTS_WRITE_CACHE

const FLAGS = [
  // Nearly all that outlives its first moments is needed to the end, so collecting often frees little.
  '--heap-growing-percent=3000',
  '--semi-space-growth-factor=16',
  // Each time V8 changes its mind about where to allocate, it throws optimized code away.
  '--no-allocation-site-pretenuring',
  // Smaller optimized code is ready sooner, which counts for more in a run of seconds.
  '--max-inlined-bytecode-size-cumulative=300',
  '--no-turbo-loop-peeling',
]

/** From this many files on, a run lasts long enough to gain from optimizing more of its code. */
const MIN_FILES_OF_LONG_RUN = 2000

/** Later versions have a cheap first optimizer. */
const OPTIMIZE_SOONER: Record<number, string> = {
  11: '--ticks-before-optimization=1',
  12: '--invocation-count-for-turbofan=1500',
}

/** For a command that reads the workspace once and ends. */
export function tuneEngine(): void {
  if (TAKES_FLAGS) for (const flag of FLAGS) setFlagsFromString(flag)
}

export function tuneEngineFor(fileCount: number): void {
  const flag = OPTIMIZE_SOONER[V8_VERSION]
  if (TAKES_FLAGS && flag && fileCount >= MIN_FILES_OF_LONG_RUN) setFlagsFromString(flag)
}
