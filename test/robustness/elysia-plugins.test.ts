import fc from 'fast-check'
import { expect, test } from 'vitest'
import { analyze } from '../support/analyze'
import { afterEdit, countEarlyAnswers, liveEqualsCold } from '../support/live'
import { idSchema, UNKNOWN_VALUES } from '../support/templates'

const file = (imports, code) =>
  `import { Elysia, t } from 'elysia'\nimport { Id } from './id'\nimport { VALUE } from './config'\n${imports.map((name) => `import ${name} from './${name}'\n`).join('')}${code}`
const GUARD = `.guard({ params: t.Object({ shop: t.Number({ default: 'x' }) }) })`

const VERSIONS = {
  'app.ts': ['', `{ prefix: '/:shop' }`, `{ tags: ['all'] }`, '{ prefix: VALUE }'].flatMap((options) =>
    [
      '',
      GUARD,
      '.model({ Id })',
      '.guard({ params: Id })',
      '.guard({ query: t.Object({ a: VALUE }) })',
      `.get('/{own}', 1)`,
    ].map((before) => file(['area'], `new Elysia(${options})${before}.use(area).listen(1)`)),
  ),
  'area.ts': [
    '.use(leaf)',
    `.group('/:shop', (group) => group.use(leaf)).use(leaf)`,
    `.model({ Id }).use(scoped).use(leaf)`,
    '.use(leaf).model({ Own: t.Object({ other: t.String() }) })',
  ].map((chain) => file(['leaf', 'scoped'], `export default new Elysia({ prefix: '/area' })${chain}`)),
  'scoped.ts': ['', `${GUARD}.as('scoped')`].map((chain) => file([], `export default new Elysia()${chain}`)),
  'leaf.ts': [
    `export default new Elysia().get('/:key', 1, { params: Id })`,
    `export default new Elysia().use(scoped).post('/:id', 1, { body: 'Id', params: Id })`,
    `const inner = new Elysia().model({ Own: Id }).get('/{x}', 1, { params: 'Own' })\nexport default new Elysia().group('/g', (group) => group.use(inner))`,
  ].map((code) => file(['scoped'], code)),
  'config.ts': UNKNOWN_VALUES,
  'id.ts': [idSchema('id'), idSchema('key'), idSchema('id').replace('String()', `Number({ default: 'x' })`)],
}

test('routes that are kept between edits give what a cold run gives', () => {
  fc.assert(liveEqualsCold(VERSIONS), { seed: 20261221, numRuns: 20 })
})

test('an open file that is read alone shows what the whole application would', () => {
  expect(countEarlyAnswers(VERSIONS, 100)).toBeGreaterThan(10)
})

test('plugins that change places in their file keep their mount points', () => {
  const plugins = [
    `export const a = new Elysia().get('/a', 1, { params: Id })`,
    `export const b = new Elysia().get('/b', 1)`,
  ]
  const files = {
    'app.ts': file([], `import { a, b } from './leaf'\nnew Elysia().group('/:id', (group) => group.use(a)).use(b)`),
    'leaf.ts': file([], plugins.join('\n')),
    'id.ts': idSchema('id'),
  }
  expect(afterEdit(files, ['leaf.ts', file([], plugins.toReversed().join('\n'))]).early).toEqual([])
})

test('a plugin that is nested 20,000 deep is checked', () => {
  const count = 20_000
  const chain = Array.from({ length: count }, (_unused, index) => `const p${index + 1} = new Elysia().use(p${index})`)
  const leaf = (path) => file([], `export default new Elysia().get('${path}', 1)`)
  const files = {
    'app.ts': file(['leaf'], `const p0 = leaf\n${chain.join('\n')}\nnew Elysia().use(p${count})`),
    'leaf.ts': leaf('/a'),
    'id.ts': idSchema('id'),
  }
  const { early, final } = afterEdit(files, ['leaf.ts', leaf('/{a}')])
  expect([early, final]).toMatchObject([[{ rule: 'invalid-path' }], [{ rule: 'invalid-path' }]])
})

test('an application past the limit keeps the routes before it, and says that it has more', () => {
  const { analysis } = analyze(`import { Elysia } from 'elysia'
let plugin = new Elysia().get('/leaf', 1)
for (let level = 0; level < 20; level++) plugin = new Elysia().use(plugin).use(plugin)
new Elysia().get('/first', 1).use(plugin).listen(1)`)
  const [{ routes, unknowns }] = analysis.index.applications()
  expect(routes.map(({ path }) => path.text)).toEqual(['/first', '/leaf'])
  expect(unknowns.map(({ reason }) => reason)).toEqual(['`new Elysia()` has more routes than are followed'])
})
