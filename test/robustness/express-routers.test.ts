import fc from 'fast-check'
import { expect, test } from 'vitest'
import { countEarlyAnswers, liveEqualsCold } from '../support/live'
import { idSchema, UNKNOWN_VALUES } from '../support/templates'

const file = (imports, code) => `import routing from '@novice1/routing'
import { validatorTypebox } from '@novice1/validator-typebox'
import { reqValidator } from '@brauni/req-validator'
import express from 'express'
import { VALUE } from './config'
import { Id } from './id'
${imports.map((name) => `import ${name} from './${name}'`).join('\n')}
${code}`
const route = (path) => `.get({ path: '${path}', parameters: { params: Id } }, (request, response) => response.json(1))`

const VERSIONS = {
  'app.ts': [`'/v1'`, `'/:shop'`, 'VALUE'].flatMap((prefix) =>
    ['', '.setValidators(validatorTypebox({ parse: true }))'].map((setUp) =>
      file(
        ['area', 'adding'],
        `const root = routing()${setUp}.use(${prefix}, area)\nadding(root)\nexpress().use(root)`,
      ),
    ),
  ),
  'area.ts': [
    `express.Router().use('/a', leaf)`,
    `routing().setValidatorsIfNone(validatorTypebox()).use(['/a', '/:id'], leaf)`,
    `express.Router().use(reqValidator({ q: { location: 'query', type: 'string' } })).use(leaf).use(leaf)`,
  ].map((router) => file(['leaf'], `export default ${router}`)),
  'leaf.ts': [route('/:id'), route('/:key') + route('/new'), route('/{id}'), ''].map((routes) =>
    file([], `export default routing()${routes}`),
  ),
  'adding.ts': [route('/x/:id'), route('/x/{id}')].map((routes) => file([], `export default (app) => app${routes}`)),
  'config.ts': UNKNOWN_VALUES,
  'id.ts': [idSchema('id'), idSchema('key')],
}

test('routers that are kept between edits give what a cold run gives', () => {
  fc.assert(liveEqualsCold(VERSIONS), { seed: 20261224, numRuns: 20 })
})

test('an open file that is read alone shows what the whole application would', () => {
  expect(countEarlyAnswers(VERSIONS, 100)).toBeGreaterThan(10)
})
