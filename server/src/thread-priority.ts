// On few cores, other threads would take turns with the main one. Only Linux has a priority for each thread.
import { readdirSync } from 'node:fs'
import { getPriority, setPriority } from 'node:os'

/** With a larger step, the main thread would wait for the collector's threads on a busy machine. */
const NICENESS_STEP = 5
const MAX_NICENESS = 19
const CALLING_THREAD = 0

/** Node starts four threads for V8 however few cores there are. */
export function putHelperThreadsSecond(): void {
  putSecond(() => {
    const threads = readdirSync('/proc/self/task').map(Number)
    // A `/proc` of another namespace lists numbers that stand for other processes here.
    return threads.includes(process.pid) ? threads.filter((thread) => thread !== process.pid) : []
  })
}

export function putThisThreadSecond(): void {
  putSecond(() => [CALLING_THREAD])
}

function putSecond(threads: () => number[]): void {
  if (process.platform !== 'linux') return
  try {
    const niceness = Math.min(getPriority() + NICENESS_STEP, MAX_NICENESS)
    for (const thread of threads()) setPriority(thread, niceness)
  } catch {
    // A sandbox may refuse this, which costs only speed.
  }
}
