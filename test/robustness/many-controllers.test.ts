import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { afterEdit, countEarlyAnswers, liveEqualsCold } from '../support/live'
import { controllerWithId, idSchema, manyControllers, UNKNOWN_VALUES } from '../support/templates'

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

test('an open file that is read alone shows what the whole application would', () => {
  expect(countEarlyAnswers(VERSIONS, 60)).toBeGreaterThan(3)
})

describe.each(['nest', 'simply', 'kontract'])('with many controllers of %s', (framework) => {
  const files = manyControllers(framework, 20)
  const otherId = framework === 'kontract' ? idSchema('key') : NUMERIC_ID
  const paths = ['/a', '/b', '/c', framework === 'simply' ? '/:x' : '/{x}']

  test('an open one is checked before the others are evaluated, after an edit to a schema that all use', () => {
    const { early, loaded, final } = afterEdit(files, ['id.ts', otherId], 'part7.ts')
    expect(loaded).toEqual(['id.ts', 'part7.ts'])
    expect(early.length).toBeGreaterThanOrEqual(4)
    expect(early).toEqual(final)
  })

  test('an edited one is checked from its file alone', () => {
    const { early, loaded, final } = afterEdit(files, ['part7.ts', controllerWithId(framework, 'part7', paths)])
    expect(loaded).toEqual(['part7.ts'])
    expect(early).toHaveLength(1)
    expect(early).toEqual(final)
  })

  test('those that are kept between edits give what a cold run gives', () => {
    const versions = Object.fromEntries(
      Object.entries(manyControllers(framework, 3)).map(([name, text]) => [name, [text]]),
    )
    versions['id.ts'].push(otherId)
    versions['part1.ts'].push(...[paths, ['/part2/a'], []].map((own) => controllerWithId(framework, 'part1', own)))
    fc.assert(liveEqualsCold(versions), { seed: 20261224, numRuns: 5 })
  })
})

test('a controller that was renamed waits for the whole composition, where it is no longer mounted', () => {
  const renamed = controllerWithId('nest', 'other', ['/a', '/b', '/c', '/{x}'])
  expect(afterEdit(manyControllers('nest', 9), ['part7.ts', renamed]).early).toBeUndefined()
})

test('after an edit of the file that holds its prefix, a controller waits for the whole composition', () => {
  const files = manyControllers('nest', 9)
  files['app.ts'] = files['app.ts'].replace(
    'NestFactory.create(Root)',
    `const app = await $&\napp.setGlobalPrefix('v1')`,
  )
  expect(afterEdit(files, ['app.ts', `// Typed.\n${files['app.ts']}`], 'part7.ts').early).toBeUndefined()
})
