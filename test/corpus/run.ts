// Scores a folder of checkouts, each named `owner+name`, against applications.json. docs/frameworks.md has the method.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { CLI } from '../support/cli'
import { problemWith, score } from './score'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, cli: { type: 'string' }, list: { type: 'string' }, save: { type: 'string' } },
})
if (positionals.length !== 1) {
  console.error('Usage: npm run corpus -- FOLDER [--only PATTERN] [--list FILE] [--cli FILE] [--save FOLDER]')
  process.exit(2)
}

const nameOf = ({ repository, folder }) => (folder === '.' ? repository : `${repository} ${folder}`)
const entries = JSON.parse(readFileSync(values.list ?? new URL('applications.json', import.meta.url), 'utf8')).filter(
  (entry) => new RegExp(values.only ?? '').test(`${entry.group} ${nameOf(entry)}`),
)
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`)

row('Application', 'Routes', 'In the source', 'Partly unknown', 'Errors', 'Warnings', 'Facts found', 'Right')
row(...Array(8).fill('---'))
let right = 0
for (const entry of entries) {
  const checkout = join(positionals[0], entry.repository.replace('/', '+'))
  const problem = problemWith(entry, checkout)
  if (problem) {
    row(nameOf(entry), '', entry.routes, '', '', '', '', problem)
    continue
  }
  const { routes, unknown, errors, warnings, found, faults, details } = score(
    entry,
    checkout,
    resolve(values.cli ?? CLI),
  )
  const share = found === undefined ? '' : `${(Math.floor(1000 * found) / 10).toFixed(1)}%`
  row(
    nameOf(entry),
    routes,
    entry.routes,
    unknown,
    errors,
    warnings,
    share,
    faults.length ? `no: ${faults.join(', ')}` : 'yes',
  )
  if (faults.length === 0) right++
  if (values.save) {
    mkdirSync(values.save, { recursive: true })
    writeFileSync(join(values.save, `${nameOf(entry).replace(/[/ ]/g, '+')}.json`), JSON.stringify(details, null, 1))
  }
}
console.log(`\n${right} of ${entries.length} applications are right.`)
process.exitCode = entries.length > 0 && right === entries.length ? 0 : 1
