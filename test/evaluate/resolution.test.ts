import { expect, test } from 'vitest'
import { Analysis } from '../../server/src/analysis/analysis'
import { DISK } from '../../server/src/service'
import { analyze } from '../support/analyze'
import { writeProject } from '../support/project'
import { asJson, interpretedExports } from '../support/schemas'
import { fastify, typebox } from '../support/templates'

const ID = typebox(`export const Id = Type.String()`)
const reexport = (specifier) => `export { Id } from '${specifier}'`

test.each([
  [
    'tsconfig paths through extends',
    '@lib/id',
    {
      'tsconfig.json': '{ "extends": "./config/base" }',
      'config/base.json': '{ /* ours */ "compilerOptions": { "paths": { "@lib/*": ["../lib/*"] }, } }',
      'lib/id.ts': ID,
    },
  ],
  ['baseUrl', 'lib/id', { 'tsconfig.json': '{ "compilerOptions": { "baseUrl": "src" } }', 'src/lib/id.tsx': ID }],
  [
    'package imports',
    '#schemas/id',
    { 'package.json': '{ "imports": { "#schemas/*": "./lib/*.js" } }', 'lib/id.ts': ID },
  ],
  ['.mjs for .mts', './id.mjs', { 'id.mts': ID }],
  ['.cjs for .cts', './id.cjs', { 'id.cts': ID }],
  ['a .ts specifier', './id.ts', { 'id.ts': ID }],
  [
    'a folder of JavaScript',
    './lib',
    { 'lib/index.js': `const { Type } = require('@sinclair/typebox')\nexports.Id = Type.String()` },
  ],
  [
    'an unbuilt workspace package',
    '@shop/schemas',
    {
      'package.json': '{ "workspaces": ["packages/*"] }',
      'packages/s/package.json': '{ "name": "@shop/schemas", "main": "dist/index.js" }',
      'packages/s/src/index.ts': ID,
    },
  ],
  [
    'an installed package',
    'schemas',
    {
      'node_modules/schemas/package.json':
        '{ "name": "schemas", "exports": "./lib/main.js", "peerDependencies": { "@sinclair/typebox": "*" } }',
      'node_modules/schemas/lib/main.js': `"use strict"\nObject.defineProperty(exports, "__esModule", { value: true })\nexports.Id = void 0\nconst typebox_1 = require("@sinclair/typebox")\nexports.Id = typebox_1.Type.String()`,
    },
  ],
])('an import resolves by %s', (_name, specifier, files) => {
  expect(asJson(interpretedExports({ 'app.ts': reexport(specifier), ...files }))).toEqual({ Id: { type: 'string' } })
})

test('tests, build output, ignored and excluded files add no routes', () => {
  const serving = (path) => fastify(`app.get('${path}', () => 1)`)
  const files = {
    'src/build/app.ts': serving('/kept'),
    '.gitignore': 'generated/',
    'typebox-contracts.json': '{ "exclude": ["old"] }',
  }
  for (const file of ['src/app.test.ts', 'test/app.ts', 'dist/app.js', 'src/generated/app.ts', 'old/app.ts'])
    files[file] = serving(`/${file}`)
  expect(analyze(files).routes()).toEqual(['GET /kept'])
})

test('each root and package has its own applications, and can import from the others', () => {
  const schemas = writeProject({
    'package.json': '{ "name": "schemas" }',
    'index.ts': ID,
    'app.ts': fastify(`app.get('/a', () => 1)`),
  })
  const api = writeProject(
    fastify(`import { Id } from 'schemas'\napp.get('/a', { schema: { response: { 200: Id } } }, () => {})`),
  )
  const analysis = new Analysis({ roots: [api, schemas], files: DISK }, { usesTypes: false })
  expect(analysis.index.applications().map(({ name }) => name)).toEqual(['api', 'schemas'])
  expect(analysis.diagnostics.all().size).toBe(0)
})
