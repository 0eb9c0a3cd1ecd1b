import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, readdirSync } from 'node:fs'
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

  const client = await connect(folder, { command: [executable, 'lsp', '--stdio'], capabilities: {} })
  await client.open('src/types.ts')
  await client.until('src/books-controller.ts', ['type-mismatch'])
  expect((await client.actionsAt('src/types.ts', 'interface ▶Review'))[0].edit).toBeDefined()
  expect(await client.close()).toBe(0)
})
