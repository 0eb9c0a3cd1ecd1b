// `npm run bench [-- FOLDER]`: our times and the peers', in one run. docs/performance.md has the method.
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { commit, git } from '../support/changes'
import { CLI } from '../support/cli'
import { HOME, install, ourEdits, peakMegabytes, race, SCHEMA_EDITS, typeScriptEdits } from './measure'
import { largestApplications, realEdits } from './real-applications'
import { writeWorkspace } from './workspaces'

install({
  'typescript-7': 'npm:typescript@7',
  'typescript-6': 'npm:typescript@6',
  tsx: '4',
  '@types/node': '20',
  '@sinclair/typebox': '0.34',
  fastify: '5',
  '@fastify/swagger': '9',
  '@fastify/type-provider-typebox': '5',
  '@nestjs/common': '11',
  '@nestjs/core': '11',
  '@nestjs/swagger': '11.4.2',
  'nestjs-typebox': '4',
  rxjs: '7',
  express: '4',
  '@types/express': '4',
  '@novice1/routing': '1',
})
const [TSC_7, TSC_6, TSX] = ['typescript-7/bin/tsc', 'typescript-6/bin/tsc', 'tsx/dist/cli.mjs'].map((path) =>
  join(HOME, 'node_modules', path),
)
const [FAST, TYPED] = [
  [CLI, 'check', '--no-types', '--max-warnings', '0'],
  [CLI, 'check', '--max-warnings', '0'],
]

function workspace(framework, routes) {
  const root = join(HOME, `${framework}-${routes}`)
  rmSync(root, { recursive: true, force: true })
  writeWorkspace(root, framework, routes)
  return root
}

const shown = (value, unit) =>
  `${value.toFixed(unit === 's' ? 2 : Math.abs(value) < 10 && unit === 'MB' ? 1 : 0)} ${unit}`

function compare(work, unit, ours, peerName, peer) {
  console.log(`| ${work} | ${shown(ours, unit)} | ${peerName}: ${shown(peer, unit)} | ${(ours / peer).toFixed(2)} |`)
}

function state(work, unit, ours) {
  console.log(`| ${work} | ${shown(ours, unit)} | | |`)
}

function cold(work, root, args, peer, runs) {
  const [ours, theirs] = race(root, [args, peer.args], runs)
  compare(work, 's', ours, peer.name, theirs)
}

async function edits(label, root, options = undefined) {
  const [ours, peer] = [await ourEdits(root, options), await typeScriptEdits(root, TSC_7)]
  compare(`Edit of a route, ${label}`, 'ms', ours.route, 'TypeScript 7', peer)
  if (ours.busy) compare('The same while the checker is busy', 'ms', ours.busy, 'TypeScript 7', peer)
  return ours
}

async function generatedWorkspaces() {
  const [small, large, decorated] = [workspace('fastify', 1000), workspace('fastify', 10_000), workspace('nest', 1000)]
  const tsc7 = { name: '`tsc` 7', args: [TSC_7] }
  cold('Cold `check --no-types`, 1,000 routes', small, FAST, tsc7, 9)
  state('Its peak memory', 'MB', peakMegabytes(small, FAST))
  cold('The same, 1,000 decorated routes', decorated, FAST, tsc7, 9)
  cold('The same, 10,000 routes', large, FAST, tsc7, 5)
  state('Its peak memory', 'MB', peakMegabytes(large, FAST))
  cold('Cold `check`, 1,000 routes', small, TYPED, { name: '`tsc` 6', args: [TSC_6] }, 3)
  const boot = { name: 'booting the app', args: [TSX, 'print-openapi.ts'] }
  cold('Cold `openapi`, 1,000 routes', small, [CLI, 'openapi'], boot, 5)
  const thorough = { heapEdits: 2000, withChecker: true }
  const { schema, heap } = await edits('1,000 routes', small, { ...thorough, schemaEdit: SCHEMA_EDITS.fastify })
  await edits('10,000 routes', large, { withChecker: true })
  const nest = await edits('1,000 decorated routes', decorated, { ...thorough, schemaEdit: SCHEMA_EDITS.nest })
  await edits('10,000 decorated routes', workspace('nest', 10_000))
  for (const [layout, label] of [
    ['flat-fastify', 'on one Fastify root'],
    ['express', 'on Express'],
  ])
    for (const count of [1000, 10_000]) await edits(`${count.toLocaleString('en')} ${label}`, workspace(layout, count))
  state('Edit of a schema that every route file uses, until an open file has its findings', 'ms', schema)
  state('The same with decorated routes', 'ms', nest.schema)
  state('Growth of the heap over 2,000 edits', 'MB', heap[1] - heap[0])
  state('The same with decorated routes', 'MB', nest.heap[1] - nest.heap[0])
}

/** A branch has narrowed a schema in one resource, and then in every tenth. */
async function revisions() {
  const root = workspace('fastify', 1000)
  git(root, 'init', '--initial-branch', 'main')
  commit(root)
  git(root, 'checkout', '-b', 'topic')
  const files = git(root, 'ls-files', '*/thing*0/schemas.ts').split('\n')
  const narrowed = (file) => [file, readFileSync(join(root, file), 'utf8').replace('maxItems: 20', 'maxItems: 10')]
  const check = { name: '`check --no-types`', args: FAST }
  const diff = [CLI, 'diff', 'main', 'topic', '--fail-on', 'never']
  commit(root, Object.fromEntries(files.slice(0, 1).map(narrowed)))
  cold('Cold `diff` of two commits, 1,000 routes, one schema narrowed', root, diff, check, 9)
  commit(root, Object.fromEntries(files.map(narrowed)))
  cold(`The same with ${files.length} schemas narrowed`, root, diff, check, 9)
  // The pauses grow, so that edits come before, during and after a comparison.
  const timeWith = (compareWith) => ourEdits(root, { settings: { compareWith }, growthMs: 25 })
  const [on, off] = [await timeWith(''), await timeWith('off')]
  compare('Edit of a route there, with `breaking-change`', 'ms', on.route, 'without', off.route)
}

async function realApplications(applications) {
  for (const { name, routes, root } of applications)
    for (const edit of await realEdits(root, TSC_7))
      compare(`${name} (${routes} routes), ${edit.name}`, 'ms', edit.ours, 'TypeScript 7', edit.theirs)
}

const [folder] = process.argv.slice(2)
const applications = folder && largestApplications(folder)
console.log('| Work | Ours | Peer | Ratio |\n|---|---|---|---|')
await (applications ? realApplications(applications) : generatedWorkspaces().then(revisions))
