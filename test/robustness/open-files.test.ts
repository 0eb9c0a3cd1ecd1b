import { expect, test } from 'vitest'
import { offersIn, quickOffersIn } from '../../server/src/analysis/offers'
import { analyze } from '../support/analyze'
import { afterEdit } from '../support/live'

const FASTIFY = `import Fastify from 'fastify'\nimport fp from 'fastify-plugin'\n`
const ELYSIA = `import { Elysia } from 'elysia'\n`
const EXPRESS = `import routing from '@novice1/routing'\nimport express from 'express'\n`
const KONTRACT = `import { defineController, get, registerController } from '@kontract/express'\nimport express from 'express'\n`

/** The imports, what `part.ts` exports with a route at PATH, and how the root mounts it under `/:shop`. */
const LAYOUTS = {
  'a Fastify plugin': [
    FASTIFY,
    `async (app) => app.get(PATH, () => 1)`,
    `Fastify().register(part, { prefix: '/:shop' })`,
  ],
  'a shared Fastify plugin': [
    FASTIFY,
    `fp(async (app) => app.get(PATH, () => 1))`,
    `Fastify().register(async (app) => app.register(part), { prefix: '/:shop' })`,
  ],
  'a Fastify plugin inside another': [
    FASTIFY,
    `async (app) => app.register(async (inner) => inner.get(PATH, () => 1), { prefix: '/:shop' })`,
    `Fastify().register(part)`,
  ],
  'a factory of a Fastify plugin': [
    FASTIFY,
    `(store) => async (app) => app.get(PATH, () => store)`,
    `export function build(store) { return Fastify().register(part(store), { prefix: '/:shop' }) }`,
  ],
  'a function that is given a Fastify instance': [
    FASTIFY,
    `function add(app, prefix) { app.get(prefix + PATH, () => 1) }`,
    `part(Fastify(), '/:shop')`,
  ],
  'an Elysia instance': [ELYSIA, `new Elysia().get(PATH, 1)`, `new Elysia({ prefix: '/:shop' }).use(part)`],
  'an Elysia group': [ELYSIA, `new Elysia().group('/:shop', (group) => group.get(PATH, 1))`, `new Elysia().use(part)`],
  'a factory of an Elysia instance': [
    ELYSIA,
    `(prefix) => new Elysia({ prefix }).get(PATH, 1)`,
    `export const build = () => new Elysia().use(part('/:shop'))`,
  ],
  'an Elysia function plugin': [ELYSIA, `(app) => app.get(PATH, 1)`, `new Elysia().group('/:shop', part)`],
  'a router': [EXPRESS, `routing().get({ path: PATH }, () => 1)`, `express().use('/:shop', part)`],
  'a kontract controller on Express': [
    KONTRACT,
    `defineController({ tag: 'A' }, { show: get(PATH, () => 1, { responses: { 204: null } }) })`,
    `const router = express.Router()\nregisterController(router, part)\nexpress().use('/:shop', router)`,
  ],
}

function filesOf([imports, exported, root], path) {
  return {
    'app.ts': `${imports}import part from './part'\n${root}`,
    'part.ts': `${imports}export default ${exported.replace('PATH', `'${path}'`)}`,
  }
}

const REPEATED = { rule: 'invalid-path', message: expect.stringContaining('`:shop` occurs twice in `/:shop/:shop`') }

test.each(Object.keys(LAYOUTS))('an edit of %s is checked in its place, from its file alone', (name) => {
  const edit = ['part.ts', filesOf(LAYOUTS[name], '/:shop')['part.ts']]
  const { early, loaded, final } = afterEdit(filesOf(LAYOUTS[name], '/a'), edit)
  expect(loaded).toEqual(['part.ts'])
  expect(early).toContainEqual(expect.objectContaining(REPEATED))
  expect(early).toEqual(final)
})

test('a configured prefix holds for the edited file too', () => {
  const layout = [ELYSIA, `new Elysia().get(PATH, 1)`, `new Elysia().use(part).listen(1)`]
  const files = {
    ...filesOf(layout, '/a'),
    'typebox-contracts.json': '{ "applications": [{ "entry": "app.ts", "prefix": "/:shop" }] }',
  }
  expect(afterEdit(files, ['part.ts', filesOf(layout, '/:shop')['part.ts']]).early).toMatchObject([REPEATED])
})

test('a file that has lost a route waits, as that route may only have been missed', () => {
  const files = filesOf(LAYOUTS['an Elysia instance'], '/a')
  expect(afterEdit(files, ['part.ts', `${ELYSIA}export default new Elysia()`]).early).toBeUndefined()
})

test('a root that loads the file, and writes to what it reads, is not evaluated for it', () => {
  const part = (path) =>
    `${ELYSIA}import { paths } from './paths'\nexport default new Elysia().get(paths.base + '${path}', 1)`
  const files = {
    'paths.ts': `export const paths = { base: '' }`,
    'app.ts': `${ELYSIA}import { paths } from './paths'\npaths.base = '/:shop'\nnew Elysia().use(await import('./part'))`,
    'part.ts': part('/a'),
  }
  const { early, loaded, final } = afterEdit(files, ['part.ts', part('/:shop')])
  expect([loaded, early, final]).toMatchObject([['part.ts'], [REPEATED], [REPEATED]])
})

test('the actions at a route are listed between two keystrokes, without a new composition', () => {
  const part = (path) => `export default async (app) => app.post<{ Body: { a: string } }>('${path}', () => 1)`
  const { analysis, edit, findings, root } = analyze({
    ...filesOf(LAYOUTS['a Fastify plugin'], ''),
    'part.ts': part('/a'),
  })
  findings()
  edit('part.ts', part('/b'))
  const titlesBy = (list) =>
    list(`${root}/part.ts`, part('/b').indexOf('post'), analysis.index).map(({ title }) => title)
  const quick = titlesBy(quickOffersIn)
  expect(analysis.index.composer.isFresh).toBe(false)
  expect(quick).not.toEqual([])
  expect(quick).toEqual(titlesBy(offersIn))
})
