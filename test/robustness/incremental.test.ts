import { existsSync, renameSync, rmSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { Module } from '../../server/src/evaluate/modules/module'
import { RuleRunner } from '../../server/src/rules/engine/runner'
import { analyze, analyzeFolder } from '../support/analyze'
import { stateOf } from '../support/live'
import { writeFiles, writeProject } from '../support/project'
import { fastify, typebox } from '../support/templates'

const plugin = (body) =>
  typebox(
    `import { Params, Pet } from './schemas'\nimport type { Row } from './types'\nexport default async (app) => { ${body} }`,
  )
const controller = (
  path,
) => `import { Controller, Get } from '@nestjs/common'\nimport { Validate } from 'nestjs-typebox'\nimport { Pet } from './schemas'
@Controller('${path}') export class Pets { @Get(':id') @Validate({ request: [{ type: 'param', name: 'id' }], response: Pet }) show(id: string) { return { name: 1 } } }`

/** The versions that each file can have. */
const VERSIONS = {
  'app.ts': ['/v1', '/:shop'].flatMap((prefix) =>
    ['', `app.addSchema(Type.Null({ $id: 'Shared' }))`].map((more) =>
      fastify(
        `import one from './one'\nimport two from './two'\n${more}\napp.register(one, { prefix: '${prefix}' }).register(two)`,
      ),
    ),
  ),
  'one.ts': [
    plugin(`app.get('/:id', { schema: { params: Params, response: { 200: Pet } } }, () => ({ name: 1 }))`),
    plugin(`app.post<{ Body: Row }>('/a', { schema: { body: Pet } }, () => 1)`),
    plugin(`app.post('/a', { schema: { body: Type.Ref('Shared') } }, () => 1); app.get(`),
  ],
  'two.ts': [
    plugin(`app.get('/v1/:key', () => 1)`),
    plugin(`app.addHook('onRoute', (route) => { route.schema = { body: Pet } }); app.put('/b', () => 1)`),
  ],
  'schemas.ts': [
    typebox(`export * from './base'\nexport const Params = Type.Object({ id: Type.String() })`),
    typebox(
      `import { Pet as Base } from './base'\nexport const Pet = Type.Partial(Base), Params = Type.Object({ key: Type.String({ format: 'slug' }) })`,
    ),
  ],
  'base.ts': [
    typebox(
      `import type { Row } from './types'\n/** @schemaFor {@link Row} */\nexport const Pet = Type.Object({ name: Type.String() })`,
    ),
    typebox(
      `import { Params } from './schemas'\n// typebox-contracts-ignore invalid-default\nexport const Pet = Type.Object({ name: Type.Number({ default: 'x' }), later: Params })`,
    ),
  ],
  'types.ts': [
    'export interface Row { name: string }',
    'export type Row = { name: number }',
    `FormatRegistry.Set('slug', () => true)`,
  ],
  'nest.ts': [controller('a'), controller('b')],
  'elysia.ts': ['/a', '/:b'].map(
    (prefix) =>
      `import { Elysia } from 'elysia'\nimport { Params } from './schemas'\nnew Elysia({ prefix: '${prefix}' }).guard({ params: Params }).get('/:id', 1)`,
  ),
  'typebox-contracts.json': [
    '{ "rules": { "type-drift": "error" }, "formats": ["slug"] }',
    '{ "exclude": ["two.ts"] }',
    '{',
  ],
  '.gitignore': ['nest.ts', ''],
}

const file = fc.constantFrom(...Object.keys(VERSIONS))
const step = fc.tuple(
  fc.constantFrom('type', 'type', 'close', 'save', 'save', 'delete', 'rename'),
  file,
  fc.nat(),
  file,
)

test('after any edits, creations, renames and deletions, the live result equals a cold one', () => {
  const property = fc.property(fc.array(step, { minLength: 5, maxLength: 15 }), (steps) => {
    const root = writeProject(
      Object.fromEntries(
        Object.entries(VERSIONS)
          .slice(0, -2)
          .map(([name, [first]]) => [name, first]),
      ),
    )
    const live = analyzeFolder(root, false)
    const unsaved = new Map()
    stateOf(live)
    for (const [kind, name, choice, other] of steps) {
      const text = VERSIONS[name][choice % VERSIONS[name].length]
      if (kind === 'type' || kind === 'close')
        live.edit(name, unsaved.set(name, kind === 'type' ? text : undefined).get(name))
      else {
        if (kind === 'save') writeFiles(root, { [name]: text })
        else if (kind === 'delete') rmSync(`${root}/${name}`, { force: true })
        else if (existsSync(`${root}/${name}`)) renameSync(`${root}/${name}`, `${root}/${other}`)
        live.analysis.workspace.files.refresh([`${root}/${name}`, `${root}/${other}`])
      }
      const cold = analyzeFolder(root, false)
      for (const [open, content] of unsaved) cold.edit(open, content)
      expect(stateOf(live)).toEqual(stateOf(cold))
    }
  })
  fc.assert(property, { seed: 20261220, numRuns: 150 })
})

const PARTS = Array.from({ length: 20 }, (_unused, index) => `part${index}`)
const forEachPart = (line) => PARTS.map((name) => `import ${name} from './${name}'\n${line(name)}`).join('\n')
const fastifyPart = (path) =>
  `import { Id } from './id'\nexport default async (app) => app.get('${path}', { schema: { params: Id } }, () => 1)`

/** A root that reads a part as it loads is evaluated again with it. */
const LAYOUTS = {
  'Fastify plugins inside others': {
    root: fastify(
      forEachPart((name) => `app.register(async (inner) => inner.register(${name}), { prefix: '/${name}' })`),
    ),
    part: fastifyPart,
    alsoLoaded: [],
  },
  'Fastify plugins on the root': {
    root: fastify(
      `import swagger from '@fastify/swagger'\nimport other from 'other'\napp.register(swagger, { openapi: {} }).register(other)
${forEachPart((name) => `app.register(${name}, { prefix: '/${name}' })`)}`,
      '{ ignoreTrailingSlash: true }',
    ),
    part: fastifyPart,
    alsoLoaded: ['app'],
  },
  'Elysia plugins': {
    root: `import { Elysia } from 'elysia'\nimport other from 'other'\nconst app = new Elysia({ name: 'root' }).use(other())
${forEachPart((name) => `app.group('/${name}', (group) => group.use(${name}))`)}`,
    part: (path) =>
      `import { Elysia } from 'elysia'\nimport { Id } from './id'\nexport default new Elysia().get('${path}', 1, { params: Id })`,
    alsoLoaded: ['app'],
  },
}

test.each(Object.keys(LAYOUTS))('an edit to one route of %s leaves the other files and routes alone', (layout) => {
  const { root, part, alsoLoaded } = LAYOUTS[layout]
  const project = analyze({
    'app.ts': root,
    'id.ts': typebox('export const Id = Type.Object({ id: Type.String() })'),
    ...Object.fromEntries(PARTS.map((name) => [`${name}.ts`, part('/:id')])),
  })
  const [loads, checks] = [vi.spyOn(Module.prototype, 'load'), vi.spyOn(RuleRunner.prototype, 'checkRoute')]
  expect([project.findings().length, checks.mock.calls.length]).toEqual([0, 20])
  const property = fc.property(fc.constantFrom(...PARTS), fc.uuid(), (name, segment) => {
    vi.clearAllMocks()
    project.edit(`${name}.ts`, part(`/${segment}/:id`))
    project.findings()
    expect(loads.mock.contexts.map((module) => module.file).sort()).toEqual(
      [...alsoLoaded, name].map((file) => `${project.root}/${file}.ts`),
    )
    expect(checks.mock.calls.map(([route]) => route.path.text)).toEqual([`/${name}/${segment}/:id`])
  })
  fc.assert(property, { seed: 20261220, numRuns: 30 })
  vi.restoreAllMocks()
})
