import { setFlagsFromString } from 'node:v8'

/** The major versions of V8 in Node 20 and Node 22, on which these flags are measured. */
const TUNED_VERSIONS = [11, 12]

const FLAGS = [
  // Nearly all that outlives its first moments is needed to the end, so a full collection frees little.
  '--heap-growing-percent=1000',
  // Each time V8 changes its mind about where to allocate, it throws optimized code away.
  '--no-allocation-site-pretenuring',
  // Smaller optimized code is ready sooner, which counts for more in a run of seconds.
  '--max-inlined-bytecode-size-cumulative=300',
  '--no-turbo-loop-peeling',
]

/** For a command that reads the workspace once and ends. */
export function tuneEngine(): void {
  // V8 refuses a code cache that was written under other flags than those of the start.
  if (process.env.TYPEBOX_CONTRACTS_WRITE_CACHE || !TUNED_VERSIONS.includes(parseInt(process.versions.v8))) return
  for (const flag of FLAGS) setFlagsFromString(flag)
}
