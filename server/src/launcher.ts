import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { Script } from 'node:vm'

/**
 * The executable. It runs the bundle with V8's code cache, which saves compiling the TypeScript parser at each start.
 * The build makes the cache, and another version of Node ignores it.
 */

const bundle = join(__dirname, 'server.js')
const cache = join(__dirname, 'server.cache')

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cache)
  } catch {
    return undefined
  }
}

const script = new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData: readCache() })
if (process.env.TYPEBOX_CONTRACTS_WRITE_CACHE)
  process.once('exit', () => writeFileSync(cache, script.createCachedData()))
const own = { exports: {} }
;(script.runInThisContext() as (...args: unknown[]) => void)(own.exports, createRequire(bundle), own, bundle, __dirname)
