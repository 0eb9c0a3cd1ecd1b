import { once } from 'node:events'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { onTestFinished } from 'vitest'
import { filesOf, writeProject } from './project'

/** Compiles a fixture and runs it for real. Gives the exports of its entry. */
export function runForReal(fixture, entry = 'app.js') {
  const options = {
    loader: 'ts',
    format: 'cjs',
    target: 'node20',
    supported: { 'dynamic-import': false },
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
  }
  const compiled = Object.entries(filesOf(fixture)).map(([path, text]) =>
    path.endsWith('.ts') ? [path.replace(/\.ts$/, '.js'), transformSync(text, options).code] : [path, text],
  )
  const root = writeProject(Object.fromEntries(compiled), { installed: true })
  return createRequire(join(root, 'package.json'))(`./${entry}`)
}

/** Starts the `app` that a fixture exports, or that its `build` returns, on whichever framework it uses. */
export async function startForReal(fixture) {
  const exported = runForReal(fixture)
  const app = exported.app ?? (await exported.build())
  const send = await senderFor(app)
  async function request(line, body = undefined, headers = {}) {
    const [method, path] = line.split(' ')
    const json = body === undefined ? {} : { body: JSON.stringify(body) }
    const { status, text } = await send(path, {
      method,
      ...json,
      headers: { ...(json.body && { 'content-type': 'application/json' }), ...headers },
    })
    return { status, body: /^[[{]/.test(text) ? JSON.parse(text) : text }
  }
  return { app, exported, request }
}

const read = async (response) => ({ status: response.status, text: await response.text() })

async function senderFor(app) {
  if (app.inject) {
    await app.ready()
    return async (url, init) => {
      const { statusCode, body } = await app.inject({ url, ...init })
      return { status: statusCode, text: body }
    }
  }
  if (app.compile) return async (path, init) => read(await app.handle(new Request(`http://localhost${path}`, init)))
  const server = await app.listen(0, '127.0.0.1')
  if (!server.listening) await once(server, 'listening')
  onTestFinished(() => {
    server.closeAllConnections()
    server.close()
  })
  return async (path, init) => read(await fetch(`http://127.0.0.1:${server.address().port}${path}`, init))
}
