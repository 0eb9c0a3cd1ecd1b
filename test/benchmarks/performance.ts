// `npm run bench`: our times and the peers', in one run on generated workspaces. docs/performance.md has the method.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { CLI } from '../support/cli'
import { HOME, install, ourEdits, peakMegabytes, race, SCHEMA_EDITS, typeScriptEdits } from './measure'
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

const verdict = (isMet) => (isMet ? 'met' : 'missed')

function compare(work, unit, ours, peerName, peer, share) {
  const shown = (value) => `${value.toFixed(unit === 's' ? 2 : 0)} ${unit}`
  console.log(
    `| ${work} | ${shown(ours)} | ${peerName}: ${shown(peer)} | ${(ours / peer).toFixed(2)} | ${share} | ${verdict(ours <= peer * share)} |`,
  )
}

function bound(work, unit, ours, limit) {
  console.log(
    `| ${work} | ${ours.toFixed(unit === 'MB' && limit < 10 ? 1 : 0)} ${unit} | | | ${limit} ${unit} | ${verdict(ours < limit)} |`,
  )
}

function cold(work, root, args, peer, { runs, share }) {
  const [ours, theirs] = race(root, [args, peer.args], runs)
  compare(work, 's', ours, peer.name, theirs, share)
}

async function edits(label, root, options = undefined) {
  const [ours, peer] = [await ourEdits(root, options), await typeScriptEdits(root, TSC_7)]
  compare(`Edit of a route, ${label}`, 'ms', ours.route, 'TypeScript 7', peer, 0.5)
  compare('The same while the checker is busy', 'ms', ours.busy, 'TypeScript 7', peer, 0.5)
  return ours
}

async function main() {
  console.log('| Work | Ours | Peer | Ratio | At most | Target |\n|---|---|---|---|---|---|')
  const [small, large, decorated] = [workspace('fastify', 1000), workspace('fastify', 10_000), workspace('nest', 1000)]
  const tsc7 = { name: '`tsc` 7', args: [TSC_7] }
  cold('Cold `check --no-types`, 1,000 routes', small, FAST, tsc7, { runs: 9, share: 1 })
  bound('Its peak memory', 'MB', peakMegabytes(small, FAST), 300)
  cold('The same, 1,000 decorated routes', decorated, FAST, tsc7, { runs: 9, share: 1 })
  cold('The same, 10,000 routes', large, FAST, tsc7, { runs: 5, share: 0.5 })
  bound('Its peak memory', 'MB', peakMegabytes(large, FAST), 1024)
  cold('Cold `check`, 1,000 routes', small, TYPED, { name: '`tsc` 6', args: [TSC_6] }, { runs: 3, share: 0.75 })
  const boot = { name: 'booting the app', args: [TSX, 'print-openapi.ts'] }
  cold('Cold `openapi`, 1,000 routes', small, [CLI, 'openapi'], boot, { runs: 5, share: 0.2 })
  const { schema, heap } = await edits('1,000 routes', small, { schemaEdit: SCHEMA_EDITS.fastify, heapEdits: 2000 })
  await edits('10,000 routes', large)
  const nest = await edits('1,000 decorated routes', decorated, { schemaEdit: SCHEMA_EDITS.nest, heapEdits: 2000 })
  await edits('10,000 decorated routes', workspace('nest', 10_000))
  bound('Edit of a schema that every route file uses, until an open file has its findings', 'ms', schema, 150)
  bound('The same with decorated routes', 'ms', nest.schema, 150)
  bound('Growth of the heap over 2,000 edits', 'MB', heap[1] - heap[0], 1)
  bound('The same with decorated routes', 'MB', nest.heap[1] - nest.heap[0], 1)
}

void main()
