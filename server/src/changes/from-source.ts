import { getOrCreate } from '../../../shared/collections'
import type { Application } from '../contract/application'
import { toJson } from '../contract/json'
import type { Registry } from '../contract/references'
import type { Route } from '../contract/route'
import * as wire from '../contract/wire'
import { referencesOf, securitySchemesIn } from '../emit/openapi'
import { markOf } from '../emit/standalone'
import { gapOf, Unknown, type Value } from '../evaluate/values'
import { fileOf, spanOf } from '../workspace/spans'
import type { App, Operation } from './contract'
import { OperationReader } from './from-route'
import { basePathOf } from './pairing'
import { alternativesIn, schemesOf } from './security'

/** Routes outlive most edits. One that had to look elsewhere for a reference is not kept. */
const keptOperations = new WeakMap<Route, Map<string, Operation>>()

/** In steps of one operation. With `isDocumented`, routes are taken as the application's own document shows them. */
export function* appOf(
  application: Application,
  identified: () => Registry,
  isDocumented: boolean,
): Generator<undefined, App> {
  const { name, node, routes, document } = application
  const resolve = referencesOf(application, identified)
  const placed = wire.withoutCollisions(
    (isDocumented ? routes.map(wire.asDocumented) : routes).flatMap(wire.operationsOfRoute),
    ({ template, route }) => [template, route.constraint, route.unknownPrefix && fileOf(route.node)].join(),
  )
  const operations: Operation[] = []
  for (const one of placed) {
    const kept = getOrCreate(keptOperations, one.route, () => new Map<string, Operation>())
    const key = `${one.method} ${one.template} ${isDocumented}`
    const elsewhere = (ref: string): Value => (keptOperations.delete(one.route), resolve(ref))
    operations.push(
      getOrCreate(kept, key, () => new OperationReader(one, elsewhere, isDocumented).read(document.schemeAliases)),
    )
    yield
  }
  const gap = document.security instanceof Unknown ? document.security : gapOf(document.security)
  return {
    name,
    span: spanOf(node),
    basePath: basePathOf(toJson(document.servers)),
    operations,
    security: { alternatives: alternativesIn(toJson(document.security)), unknown: gap && markOf([gap]) },
    schemes: schemesOf(securitySchemesIn(document.securitySchemes)),
  }
}
