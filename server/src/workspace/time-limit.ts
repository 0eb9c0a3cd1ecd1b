import { createContext, Script } from 'node:vm'

export class TimeLimitExceeded extends Error {}

const TIME_LIMIT_MS = 1000
const callTask = new Script('task()')
let context: { task?: () => unknown } | undefined

/** Runs our own or a bundled library's code on input that can make it spin, such as a pattern that backtracks. */
export function withTimeLimit<T>(task: () => T): T {
  context ??= createContext({})
  // Starting a watchdog is slow, and the outer one is enough.
  if (context.task) return task()
  context.task = task
  try {
    return callTask.runInContext(context, { timeout: TIME_LIMIT_MS }) as T
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error
    throw new TimeLimitExceeded(`it takes more than ${TIME_LIMIT_MS / 1000} second`)
  } finally {
    context.task = undefined
  }
}

/** Tests a user's pattern. One that takes too long does not match. */
export function matches(pattern: RegExp, text: string): boolean {
  try {
    return withTimeLimit(() => text.search(pattern) >= 0)
  } catch {
    return false
  }
}
