import { setFlagsFromString } from 'node:v8'

/** Up to this many files a run ends before most optimized code has paid for its compilation. */
const MAX_FILES_OF_SHORT_RUN = 2000

/** By V8's major version, that of Node 20 and of Node 22. Later ones have a cheap first optimizer, and gain nothing. */
const OPTIMIZE_LATER: Record<string, string> = {
  11: '--interrupt-budget=400000',
  12: '--invocation-count-for-turbofan=12000',
}

/** Nearly all that outlives its first moments is needed to the end, so a full collection frees little. */
const COLLECT_SELDOM = '--heap-growing-percent=1000'

/** On a machine with few cores, V8's optimizer and collector take their time from the check. */
export function tuneEngineFor(fileCount: number): void {
  // V8 refuses a code cache that was written under other flags than those of the start.
  if (process.env.TYPEBOX_CONTRACTS_WRITE_CACHE) return
  const flag = OPTIMIZE_LATER[parseInt(process.versions.v8)]
  if (!flag) return
  setFlagsFromString(COLLECT_SELDOM)
  if (fileCount <= MAX_FILES_OF_SHORT_RUN) setFlagsFromString(flag)
}
