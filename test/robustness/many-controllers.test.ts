import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { Module } from '../../server/src/evaluate/module'
import { analyzeFolder } from '../support/analyze'
import { liveEqualsCold } from '../support/live'
import { writeProject } from '../support/project'
import { controllerWithId, idSchema, manyControllers, UNKNOWN_VALUES } from '../support/templates'

afterEach(() => vi.restoreAllMocks())

const NEST = `import { Controller, forwardRef, Get, Module } from '@nestjs/common'\nimport { NestFactory, RouterModule } from '@nestjs/core'`
const NUMERIC_ID = idSchema('id').replace('String', 'Number')
const CROWD = Array.from({ length: 70 }, (_unused, index) => `C${index}`)
const crowd = (names) => `${NEST}
${names.map((name) => `@Controller('${name}') class ${name} { @Get(':id') show() {} }`).join('\n')}
@Module({ controllers: [${names}] }) export class Crowd {}`

const VERSIONS = {
  'app.ts': ['Shop, Crowd', 'Crowd', `Shop, RouterModule.register([{ path: ':shop', module: Shop }]), Crowd`].flatMap(
    (imports) =>
      ['', `app.setGlobalPrefix('v1')`, `import { VALUE } from './config'\napp.setGlobalPrefix(VALUE)`].map(
        (setUp) => `${NEST}\nimport { Crowd } from './crowd'\nimport { Shop } from './shop'
@Module({ imports: [${imports}] }) class Root {}\nconst app = await NestFactory.create(Root)\n${setUp}`,
      ),
  ),
  'crowd.ts': [CROWD, CROWD.slice(1), CROWD.toReversed()].map(crowd),
  'shop.ts': [
    'controllers: [Pets]',
    'imports: [forwardRef(() => Inner)]',
    'imports: [{ module: Inner, controllers: [Pets] }]',
    '',
  ].map(
    (metadata) =>
      `${NEST}\nimport { Inner } from './inner'\nimport { Pets } from './pets'\n@Module({ ${metadata} }) export class Shop {}`,
  ),
  'inner.ts': ['controllers: [Pets], imports: [forwardRef(() => Shop)]', 'imports: [missing]'].map(
    (metadata) =>
      `${NEST}\nimport { Pets } from './pets'\nimport { Shop } from './shop'\n@Module({ ${metadata} }) export class Inner {}`,
  ),
  'pets.ts': [['/pets'], ['/C3', '/{x}'], []].map((paths) => controllerWithId('nest', 'Pets', paths)),
  'config.ts': UNKNOWN_VALUES,
  'id.ts': [idSchema('id'), NUMERIC_ID],
}

test('modules and controllers that are kept between edits give what a cold run gives', () => {
  fc.assert(liveEqualsCold(VERSIONS), { seed: 20261221, numRuns: 20 })
})

/** A checked workspace, and what `part7.ts` shows first and in the end after an edit. */
function afterEdit(files, file, text) {
  const { analysis, edit, findings, root } = analyzeFolder(writeProject(files), false)
  expect(findings()).toEqual([])
  const loads = vi.spyOn(Module.prototype, 'load')
  const open = `${root}/part7.ts`
  edit(file, text)
  const steps = analysis.diagnostics.steps([`${root}/${file}`, open])
  const { value } = steps.next()
  const loaded = loads.mock.contexts.map(({ file }) => file.slice(root.length + 1)).sort()
  return { early: value && (value.get(open) ?? []), loaded, final: analysis.diagnostics.all().get(open) }
}

describe.each(['nest', 'simply', 'kontract'])('with many controllers of %s', (framework) => {
  test('an open one is checked before the others are evaluated, after an edit to a schema that all use', () => {
    const schema = framework === 'kontract' ? idSchema('key') : NUMERIC_ID
    const { early, loaded, final } = afterEdit(manyControllers(framework, 130), 'id.ts', schema)
    expect(loaded).toEqual(['id.ts', 'part7.ts'])
    expect(early.length).toBeGreaterThanOrEqual(4)
    expect(early).toEqual(final)
  })

  test('an edited one is checked from its file alone', () => {
    const paths = ['/a', '/b', '/c', framework === 'simply' ? '/:x' : '/{x}']
    const { early, loaded, final } = afterEdit(
      manyControllers(framework, 130),
      'part7.ts',
      controllerWithId(framework, 'part7', paths),
    )
    expect(loaded).toEqual(['part7.ts'])
    expect(early).toHaveLength(1)
    expect(early).toEqual(final)
  })
})

test('a controller that was renamed waits for the whole composition, where it is no longer mounted', () => {
  const renamed = controllerWithId('nest', 'other', ['/a', '/b', '/c', '/{x}'])
  const { early, loaded } = afterEdit(manyControllers('nest', 130), 'part7.ts', renamed)
  expect([early, loaded]).toEqual([undefined, ['app.ts', 'part7.ts']])
})

test('after an edit of the file that holds its prefix, a controller waits for the whole composition', () => {
  const files = manyControllers('nest', 130)
  files['app.ts'] = files['app.ts'].replace(
    'NestFactory.create(Root)',
    `const app = await $&\napp.setGlobalPrefix('v1')`,
  )
  expect(afterEdit(files, 'app.ts', `// Typed.\n${files['app.ts']}`).early).toBeUndefined()
})

test('a new method does not make up for a route of another framework, which cannot be read alone', () => {
  const withFastify = (paths) =>
    `${controllerWithId('nest', 'part7', paths)}\nimport Fastify from 'fastify'\nFastify().get('/', () => 1)`
  const files = { ...manyControllers('nest', 130), 'part7.ts': withFastify(['/a']) }
  expect(afterEdit(files, 'part7.ts', withFastify(['/a', '/b'])).early).toBeUndefined()
})

test('a finding on a call does not vanish while edits keep every pass from ending', () => {
  const { analysis, edit, findings, root } = analyzeFolder(writeProject(manyControllers('nest', 130)), false)
  findings()
  const open = `${root}/part7.ts`
  const shownAfter = (comment, count) => {
    edit(
      'part7.ts',
      `${controllerWithId('nest', 'part7', ['/a', '/b', '/c', '/d'])}\nfetch('/part8/a/1', { method: 'PUT' }) // ${comment}`,
    )
    const shown = []
    for (const steps = analysis.diagnostics.steps([open]); shown.length < count;) {
      const { value } = steps.next()
      if (value) shown.push(value.get(open)?.length ?? 0)
    }
    return shown
  }
  expect(shownAfter('a', 2)).toEqual([0, 1])
  expect(shownAfter('ab', 1)).toEqual([1])
})
