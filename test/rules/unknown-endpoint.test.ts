import { withClient, withPages } from '../fixtures/callers'
import { answers, ruleTests } from '../support/rule-tester'

const { speaks, silent } = ruleTests('unknown-endpoint')

speaks(
  'a misspelt path in fetch',
  withClient('export const drop = (id) => fetch(«warning|`/api/pest/${id}`», { method: "DELETE" })'),
  {
    says: 'There is `DELETE /api/pets/{id}`.',
    proof: answers('DELETE /api/pest/1', { status: 404 }),
    fixes: { 'Change to `pets`': '`/api/pets/${id}`' },
  },
)
speaks(
  'a wrong method under a base of axios',
  withClient(`import axios from 'axios'
const api = axios.create({ baseURL: '/api' })
export const save = () => api.put(«warning|'/pets'», {})
export const drop = (id) => api.delete('/pets/' + id)`),
  { says: 'There is `GET /api/pets` and `POST /api/pets`.' },
)
speaks(
  'entries of call tables, and not their uses',
  withClient(`import { Ajax } from '@lx-frontend/ajax'
export const ajax = new Ajax({ baseUrl: '/api', rest: { pets: { list: ['get', '/pets'], old: ['get', «warning|'/animals'»], far: ['get', '/animals', { baseUrl: 'https://example.com/api' }] } } })
ajax.extendRest({ toys: { list: ['get', «warning|'/toys'»] } })
export const use = () => ajax.$rest.pets.old()`),
)
speaks(
  'a URL on a configured server',
  `${withClient(`fetch(«warning|'https://pets.example.com/api/toys'»)`)}
// @file typebox-contracts.json
{ "openapi": { "servers": [{ "url": "https://pets.example.com" }] } }`,
)
speaks(
  'a navigation without a rule',
  withPages(
    `export const go = () => validator.validate('home', «warning|'cart'», {})\nvalidator.validate('pet/detail', 'cart', {})`,
  ),
)

silent(
  'outside services and unknown bases',
  withClient(`import axios from 'axios'
fetch('https://example.com/api/toys'); fetch('/assets/logo.svg'); fetch(process.env.API + '/api/toys'); fetch(\`/api/toys\${location.search}\`); fetch('/api/pets?kind=cat')
axios.create({ baseURL: process.env.API }).get('/api/toys')
export const own = (fetch) => fetch('/api/toys')`),
)
silent(
  'a workspace with an unknown prefix',
  `${withClient(`fetch('/api/toys')`)}
// @file plugin.ts
export const routes = async (fastify) => fastify.get('/toys', () => 1)`,
)
silent('HEAD to a GET route', withClient(`fetch('/api/pets?kind=cat', { method: 'HEAD' })`), {
  proof: answers('HEAD /api/pets?kind=cat', { status: 200 }),
})
silent(
  'several segments for a repeated parameter',
  `import routing from '@novice1/routing'\nimport express from 'express'
const router = routing()
router.get({ path: '/api/files/:path+' }, (req, res) => res.send('file'))
export const app = express().use(router)
// @file client.ts
fetch('/api/files/a/b')`,
  { proof: answers('GET /api/files/a/b', { status: 200, body: 'file' }) },
)
