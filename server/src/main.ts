import { isMainThread, workerData } from 'node:worker_threads'
import { CommanderError } from 'commander'
import { createProgram } from './cli/program'
import { EXIT, say } from './cli/terminal'
import type { BaseRequest } from './lsp/base-thread'
import { InputError } from './service'
import { putHelperThreadsSecond, putThisThreadSecond } from './thread-priority'

/** The one executable: the command line, the language server, and that server's threads. */
function main(): void {
  // A reader such as `head` may close the pipe before the output ends.
  process.stdout.on('error', (error: NodeJS.ErrnoException) =>
    process.exit(error.code === 'EPIPE' ? process.exitCode : EXIT.usage),
  )
  putHelperThreadsSecond()
  let isServing = false
  try {
    createProgram(() => {
      isServing = true
      void import('./lsp/server').then(({ serve }) => serve())
    }).parse()
  } catch (error) {
    if (error instanceof InputError) say(error.message)
    else if (!(error instanceof CommanderError)) say(`Internal error: ${(error as Error).stack}`)
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.fine : EXIT.usage
  }
  // Left to itself, Node would first take the large heap apart.
  if (!isServing) process.stdout.write('', () => process.stderr.write('', () => process.exit()))
}

if (isMainThread) main()
else {
  putThisThreadSecond()
  if (!Array.isArray(workerData))
    void import('./lsp/base-thread').then(({ serveBase }) => serveBase(workerData as BaseRequest))
  else void import('./lsp/checker-thread').then(({ serveChecker }) => serveChecker())
}
