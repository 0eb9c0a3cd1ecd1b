import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { cli } from '../support/cli'
import { writeProject } from '../support/project'
import { fastify } from '../support/templates'

const ROUTE = `app.get('/a', () => 1)`
const pathsOf = (root) =>
  cli(root, ['routes', '--format', 'json'])
    .json()
    .routes.map(({ path }) => path)

test.each([
  [
    'syntax-error',
    `${ROUTE}\n// @file other.ts\nimport { Type } from '@sinclair/typebox'\nType.String( })`,
    'other.ts',
  ],
  ['not-followed', `${ROUTE}\nimport more from './generated'\napp.register(more)`, 'app.ts'],
  [
    'not-followed',
    `${ROUTE}\nimport { find } from 'finder'\nfor (const file of find()) app.register(await import(file))`,
    'app.ts',
  ],
  ['unknown-path', `${ROUTE}\napp.get(process.env.PATH_OF_B, () => 1)`, 'app.ts'],
  [
    'not-mounted',
    `${ROUTE}\n// @file other.ts\nimport fp from 'fastify-plugin'\nexport default fp(async (x) => x.get('/b', () => 1))`,
    'other.ts',
  ],
  [
    'other-framework',
    `${ROUTE}\n// @file other.ts\nimport { Hono } from 'hono'\nnew Hono().get('/b', () => 1)`,
    'other.ts',
  ],
])('every command tells of %s, with its place and what to do', (kind, code, file) => {
  const root = writeProject(fastify(code))
  const [notice, ...others] = cli(root, ['routes', '--format', 'json']).json().notices
  expect([notice, others]).toMatchObject([{ kind, file, advice: expect.stringMatching(/\w+\.$/) }, []])
  expect(cli(root, ['check', '--no-types', '--format', 'json']).json().notices).toEqual([notice])
  const { stderr, status } = cli(root, ['openapi'])
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining(`${file}:${notice.line}:${notice.column}: ${notice.message} ${notice.advice}`),
  ])
})

test('SARIF, GitHub and the document carry the notice too', () => {
  const root = writeProject(fastify(`${ROUTE}\nimport more from './generated'\napp.register(more)`))
  const [run] = cli(root, ['check', '--no-types', '--format', 'sarif']).json().runs
  expect(run.invocations[0].toolExecutionNotifications[0].message.text).toContain('`./generated` cannot be found')
  expect(cli(root, ['check', '--no-types', '--format', 'github']).stdout).toContain('title=not-followed::')
  expect(cli(root, ['openapi']).json()['x-not-evaluated']).toContain('routes may be missing')
})

test('openapi writes nothing when no route has a known path', () => {
  const root = writeProject(fastify(`app.get(process.env.A, () => 1)`))
  expect(cli(root, ['openapi', '--out', 'api.json']).status).toBe(2)
  expect(existsSync(join(root, 'api.json'))).toBe(false)
})

test.each([
  ['app.ts', 2],
  ['package.json', 2],
  ['compose.yaml', 2],
  ['notes.md', 2],
  ['old.yaml', 0],
  ['empty.json', 0],
])('openapi --out %s exits with %i', (file, status) => {
  const others = {
    'compose.yaml': 'services: {}',
    'notes.md': 'Notes',
    'old.yaml': 'openapi: 3.0.0\n<<<<<<<',
    'empty.json': '',
  }
  const root = writeProject({ 'app.ts': fastify(ROUTE), ...others })
  const before = readFileSync(join(root, file), 'utf8')
  expect(cli(root, ['openapi', '--out', file]).status).toBe(status)
  expect(readFileSync(join(root, file), 'utf8') === before).toBe(status === 2)
})

test('the configuration gives environment variables, an entry and a prefix', () => {
  const project = (settings) =>
    writeProject({
      'app.ts': fastify(
        `app.register(async (api) => api.get('/a', () => 1), { prefix: process.env.PREFIX ?? '/api' })`,
      ),
      'package.json': '{ "dependencies": { "fastify": "5" } }',
      'jobs/routes.js': `export default async (server) => server.get('/b', () => 1)`,
      'typebox-contracts.json': JSON.stringify(settings),
    })
  expect(pathsOf(project({ env: { PREFIX: '/v1' } }))).toEqual(['/v1/a', '/b'])
  expect(pathsOf(project({ env: { PREFIX: null } }))).toEqual(['/api/a', '/b'])
  const applications = [
    { entry: './app.ts', prefix: '/v2' },
    { entry: 'jobs\\routes.js', prefix: '/jobs/' },
  ]
  const { routes, notices } = cli(project({ applications }), ['routes', '--format', 'json']).json()
  expect([routes.map(({ path }) => path), notices]).toEqual([['/v2/a', '/jobs/b'], []])
  const { status, stderr } = cli(project({ applications: [{ entry: 'none.ts' }] }), ['routes'])
  expect([status, stderr]).toEqual([2, expect.stringContaining('The entry `none.ts` is not a file')])
})

test.each(['./old/api/', 'old\\api', '/old/api', '.\\old\\*\\', 'old//api/**'])('`exclude` takes %s', (glob) => {
  const root = writeProject({
    'app.ts': fastify(ROUTE),
    'old/api/app.ts': fastify(`app.get('/old', () => 1)`),
    'typebox-contracts.json': JSON.stringify({ exclude: [glob] }),
  })
  expect(pathsOf(root)).toEqual(['/a'])
})

test('pretty folds a habit into a count', () => {
  const routes = Array.from({ length: 8 }, (_, n) => `app.get('/{p${n}}/${n}', () => 1)`)
  const { stdout } = cli(writeProject(fastify(routes.join('\n'))), ['check', '--no-types'])
  expect(stdout.match(/invalid-path/g)).toHaveLength(5)
  expect(stdout).toMatch(/And 3 more like this[^]*8 errors/)
})
