import { setFlagsFromString } from 'node:v8'

/** The major versions of V8 in Node 20, 22 and 24, on which these flags are measured. */
const TUNED_VERSIONS = [11, 12, 13]

const FLAGS = [
  // Nearly all that outlives its first moments is needed to the end, so a full collection frees little.
  '--heap-growing-percent=1000',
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
export function tuneEngineFor(fileCount: number): void {
  const version = parseInt(process.versions.v8)
  // V8 refuses a code cache that was written under other flags than those of the start.
  if (process.env.TYPEBOX_CONTRACTS_WRITE_CACHE || !TUNED_VERSIONS.includes(version)) return
  for (const flag of FLAGS) setFlagsFromString(flag)
  const sooner = OPTIMIZE_SOONER[version]
  if (sooner && fileCount >= MIN_FILES_OF_LONG_RUN) setFlagsFromString(sooner)
}
