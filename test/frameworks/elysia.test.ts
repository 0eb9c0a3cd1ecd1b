import { expect, test } from 'vitest'
import { fieldsOfSlot } from '../../server/src/contract/fields'
import { ELYSIA_APP } from '../fixtures/elysia'
import { analyze } from '../support/analyze'
import { differenceOf, fieldByOperation, NO_DIFFERENCE } from '../support/openapi-facts'
import { startForReal } from '../support/real'
import { elysia } from '../support/templates'

test("the routes and the document equal Elysia's own", async () => {
  const { request } = await startForReal(ELYSIA_APP)
  const project = analyze(ELYSIA_APP)
  const [theirs, ours] = [(await request('GET /openapi/json')).body, project.document()]
  expect(Object.keys(ours.paths).sort()).toEqual(Object.keys(theirs.paths).sort())
  expect(differenceOf(theirs, ours)).toEqual(NO_DIFFERENCE)
  for (const field of ['operationId', 'tags', 'summary', 'deprecated'])
    expect(fieldByOperation(ours, field)).toEqual(fieldByOperation(theirs, field))
  expect(ours.info).toMatchObject({ title: 'Pets', version: '2.0.0' })
  expect(project.findings()).toEqual([])
})

const query = (name, more = '') => `{ ${more}query: t.Object({ ${name}: t.String() }) }`
const route = (hooks = '{}') => `.get('/a', () => 'ok', ${hooks})`

// Elysia's own document is wrong for several of these, so requests decide.
test.each([
  ['a callback guard and its route', `.guard(${query('a')}, (inner) => inner${route(query('b'))})`],
  [
    'nested callback guards',
    `.guard(${query('a')}, (outer) => outer.guard(${query('c')}, (inner) => inner${route(query('b'))}))`,
  ],
  ['a chained guard', `.guard(${query('a')})${route()}`],
  ['a chained guard after the route', `${route(query('b'))}.guard(${query('a')})`],
  ['a chained guard and its route', `.guard(${query('a')})${route(query('b'))}`],
  ['the same, mounted', `.use(new Elysia().guard(${query('a')})${route(query('b'))})`],
  ['the same, in a group', `.group('', (inner) => inner.guard(${query('a')})${route(query('b'))})`],
  ["a parent's guard and a plugin's route", `.guard(${query('a')}).use(new Elysia()${route(query('b'))})`],
  ['two chained guards', `.guard(${query('a')}).guard(${query('b')})${route()}`],
  ['a standalone guard', `.guard(${query('a', "schema: 'standalone', ")})${route(query('b'))}`],
  ["a plugin's local guard", `.use(new Elysia().guard(${query('a')}))${route()}`],
  ['a scoped guard', `.use(new Elysia().guard(${query('a', "as: 'scoped', ")}))${route()}`],
  [
    'a scoped guard two levels down',
    `.use(new Elysia().use(new Elysia().guard(${query('a', "as: 'scoped', ")})))${route()}`,
  ],
  [
    'a global guard two levels down',
    `.use(new Elysia().use(new Elysia().guard(${query('a')}).as('global')))${route()}`,
  ],
  ["a function plugin's guard", `.use((own) => own.guard(${query('a')}))${route()}`],
  [
    'a macro with an argument',
    `.macro({ needs: (name) => ({ query: t.Object({ [name]: t.String() }) }) })${route(query('b', "needs: 'c', "))}`,
  ],
  ['a model in a guard', `.model('keyed', t.Object({ a: t.String() })).guard({ query: 'keyed' })${route()}`],
])('the query that is demanded under %s', async (_name, chain) => {
  const { request } = await startForReal(elysia(chain))
  const demanded = []
  for (const name of ['a', 'b', 'c']) {
    const others = ['a', 'b', 'c'].filter((other) => other !== name).map((other) => `${other}=1`)
    if ((await request(`GET /a?${others.join('&')}`)).status === 422) demanded.push(name)
  }
  const [ours] = analyze(elysia(chain)).analysis.index.applications()[0].routes
  expect((fieldsOfSlot(ours, 'query')?.list ?? []).map(({ name }) => name).sort()).toEqual(demanded)
})

test('prefixes are joined as Elysia joins them', async () => {
  const fixture = elysia(
    `.group('/a', (inner) => inner.get('b', 1)).use(new Elysia({ prefix: 'bare/' }).get('/x', 1)).group('/c', (inner) => inner.group('d', (deep) => deep.get('/e', 1))).all('/file.json', 1)`,
  )
  const { app } = await startForReal(fixture)
  expect(analyze(fixture).routes()).toEqual(app.routes.map(({ method, path }) => `${method} ${path}`))
})

test("another library's schemas are unknown, and their routes are listed", () => {
  const project = analyze(
    elysia(
      `.post('/a/:id', () => 1, { body: type({ name: 'string' }), params: type({}) })`,
      `import { type } from 'arktype'`,
    ),
  )
  expect(project.routes()).toEqual(['POST /a/{id}'])
  expect(new Set(project.findings().map(({ rule }) => rule))).toEqual(new Set(['not-evaluated']))
})
