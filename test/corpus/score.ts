import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'yaml'
import { recallOf } from '../support/openapi-facts'

const TOLERANCE = 0.02
const MIN_RECALL = 0.99

function answersOf(cli, folder) {
  const ask = (...args) => {
    const { stdout } = spawnSync(process.execPath, [cli, ...args], {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
      timeout: 300_000,
    })
    return stdout ? JSON.parse(stdout) : undefined
  }
  return {
    check: ask('check', '--format', 'json'),
    routes: ask('routes', '--format', 'json'),
    document: ask('openapi'),
  }
}

/** Why the checkout cannot stand for the entry, if it cannot. */
export function problemWith({ commit }, checkout) {
  if (!existsSync(checkout)) return 'no checkout'
  const head = spawnSync('git', ['rev-parse', 'HEAD'], { cwd: checkout, encoding: 'utf8' }).stdout ?? ''
  return head.startsWith(commit) ? undefined : `not at ${commit}`
}

/** Runs the commands on one application, and holds their answers against its entry in the list. */
export function score(entry, checkout, cli) {
  const answers = answersOf(cli, join(checkout, entry.folder))
  const diagnostics = answers.check?.diagnostics ?? []
  const errors = diagnostics.filter(({ severity }) => severity === 'error')
  const confirmed = (rule) => entry.trueErrors?.[rule] ?? 0
  const unconfirmed = Object.entries(
    errors.reduce((counts, { rule }) => ({ ...counts, [rule]: (counts[rule] ?? 0) + 1 }), {}),
  ).reduce((sum, [rule, count]) => sum + Math.max(0, count - confirmed(rule)), 0)
  // A second program that serves the same routes adds none.
  const routes = new Set(answers.routes?.routes.map(({ method, path, file }) => `${method} ${path} ${file}`)).size
  const unmounted = (answers.check?.notices ?? []).map(({ kind, message }) =>
    kind === 'not-mounted' ? Number(/so (\d+) route/.exec(message)[1]) : 0,
  )
  const unknown = unmounted.reduce((sum, count) => sum + count, answers.check?.summary.notEvaluated ?? 0)
  const recall =
    entry.reference && recallOf(parse(readFileSync(join(checkout, entry.reference), 'utf8')), answers.document ?? {})
  const found = recall && 1 - recall.missed.length / recall.facts.length
  const faults = [
    !answers.check && 'no answer',
    Math.abs(routes - entry.routes) > TOLERANCE * entry.routes && 'routes',
    unknown - (entry.beyondSource?.routes ?? 0) > TOLERANCE * entry.routes && 'unknown parts',
    unconfirmed > 0 && 'errors',
    recall && found < MIN_RECALL && 'facts',
  ].filter(Boolean)
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning').length
  return {
    routes,
    unknown,
    errors: errors.length,
    warnings,
    found,
    faults,
    details: { ...answers, missed: recall?.missed },
  }
}
