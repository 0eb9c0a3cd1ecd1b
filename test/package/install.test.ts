import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { SAMPLE } from '../support/cli'
import { connect } from '../support/lsp-client'
import { newFolder, REPOSITORY, writeFiles } from '../support/project'

const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--no-audit', '--no-fund', '--loglevel=error'], { cwd, encoding: 'utf8' })

function tarball() {
  const folder = newFolder()
  npm(REPOSITORY, 'pack', '--pack-destination', folder)
  return `${folder}/${readdirSync(folder)[0]}`
}

const TYPED_SCRIPT = `import { type CheckResult, createService, memoryHost } from 'typebox-contracts'
const service = createService(memoryHost({ 'a.ts': "import Fastify from 'fastify'\\nFastify().get('/{id}', () => 1)" }))
void service.check().then(({ diagnostics }: CheckResult) => console.log(diagnostics[0]?.rule))
// @ts-expect-error There is no such version.
export const wrong = () => service.openapi({ version: '2' })`

/** The manual's examples, and a script that compiles under `strict` as either kind of module. */
function expectWorkingLibrary(folder) {
  const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8' })
  const manual = readFileSync(`${REPOSITORY}/docs/api.md`, 'utf8')
  const [onDisk, inMemory] = [...manual.matchAll(/```js\n([^]*?)```/g)].map(([, code]) => code)
  expect(node('--input-type=module', '-e', onDisk)).toMatch(/^src\/books-controller.ts:\d+ type-mismatch$/m)
  expect(node('--input-type=module', '-e', inMemory)).toBe(/Prints: (.*\n)/.exec(inMemory)[1])

  writeFiles(folder, { 'script.mts': TYPED_SCRIPT, 'script.cts': TYPED_SCRIPT })
  node(`${REPOSITORY}/node_modules/typescript/bin/tsc`, '--strict', '--module', 'node16', 'script.mts', 'script.cts')
  expect([node('script.mjs'), node('script.cjs')]).toEqual(['invalid-path\n', 'invalid-path\n'])
  expect(node('-p', `require('typebox-contracts/dist/configuration.schema.json').type`)).toBe('object\n')
}

// The git URL installs the last commit, and not the working tree.
test.each([
  ['the tarball', tarball],
  ['a git URL', () => `git+${pathToFileURL(REPOSITORY)}`],
])('%s installs in an empty folder, and its commands run', { timeout: 900_000 }, async (_name, source) => {
  const folder = newFolder()
  writeFiles(folder, { 'package.json': '{ "name": "shop" }' })
  npm(folder, 'install', source())
  expect(readdirSync(`${folder}/node_modules`).filter((name) => !name.startsWith('.'))).toEqual(['typebox-contracts'])
  expect(readdirSync(`${folder}/node_modules/typebox-contracts`).sort()).toEqual([
    'LICENSE',
    'README.md',
    'dist',
    'docs',
    'package.json',
  ])
  cpSync(`${SAMPLE}/src`, `${folder}/src`, { recursive: true })

  const executable = `${folder}/node_modules/.bin/typebox-contracts`
  const run = (...args) => spawnSync(executable, args, { cwd: folder, encoding: 'utf8' })
  expect(run('check')).toMatchObject({ status: 1, stdout: expect.stringContaining('2 errors and 1 warning') })
  expect(Object.keys(JSON.parse(run('openapi').stdout).paths)).toEqual(['/api/books', '/api/books/{id}'])
  expect(run('generate', 'src/types.ts', 'Review').stdout).toContain('export const ReviewSchema')

  expectWorkingLibrary(folder)

  const client = await connect(folder, { command: [executable, 'lsp', '--stdio'], capabilities: {} })
  await client.open('src/types.ts')
  await client.until('src/books-controller.ts', ['type-mismatch'])
  expect((await client.actionsAt('src/types.ts', 'interface ▶Review'))[0].edit).toBeDefined()
  expect(await client.close()).toBe(0)
})
