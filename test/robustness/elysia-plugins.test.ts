import fc from 'fast-check'
import { expect, test } from 'vitest'
import { analyzeFolder } from '../support/analyze'
import { liveEqualsCold } from '../support/live'
import { writeProject } from '../support/project'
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
    ].map((before) => file(['area', 'crowd'], `new Elysia(${options})${before}.use(crowd).use(area).listen(1)`)),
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
  'crowd.ts': [file([], 'export default new Elysia()')],
  'id.ts': [idSchema('id'), idSchema('key'), idSchema('id').replace('String()', `Number({ default: 'x' })`)],
}

/** With this many routes, the open files are read before the whole application is. */
const CROWD = file(
  [],
  `const crowd = new Elysia()\nfor (let index = 0; index < 500; index++) crowd.get('/crowd/' + index, 1)\nexport default crowd`,
)

test('routes that are kept between edits give what a cold run gives', () => {
  fc.assert(liveEqualsCold(VERSIONS), { seed: 20261221, numRuns: 20 })
})

/** What the open files show first after an edit, and what they show once the whole application is composed. */
function shownAfterEdit(files, open, [name, text]) {
  const { analysis, edit, findings, root } = analyzeFolder(writeProject(files), false)
  findings()
  edit(name, text)
  const steps = analysis.diagnostics.steps(open.map((other) => `${root}/${other}`))
  const early = steps.next().value
  let step = steps.next()
  while (!step.value) step = steps.next()
  return { early, whole: step.value }
}

test('an open plugin that is read alone shows what the whole application would', () => {
  const versions = fc.record(
    Object.fromEntries(Object.entries(VERSIONS).map(([name, texts]) => [name, fc.constantFrom(...texts)])),
  )
  const open = fc.shuffledSubarray(['app.ts', 'area.ts', 'leaf.ts', 'config.ts'], { minLength: 1 })
  const typedIn = fc.constantFrom('leaf.ts', ...Object.keys(VERSIONS).filter((name) => name !== 'crowd.ts'))
  let readAlone = 0
  const property = fc.property(versions, open, typedIn, (files, names, edited) => {
    const { early, whole } = shownAfterEdit({ ...files, 'crowd.ts': CROWD }, names, [
      edited,
      `// Typed.\n${files[edited]}`,
    ])
    if (early) readAlone++
    expect(early ?? whole).toEqual(whole)
  })
  fc.assert(property, { seed: 20261221, numRuns: 150 })
  expect(readAlone).toBeGreaterThan(30)
})

test('plugins that change places in their file wait for the whole application', () => {
  const plugins = [
    `export const a = new Elysia().get('/a', 1, { params: Id })`,
    `export const b = new Elysia().get('/b', 1)`,
  ]
  const files = {
    'app.ts': file(
      ['crowd'],
      `import { a, b } from './leaf'\nnew Elysia().use(crowd).group('/:id', (group) => group.use(a)).use(b)`,
    ),
    'crowd.ts': CROWD,
    'leaf.ts': file([], plugins.join('\n')),
    'id.ts': idSchema('id'),
  }
  const { early, whole } = shownAfterEdit(files, ['leaf.ts'], ['leaf.ts', file([], plugins.toReversed().join('\n'))])
  expect([early, [...whole.values()].flat()]).toEqual([undefined, []])
})

test('an open plugin that is nested 20,000 deep waits for the whole application', () => {
  const count = 20_000
  const chain = Array.from({ length: count }, (_unused, index) => `const p${index + 1} = new Elysia().use(p${index})`)
  const leaf = (path) => file([], `export default new Elysia().get('${path}', 1)`)
  const files = {
    'app.ts': file(['crowd', 'leaf'], `const p0 = leaf\n${chain.join('\n')}\nnew Elysia().use(crowd).use(p${count})`),
    'crowd.ts': CROWD,
    'leaf.ts': leaf('/a'),
    'id.ts': idSchema('id'),
  }
  const { early, whole } = shownAfterEdit(files, ['leaf.ts'], ['leaf.ts', leaf('/{a}')])
  expect([early, [...whole.values()].flat().map(({ rule }) => rule)]).toEqual([undefined, ['invalid-path']])
})
