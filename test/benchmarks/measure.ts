import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { CLI } from '../support/cli'
import { connect } from '../support/lsp-client'

/** The peers and the workspaces' own packages are installed here, apart from the project's. */
export const HOME = join(tmpdir(), 'typebox-contracts-benchmark')

export function install(dependencies) {
  mkdirSync(HOME, { recursive: true })
  writeFileSync(join(HOME, 'package.json'), JSON.stringify({ private: true, dependencies }))
  const { status } = spawnSync(
    'npm',
    ['install', '--no-audit', '--no-fund', '--legacy-peer-deps', '--loglevel=error'],
    { cwd: HOME, stdio: ['ignore', 'ignore', 'inherit'] },
  )
  if (status !== 0) throw new Error('The packages for the benchmark could not be installed.')
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

const REPORT = join(HOME, 'report')
const preload = (code) => [
  '--import',
  `data:text/javascript,import fs from 'node:fs'; const report = (value) => fs.writeFileSync(${JSON.stringify(REPORT)}, String(value)); ${code}`,
]

function secondsOf(cwd, args) {
  const start = performance.now()
  const { status, stdout } = spawnSync(process.execPath, args, { cwd, maxBuffer: 1 << 30 })
  if (status !== 0) throw new Error(`${args.join(' ')} ended with status ${status}: ${String(stdout).slice(0, 1000)}`)
  return (performance.now() - start) / 1000
}

/** The median wall time of each command's cold runs. They take turns, so that a machine's drift falls on all alike. */
export function race(cwd, commands, runs) {
  const rounds = Array.from({ length: runs }, () => commands.map((args) => secondsOf(cwd, args)))
  return commands.map((_args, index) => median(rounds.map((times) => times[index])))
}

export function peakMegabytes(cwd, args) {
  secondsOf(cwd, [...preload(`process.on('exit', () => report(process.resourceUsage().maxRSS))`), ...args])
  return Number(readFileSync(REPORT, 'utf8')) / 1024
}

export const ROUTES = 'src/area0/thing1/routes.ts'
const PAUSE_MS = 250

/** The median time of edits that make a fault and mend it in turn. `edit` gets `[from, to]` and whether it makes the fault. */
export async function medianEdit([sound, faulty], edit, { count = 30, pauseMs = PAUSE_MS, growthMs = 0 } = {}) {
  const times = []
  for (let index = 0; index < count; index++) {
    await setTimeout(pauseMs + index * growthMs)
    const start = performance.now()
    await edit(index % 2 === 0 ? [sound, faulty] : [faulty, sound], index % 2 === 0)
    times.push(performance.now() - start)
  }
  return median(times)
}

const ROUTE_EDIT = ["'/all'", "'/all/{x}'"]

/** By framework, an edit of the schema that every route file uses, and the findings that it causes in each. */
export const SCHEMA_EDITS = {
  fastify: { edit: ['{ id: Type', '{ key: Type'], rules: Array(3).fill('path-param-missing,path-param-unknown') },
  nest: { edit: ['{ id: Type.String', '{ id: Type.Number'], rules: ['type-mismatch'] },
}

export async function ourEdits(
  root,
  { schemaEdit = undefined, heapEdits = 0, withChecker = false, settings = {}, growthMs = 0 } = {},
) {
  const heapHook = preload(`process.on('SIGUSR2', () => { gc(); report(process.memoryUsage().heapUsed) })`)
  const client = await connect(root, {
    command: [process.execPath, '--expose-gc', ...heapHook, CLI, 'lsp', '--stdio'],
    settings,
  })
  const editRoute = async ([from, to], isFaulty) => {
    await client.replace(ROUTES, from, to)
    await client.until(
      ROUTES,
      (rules) => rules.filter((rule) => rule !== 'breaking-change').join() === (isFaulty ? 'invalid-path' : ''),
    )
  }
  await client.open(ROUTES)
  await medianEdit(ROUTE_EDIT, editRoute, { count: 2, pauseMs: 0 })
  await setTimeout(5000)
  const result = { route: await medianEdit(ROUTE_EDIT, editRoute, { growthMs }) }

  if (schemaEdit) {
    const common = 'src/common/schemas.ts'
    await client.open(common)
    result.schema = await medianEdit(
      schemaEdit.edit,
      async ([from, to], isFaulty) => {
        await client.replace(common, from, to)
        await client.until(ROUTES, isFaulty ? schemaEdit.rules : [])
      },
      { count: 10, pauseMs: 2500 },
    )
  }
  if (heapEdits > 0) {
    // Until its pass ends, the last schema edit has neither filled the caches again nor let go of the version before it.
    await setTimeout(2500)
    const heap = async () => {
      await medianEdit(ROUTE_EDIT, editRoute, { count: heapEdits, pauseMs: 0 })
      rmSync(REPORT, { force: true })
      client.server.kill('SIGUSR2')
      while (!existsSync(REPORT) || readFileSync(REPORT, 'utf8') === '') await setTimeout(100)
      return Number(readFileSync(REPORT, 'utf8')) / 1024 ** 2
    }
    result.heap = [await heap(), await heap()]
  }

  if (withChecker) {
    // Only the type checker can read this generic, and it starts again in each pause.
    await client.open(
      'src/busy.ts',
      `import { Type } from '@sinclair/typebox'\ntype Box<T> = { a: T }\ntype Busy = Box<string>\nconst BusySchema = Type.Object({ a: Type.String() })`,
    )
    result.busy = await medianEdit(ROUTE_EDIT, editRoute)
  }
  await client.close()
  return result
}

export async function connectTypeScript(root, tsc) {
  const client = await connect(root, {
    command: [process.execPath, tsc, '--lsp', '--stdio'],
    capabilities: { textDocument: { diagnostic: {} } },
  })
  return Object.assign(client, {
    pull: (file) => client.request('textDocument/diagnostic', { textDocument: { uri: client.uri(file) } }),
    async stop() {
      client.server.stdin.end()
      client.server.kill()
      await once(client.server, 'exit')
    },
  })
}

export async function typeScriptEdits(root, tsc) {
  const client = await connectTypeScript(root, tsc)
  await client.open(ROUTES)
  await client.pull(ROUTES)
  const time = await medianEdit(ROUTE_EDIT, ([from, to]) =>
    client.replace(ROUTES, from, to).then(() => client.pull(ROUTES)),
  )
  await client.stop()
  return time
}
