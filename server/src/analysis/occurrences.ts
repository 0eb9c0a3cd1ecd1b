import { ts } from 'ts-morph'
import type { Composition } from '../composition/composer'
import { routesOfAll } from '../contract/application'
import type { ResolvedCall } from '../contract/calls'
import { fieldsOfSlot } from '../contract/fields'
import { splitRef } from '../contract/references'
import type { Route } from '../contract/route'
import { allSchemasIn, definitionOf } from '../contract/schema'
import { isPlainObject, keysOf } from '../evaluate/values'
import { keyOrigin, valueOrigin } from '../evaluate/values/provenance'
import { cachedByIdentity } from '../incremental/cached'
import { BuilderCall } from '../libraries/typebox/line'
import { placeOfParameter } from '../rules/engine/places'
import { nodeAt, type Span, spanKey, spanOf } from '../workspace/spans'
import { covers, schemasOf } from './symbols'
import type { WorkspaceIndex } from './workspace-index'

/** What else stands for the same thing as a name that TypeScript does not follow. */

/** A place that defines or uses a name which TypeScript does not follow. */
export interface Occurrence {
  name: string
  span: Span
  isDefinition: boolean
}

/** Every `$id`, model name and reference to one. */
export const idOccurrences = cachedByIdentity(({ applications, survey }: Composition): Occurrence[] => {
  const routes = routesOfAll(applications)
  const registrations = [...new Set(routes.map(({ registry }) => registry))].flatMap(({ entries }) => [
    ...entries.values(),
  ])
  const built = survey.runs.flatMap(({ facts }) =>
    facts.flatMap((fact) => (fact instanceof BuilderCall && isPlainObject(fact.result) ? [fact.result] : [])),
  )
  const found: Occurrence[] = []
  const add = (name: string, node: ts.Node | undefined, isDefinition: boolean): void => {
    if (node && (ts.isStringLiteralLike(node) || (isDefinition && ts.isIdentifier(node) && node.text === name)))
      found.push({ name, span: spanOf(node), isDefinition })
  }
  for (const { id, node, schema } of registrations) if (valueOrigin(schema, '$id') === undefined) add(id, node, true)
  for (const schema of new Set([
    ...built,
    ...routes.flatMap(schemasOf),
    ...registrations.flatMap(({ schema: own }) => allSchemasIn(own)),
  ])) {
    const { $id, $ref, $defs } = schema
    if (typeof $id === 'string') add($id, valueOrigin(schema, '$id'), true)
    for (const name of isPlainObject($defs) ? keysOf($defs) : []) add(name, keyOrigin($defs, name), true)
    const origin = typeof $ref === 'string' ? definitionOf(schema) : undefined
    if (origin)
      add(
        splitRef($ref as string).name,
        valueOrigin(schema, '$ref') ??
          (ts.isCallExpression(origin) ? origin.arguments.findLast(ts.isStringLiteralLike) : origin),
        false,
      )
  }
  return found
})

/** The path parameters of a route, with the keys that declare them. */
function parameterOccurrences(route: Route): Occurrence[] {
  const fields = fieldsOfSlot(route, 'path')?.list ?? []
  return route.path.parameters.flatMap(({ name }) => {
    const { span, isExact } = placeOfParameter(route, name)
    const key = fields.find((field) => field.name === name)?.node
    return isExact && key
      ? [
          { name, span, isDefinition: false },
          { name, span: spanOf(key), isDefinition: true },
        ]
      : []
  })
}

/** The route or rule that a call at this place reaches, or that stands here, with all that leads to it. */
function callOccurrences(calls: ResolvedCall[], at: { file: string; offset: number }): Occurrence[] {
  const placesOf = ({ targets, alsoNamedAt = [] }: ResolvedCall): ts.Node[] => [
    ...targets.map(({ node }) => node),
    ...alsoNamedAt,
  ]
  const here = calls.filter((call) => [call.node, ...placesOf(call)].some((node) => covers(spanOf(node), at)))
  const places = new Set(here.flatMap(placesOf))
  const definitions = new Set(here.flatMap(({ targets }) => targets.map(({ node }) => node)))
  const callers = calls.filter((call) => placesOf(call).some((node) => places.has(node))).map(({ node }) => node)
  return [...places, ...callers].map((node) => ({ name: '', span: spanOf(node), isDefinition: definitions.has(node) }))
}

/** The occurrences of the id, path parameter or call target at a place, that one included. */
export function occurrencesAt(source: ts.SourceFile, offset: number, index: WorkspaceIndex): Occurrence[] {
  const node = nodeAt(source, offset)
  const isKey = ts.isPropertyAssignment(node.parent ?? node) && (node.parent as ts.PropertyAssignment).name === node
  const at = { file: source.fileName, offset }
  const isText = ts.isStringLiteralLike(node) || isKey || ts.isTemplateLiteralToken(node)
  const composed = index.composition()
  const groups = !isText
    ? []
    : [idOccurrences(composed), ...composed.applications.flatMap(({ routes }) => routes.map(parameterOccurrences))]
  const related = groups.flatMap((group) => {
    const here = group.find(({ span }) => covers(span, at))
    return here ? group.filter(({ name }) => name === here.name) : []
  })
  const found = related.length > 0 ? related : callOccurrences(index.callers.calls(), at)
  return [...new Map(found.map((occurrence) => [spanKey(occurrence.span), occurrence])).values()]
}
