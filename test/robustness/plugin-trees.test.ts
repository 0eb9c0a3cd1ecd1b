import fc from 'fast-check'
import { expect, test } from 'vitest'
import { afterEdit, countEarlyAnswers, liveEqualsCold } from '../support/live'
import { fastify, idSchema, manyPlugins, typebox, UNKNOWN_VALUES } from '../support/templates'

const plugin = (imports, body) =>
  typebox(
    `${imports.map((name) => `import ${name} from './${name}'\n`).join('')}export default async (app) => { ${body} }`,
  )
const SHARED = `app.addSchema(Type.Object({ id: Type.String() }, { $id: 'Shared' }));`
const HOOK = `app.addHook('onRoute', (route) => { route.schema = { ...route.schema, summary: 'hooked' } });`

/** What an outer plugin does before and after it registers the inner ones. */
const around = (registrations) =>
  ['', SHARED, HOOK].flatMap((before) => ['', SHARED].map((after) => `${before} ${registrations}; ${after}`))

const VERSIONS = {
  'app.ts': around(`app.register(area, { prefix: '/a' }).register(area, { prefix: '/:shop' })`).map((body) =>
    fastify(`import area from './area'\n${body}`),
  ),
  'area.ts': [
    ...around(`app.register(group, { prefix: '/g' }).register(other)`),
    `app.register(async (inner) => { inner.register(other); ${SHARED} app.get('/outer', () => 1) }).register(group)`,
  ].map((body) => plugin(['group', 'other'], body)),
  'group.ts': [...around('app.register(leaf)'), 'app.register(leaf).register(area)'].map((body) =>
    plugin(['leaf', 'area'], body),
  ),
  'leaf.ts': [`'/:id', { schema: { params: Type.Ref('Shared') } }`, `'/{id}'`, `'/other'`].map((args) =>
    plugin([], `app.get(${args}, () => 1)`),
  ),
  'other.ts': [`'/other'`, `'/more', { schema: { response: { 200: Type.Ref('Shared') } } }`].map((args) =>
    plugin([], `app.get(${args}, () => 1)`),
  ),
}

test('plugin trees that are kept between edits give what a cold run gives', () => {
  fc.assert(liveEqualsCold(VERSIONS), { seed: 20261221, numRuns: 40 })
})

test('an open file that is read alone shows what the whole application would', () => {
  expect(countEarlyAnswers(VERSIONS, 100)).toBeGreaterThan(10)
})

test('a root that is evaluated again passes on each change of its set-up', () => {
  const setUps = [
    '',
    ...['', `hiddenTag: 'pets'`, `transform: ({ url }) => ({ url, schema: { summary: 'changed' } })`].map(
      (options) => `app.register(swagger, { ${options} })`,
    ),
    'app.setValidatorCompiler(TypeBoxValidatorCompiler)',
    'app.setValidatorCompiler(() => () => true)',
    'app.register(other)',
    'app.addSchema(Shared)',
    'if (process.env.SHARE) app.addSchema(Shared)',
  ]
  const imports = `import swagger from '@fastify/swagger'\nimport { TypeBoxValidatorCompiler } from '@fastify/type-provider-typebox'
import other from 'other'`
  const versions = {
    'app.ts': [
      fastify(
        `import leaf from './leaf'\nimport { options, setUp } from './set-up'\nsetUp(app)\napp.register(leaf, { prefix: '/pets' })`,
        'options',
      ),
    ],
    'set-up.ts': ['{}', '{ ignoreTrailingSlash: true }', '{ ajv: { customOptions: { strict: false } } }'].flatMap(
      (options) =>
        setUps.map(
          (setUp) =>
            `${imports}\nimport { Shared } from './shared'\nexport const options = ${options}\nexport const setUp = (app) => { ${setUp} }`,
        ),
    ),
    'shared.ts': [typebox(`export const Shared = Type.Object({}, { $id: 'Shared' })`)],
    'leaf.ts': [
      plugin([], `app.post('/', { schema: { tags: ['pets'], body: Type.Ref('Shared', { colour: 1 }) } }, () => 1)`),
    ],
  }
  fc.assert(liveEqualsCold(versions), { seed: 20261221, numRuns: 20 })
})

test('routes under an unknown prefix or condition of the root follow its edits, and still meet their rivals', () => {
  const registrations = `app.register(leaf, { prefix: VALUE }).register(other, { prefix: VALUE })`
  const versions = {
    'app.ts': [registrations, `if (VALUE) app.register(leaf).register(other)`].map((code) =>
      fastify(`import { VALUE } from './config'\nimport leaf from './leaf'\nimport other from './other'\n${code}`),
    ),
    'config.ts': UNKNOWN_VALUES,
    'leaf.ts': [`'/other'`, `'/leaf'`].map((path) => plugin([], `app.get(${path}, () => 1)`)),
    'other.ts': [plugin([], `app.get('/other', () => 1)`)],
  }
  fc.assert(liveEqualsCold(versions), { seed: 20261221, numRuns: 20 })
})

test('after an edit to a schema that every route uses, an open file is checked before the others are evaluated', () => {
  const { early, loaded, final } = afterEdit(manyPlugins(20), ['id.ts', idSchema('key')], 'part7.ts')
  expect(loaded).toEqual(['id.ts', 'part7-params.ts'])
  expect(early.map(({ rule }) => rule)).toContain('path-param-missing')
  expect(early).toEqual(final)
})
