import { expect, test } from 'vitest'
import { occurrencesAt } from '../../server/src/analysis/occurrences'
import { withClient, withPages } from '../fixtures/callers'
import { analyze } from '../support/analyze'
import { runForReal } from '../support/real'
import { answers, ruleTests } from '../support/rule-tester'
import { fastify } from '../support/templates'

const { speaks, silent } = ruleTests('call-mismatch')
const TABLE = `import { Ajax } from 'lc-universe-ajax'\nnew Ajax({ rest: { pets: { add: ['post', '/api/pets'], list: ['get', '/api/pets'] } } })`

speaks(
  'a missing key in the body of fetch',
  withClient(
    `export const add = (nick: string) => fetch('/api/pets', { method: 'POST', body: JSON.stringify(«warning|{ nick }») })`,
  ),
  {
    says: '`POST /api/pets` will refuse this body: `name` is required.',
    proof: answers('POST /api/pets', { send: { nick: 'Rex' }, status: 400 }),
  },
)
speaks(
  'a wrong kind and a broken constraint in axios',
  withClient(`import axios from 'axios'
export const add = (name: string) => axios.post('/api/pets', { name, «warning|tags»: ['a'] })
export const list = () => axios({ url: '/api/pets', params: «warning|{ kind: 'cat', limit: 99 }» })`),
  { proof: answers('GET /api/pets?kind=cat&limit=99', { status: 400 }) },
)
speaks(
  'a body for a static route, which wins over a parameter',
  `${fastify(`app.post('/pets/:id', { schema: { body: Type.Object({ nick: Type.String() }) } }, () => 1)
app.post('/pets/new', { schema: { body: Type.Object({ name: Type.String() }) } }, () => 1)`)}
// @file client.ts
export const add = () => fetch('/pets/new', { method: 'POST', body: JSON.stringify(«warning|{ nick: 'Rex' }») })`,
  { says: '`name` is required.', proof: answers('POST /pets/new', { send: { nick: 'Rex' }, status: 400 }) },
)
speaks(
  "the data of a table's call",
  withClient(
    `${TABLE}\nexport default { methods: { add() { this.$rest.pets.add(«warning|{ name: 'x' }»); this.$rest.pets.list({ kind: 'cat' }) } } }`,
  ),
)

silent(
  'unknown data, and data that the server converts',
  withClient(`import axios from 'axios'
export const add = (pet, more) => [axios.post('/api/pets', pet), axios.post('/api/pets', { ...more }), axios.post('/api/pets', { name: 12 })]`),
  {
    proof: answers('POST /api/pets', { send: { name: 12 }, status: 200 }),
  },
)

test('the navigation validator and our rule agree', () => {
  const cases = [
    ...[
      { id: '1' },
      { id: 'x' },
      { id: 1 },
      {},
      { id: '1', isNew: 'True' },
      { id: '1', isNew: 'no' },
      { id: '1', more: 1 },
    ].map((query) => ['pet/list', query]),
    ...[{ tab: 'a', from: 'home' }, { tab: 'c', from: 'home' }, { tab: 'a', from: 'x' }, { from: 'home' }].map(
      (query) => ['home', query],
    ),
  ]
  const { validator } = runForReal(withPages(''))
  const theirs = cases.map(([from, query]) => validator.validate(from, 'pet/detail', query) === null)
  const ours = cases.map(
    ([from, query]) =>
      analyze(
        withPages(`export const go = () => validator.validate('${from}', 'pet/detail', ${JSON.stringify(query)})`),
      ).findings().length === 0,
  )
  expect(ours).toEqual(theirs)
  expect(new Set(theirs).size).toBe(2)
})

function linksAt(fixture, file, excerpt) {
  const { analysis, root } = analyze(fixture)
  const source = analysis.workspace.syntaxTree(`${root}/${file}`)
  const textOf = ({ file: path, start, end }) => analysis.workspace.files.text(path).slice(start, end)
  return occurrencesAt(source, source.text.indexOf(excerpt) + 1, analysis.index).map(
    ({ span, isDefinition }) => `${isDefinition ? 'target' : 'use'} ${textOf(span)}`,
  )
}

test('a call leads to its route, and a route to its callers', () => {
  const fixture = withClient(
    `${TABLE}\nexport const a = (self) => [self.$rest.pets.add({ name: 'Rex' }), fetch("/api/pets", { method: 'post' })]`,
  )
  const links = ["target '/api/pets'", "use '/api/pets'", 'use add', 'use "/api/pets"']
  expect(linksAt(fixture, 'web/client.ts', 'add({')).toEqual(links)
  expect(linksAt(fixture, 'app.ts', "'/api/pets', { schema: { body")).toEqual(links)
})

test('references list every way into a page', () => {
  const fixture = withPages(`export const go = () => validator.validate('pet/list', "pet/detail", { id: '1' })`)
  expect(linksAt(fixture, 'app.ts', "'pet/detail': {")).toEqual([
    "target 'pet/list'",
    "use 'pet/detail'",
    'use home',
    'use "pet/detail"',
  ])
})
