import 'reflect-metadata'
import { stripSOCExtensions } from '@simply-openapi/controllers'
import { expect, test } from 'vitest'
import { SIMPLY_OPENAPI_APP } from '../fixtures/simply-openapi'
import { analyze } from '../support/analyze'
import { differenceOf, fieldByOperation, NO_DIFFERENCE } from '../support/openapi-facts'
import { startForReal } from '../support/real'

test("the routes and the document equal simply-openapi's own", async () => {
  const { exported, request } = await startForReal(SIMPLY_OPENAPI_APP)
  const project = analyze(SIMPLY_OPENAPI_APP)
  const [theirs, ours] = [stripSOCExtensions(exported.document), project.document()]
  expect(Object.keys(ours.paths).sort()).toEqual(Object.keys(theirs.paths).sort())
  expect(differenceOf(theirs, ours)).toEqual(NO_DIFFERENCE)
  for (const field of ['operationId', 'tags', 'summary', 'security'])
    expect(fieldByOperation(ours, field)).toEqual(fieldByOperation(theirs, field))
  expect([ours.info, ours.components.securitySchemes]).toEqual([theirs.info, theirs.components.securitySchemes])
  expect((await request('GET /shops/1/pets')).status).toBe(200)
  expect(project.findings()).toEqual([])
})
