import { expect, test } from 'vitest'
import { NEST_APP } from '../fixtures/nest'
import { analyze } from '../support/analyze'
import { differenceOf, fieldByOperation, NO_DIFFERENCE } from '../support/openapi-facts'
import { startForReal } from '../support/real'

test("the routes and the document equal Nest's own", async () => {
  const { app, exported, request } = await startForReal(NEST_APP)
  const project = analyze(NEST_APP)
  const [theirs, ours] = [exported.documentOf(app), project.document()]
  expect(Object.keys(ours.paths).sort()).toEqual(Object.keys(theirs.paths).sort())
  expect(differenceOf(theirs, ours)).toEqual(NO_DIFFERENCE)
  for (const field of ['operationId', 'tags', 'summary', 'security'])
    expect(fieldByOperation(ours, field)).toEqual(fieldByOperation(theirs, field))
  expect(ours.components.securitySchemes).toEqual(theirs.components.securitySchemes)
  expect(project.findings().filter(({ severity }) => severity !== 'hint')).toEqual([])

  // Nest's document says 200 for a POST that it answers with 201.
  const statuses = (document) => Object.keys(document.paths['/api/v1/shop/pets'].post.responses)
  expect([statuses(theirs), statuses(ours)]).toEqual([['200'], ['201']])
  expect((await request('POST /api/v1/shop/pets', { kind: 'cat' })).status).toBe(201)
})

test('without a bootstrap, the controllers of a package are one application', () => {
  const { routes } = analyze(`import * as common from '@nestjs/common'\nimport { Get as Read } from '@nestjs/common'
@common.Controller('a') class A { @Read(':id') show() {} }
const Get = (path) => () => {}
@common.Controller('b') class B { @Get('not-a-route') show() {} }`)
  expect(routes()).toEqual(['GET /a/{id}'])
})
