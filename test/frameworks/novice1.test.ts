import { expect, test } from 'vitest'
import { noviceApp } from '../fixtures/novice1'
import { analyze } from '../support/analyze'
import { startForReal } from '../support/real'
import { novice } from '../support/templates'

const VALIDATED = `import { validatorTypebox } from '@novice1/validator-typebox'\nrouter.setValidatorsIfNone(validatorTypebox({}, undefined, 'schema'))`

test('the routes are those that the real router lists and serves', async () => {
  const { exported, request } = await startForReal(noviceApp())
  const { routes } = analyze(noviceApp()).analysis.index.applications()[0]
  const listed = exported.router
    .getMeta()
    .map(({ path, methods, name }) => [
      Object.keys(methods).join().toUpperCase(),
      `/api${path}`.replace(/\/$/, ''),
      name || undefined,
    ])
  expect(routes.map(({ method, path, operation }) => [method, path.text, operation.summary])).toEqual(listed)
  for (const { method, path } of routes)
    expect((await request(`${method} ${path.text.replace(/:id\??/, '1')}`)).status).toBe(200)
})

test("a parent's validator reaches the routers that it mounts", () => {
  const project = analyze(noviceApp(VALIDATED))
  const { paths } = project.document()
  expect(paths['/api/v1/pets/{id}'].get.parameters.map((parameter) => `${parameter.in} ${parameter.name}`)).toEqual([
    'path id',
    'cookie session',
  ])
  expect(paths['/api/v1/pets/{id}'].get.responses[200].description).toBe('The pet')
  expect(paths['/api/v1/pets'].post).toMatchObject({
    operationId: 'upload',
    requestBody: { content: { 'multipart/form-data': {} } },
  })
  expect(project.findings()).toEqual([])
})

test.each([
  ['plain', `{ body: { type: 'object', properties: { a: { type: 'string' } } } }`],
  ['wrapped', `{ type: 'object', properties: { body: { type: 'object', properties: { a: { type: 'string' } } } } }`],
  ['bare', `{ body: { a: { type: 'string' } } }`],
])('the JSON validator reads the %s form', (_form, parameters) => {
  const { paths } = analyze(
    novice(`router.post({ path: '/a', parameters: ${parameters} }, () => {})`, 'validatorJson()'),
  ).document()
  expect(paths['/a'].post.requestBody.content['application/json'].schema).toEqual({
    type: 'object',
    properties: { a: { type: 'string' } },
  })
})

test("a route's own options replace the validator's", () => {
  const route = (path, more) =>
    `router.get({ path: '${path}', parameters: { query: Type.Object({ n: Type.Number() }), ${more} } }, () => {})`
  const project = analyze(
    novice(`${route('/a', '')}\n${route('/b', 'validatorJsonOptions: { coerceTypes: true }')}`, 'validatorJson()'),
  )
  expect(project.findings().map(({ rule }) => rule)).toEqual(['unparsable-parameter'])
})

test('an Express application without any contract is left alone', () => {
  expect(analyze(`import express from 'express'\nexpress().get('/a', () => {}).get('/a', () => {})`).routes()).toEqual(
    [],
  )
})
