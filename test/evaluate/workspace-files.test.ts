import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { exportedValues } from '../../server/src/analysis/exported-schemas'
import { Unknown } from '../../server/src/evaluate/values'
import { createService, filesInMemory } from '../../server/src/service'
import { analyze, analyzeFolder } from '../support/analyze'
import { newFolder, writeFiles } from '../support/project'
import { asJson, expectSameExports, interpretedExports } from '../support/schemas'

const FILES = `
// @file data/a.json
{ "limit": 1 }
// @file data/deep/b.yaml
limit: 2
// @file data/.hidden.json
{}`

test('folders and data files give what they give on Node', () => {
  expectSameExports(`import fs, { readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { parse } from 'yaml'
const data = path.join(__dirname, 'data')
export const out = [readdirSync(data), readdirSync(data, { recursive: true }).sort(), readdirSync(data, { withFileTypes: true }).map((entry) => [entry.name, entry.isDirectory()]),
  JSON.parse(readFileSync(path.resolve(data, 'a.json'), 'utf8')), parse(readFileSync(data + '/deep/b.yaml').toString()), fs.existsSync(data + '/none'), fs.statSync(data).isFile(),
  require(path.join(data, 'a' + '.json')), path.relative(data, __dirname), path.parse('/a/b.c').name]${FILES}`)
})

test.each([
  [`import { globSync } from 'glob'`, `globSync('data/**/*.{json,yaml}', { ignore: '**/deep/**' })`, ['data/a.json']],
  [`import glob from 'fast-glob'`, `await glob(['**/*', '!*.json'], { cwd: __dirname + '/data' })`, ['deep/b.yaml']],
  [``, `[...new Bun.Glob('*/*.yaml').scanSync({ cwd: import.meta.dir + '/data' })]`, ['deep/b.yaml']],
  [``, `import.meta.glob('./data/*.json', { eager: true, import: 'default' })`, { './data/a.json': { limit: 1 } }],
  [`import { readdir } from 'fs/promises'`, `await readdir(new URL('./data/deep', import.meta.url))`, ['b.yaml']],
])('%s %s is answered from the workspace', (head, expression, out) => {
  expect(asJson(interpretedExports(`${head}\nexport const out = ${expression}${FILES}`))).toEqual({ out })
})

test('a loader that looks only for .js sees the names of the build', () => {
  const loader = (ending) =>
    interpretedExports(`import { readdirSync } from 'fs'
export const names = readdirSync(process.cwd() + '/dist/routes').filter((name) => name.endsWith('${ending}'))
// @file src/routes/a.ts
export {}`).names
  expect([loader('.js'), loader('.ts')]).toEqual([['a.js'], ['a.ts']])
})

test('nothing is read outside the workspace, through a link, or from what Git ignores', () => {
  const outside = newFolder()
  writeFiles(outside, { 'secret.json': '{ "key": 1 }', 'code.js': 'exports.key = 1' })
  const { analysis, root } = analyze(`import { readFileSync, readdirSync } from 'fs'
export const direct = readFileSync(${JSON.stringify(`${outside}/secret.json`)}, 'utf8'), above = readdirSync(__dirname + '/..')
export const linked = readFileSync(__dirname + '/link/secret.json', 'utf8'), ignored = readFileSync('local.json', 'utf8')
export const loaded = require(${JSON.stringify(outside)} + '/code.js')
// @file local.json
{}
// @file .gitignore
local.json`)
  symlinkSync(outside, join(root, 'link'), 'junction')
  const values = exportedValues(analysis.index.settledModule(`${root}/app.ts`))
  expect([...values].filter(([, value]) => value instanceof Unknown).map(([name]) => name)).toEqual([
    'above',
    'direct',
    'ignored',
    'linked',
    'loaded',
  ])
})

test('the config package gives what all environments agree on, or what the configured one says', () => {
  const fixture = `import config from 'config'
export const prefix = config.get('api.prefix'), limit = config.get('api').limit
// @file config/default.yaml
api: { prefix: /v1, limit: 1 }
// @file config/production.json
{ "api": { "limit": 2 } }`
  expect(interpretedExports(fixture)).toEqual({ prefix: '/v1', limit: expect.any(Unknown) })
  const configured = `${fixture}\n// @file typebox-contracts.json\n{ "env": { "NODE_ENV": "production" } }`
  expect(interpretedExports(configured)).toEqual({ prefix: '/v1', limit: 2 })
})

test.each([
  ['rush.json', '{ "projects": [] }', 'workspace:*'],
  ['nx.json', '{}', '*'],
  ['README.md', '', 'file:../../libs/base'],
])('a sibling package is read from its source, with %s', (marker, content, range) => {
  const { root } = analyze({
    [marker]: content,
    'libs/base/package.json': '{ "name": "base", "main": "dist/index.js" }',
    'libs/base/src/index.ts': 'export const limit = 7',
    'apps/api/package.json': JSON.stringify({ name: 'api', dependencies: { base: range } }),
    'apps/api/app.ts': `export { limit } from 'base'`,
  })
  const { index } = analyzeFolder(`${root}/apps/api`).analysis
  expect(exportedValues(index.settledModule(`${root}/apps/api/app.ts`)).get('limit')).toBe(7)
})

test('an import may spell its file in another case', () => {
  expect(
    interpretedExports(`export { a } from './Models/petmodel'\n// @file models/petModel.ts\nexport const a = 1`),
  ).toEqual({ a: 1 })
})

test.each([
  ['package-lock.json', '{ "packages": { "node_modules/@sinclair/typebox": {\n "version": "0.28.20" } } }', {}],
  ['yarn.lock', '"@sinclair/typebox@^0.28.0":\n  version "0.28.20"', {}],
  ['pnpm-workspace.yaml', `catalog:\n  '@sinclair/typebox': ^0.28.0`, { '@sinclair/typebox': 'catalog:' }],
])('the version of TypeBox is taken from %s', (file, content, dependencies) => {
  const exports = interpretedExports({
    [file]: content,
    'package.json': JSON.stringify({ dependencies }),
    'app.ts': `import { Type } from '@sinclair/typebox'\nexport const Id = Type.RegEx(/a/)`,
  })
  expect(asJson(exports)).toEqual({ Id: { type: 'string', pattern: 'a' } })
})

test('a folder with too many entries says so', () => {
  const files = Object.fromEntries(Array.from({ length: 20_002 }, (_unused, index) => [`/data/${index}`, Buffer.of()]))
  files['/app.ts'] = Buffer.from(`import Fastify from 'fastify'\nimport fs from 'fs'
Fastify().register(async (app) => fs.readdirSync('/data').forEach((name) => app.get('/' + name, () => 1)))`)
  const service = createService({ roots: ['/'], files: filesInMemory(new Map(Object.entries(files))) })
  expect(service.notices('/')).toMatchObject([{ message: expect.stringContaining('lists more than 20000 files') }])
})
