import { expect, test } from 'vitest'
import { KONTRACT_DECORATORS, kontractBuilders } from '../fixtures/kontract'
import { analyze } from '../support/analyze'
import { fieldByOperation } from '../support/openapi-facts'

// kontract is not on npm, so these expectations come from its documentation.

test('decorated controllers', () => {
  const project = analyze(KONTRACT_DECORATORS)
  const document = project.document()
  expect(fieldByOperation(document, 'operationId')).toEqual({
    'GET /api/categories': 'listCategories',
    'POST /api/categories': 'createCategory',
    'GET /api/categories/{id}': 'getCategory',
    'PUT /api/categories/{id}': 'updateCategory',
    'DELETE /api/categories/{id}': 'deleteCategory',
    'POST /api/categories/{id}/cover': 'uploadCover',
  })
  expect(document).toMatchObject({
    info: { title: 'Shop', version: '2.0.0' },
    servers: [{ url: '/shop' }],
    tags: [{ name: 'Categories', description: 'Shelves' }],
  })
  expect(document.components.securitySchemes).toEqual({ Session: { type: 'http', scheme: 'bearer' } })
  expect(document.paths['/api/categories'].post).toMatchObject({
    security: [{ Session: [] }],
    responses: { 201: {}, 401: { description: 'Unauthorized' } },
  })
  expect(document.paths['/api/categories/{id}'].get.responses[404]).toEqual({ description: 'Not Found' })
  expect(document.paths['/api/categories/{id}/cover'].post).toMatchObject({
    summary: 'Replaces the picture.',
    requestBody: {
      content: {
        'multipart/form-data': { schema: { properties: { cover: { type: 'array', items: { format: 'binary' } } } } },
      },
    },
  })
  expect(project.findings()).toEqual([])
})

test.each([
  ['adonis', `import router from '@adonisjs/core/services/router'\nregisterController(router, pots)`, ''],
  ['hono', `import { Hono } from 'hono'\nregisterController(new Hono(), pots)`, ''],
  ['koa', '', ''],
  [
    'fastify',
    `import Fastify from 'fastify'\nFastify().register(async (inner) => registerController(inner, pots), { prefix: '/v1' })`,
    '/v1',
  ],
  [
    'express',
    `import express from 'express'\nconst router = express.Router()\nregisterController(router, pots)\nexpress().use('/v1', router)`,
    '/v1',
  ],
])('the builders of the %s adapter', (adapter, mount, prefix) => {
  const project = analyze(kontractBuilders(adapter, mount))
  expect(fieldByOperation(project.document(), 'operationId')).toEqual({
    [`GET ${prefix}/pots/`]: 'listPots',
    [`POST ${prefix}/pots/new`]: 'addPot',
    [`DELETE ${prefix}/pots/{id}`]: 'dropPot',
    [`PATCH ${prefix}/pots/{id}/water`]: 'waterPot',
  })
  expect(project.routes()).toHaveLength(4)
  expect(Object.keys(project.document().components.securitySchemes)).toEqual(['BearerAuth'])
  expect(project.findings()).toEqual([])
})
