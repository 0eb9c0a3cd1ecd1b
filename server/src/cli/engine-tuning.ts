import { setFlagsFromString } from 'node:v8'

/**
 * Node 20, 22 and 24 have these flags. While the build writes the code cache they stay as they are, as V8 refuses a
 * cache from other flags than those of the start.
 */
const TAKES_FLAGS = [11, 12, 13].includes(parseInt(process.versions.v8)) && !process.env.TYPEBOX_CONTRACTS_WRITE_CACHE

/** Smaller optimized code is ready sooner, which counts for more in a run of seconds. */
const FLAGS = ['--max-inlined-bytecode-size-cumulative=300', '--no-turbo-loop-peeling']

/** For a command that reads the workspace once and ends. */
export function tuneEngine(): void {
  if (TAKES_FLAGS) for (const flag of FLAGS) setFlagsFromString(flag)
}
