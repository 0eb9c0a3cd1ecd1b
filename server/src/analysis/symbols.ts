import { ts } from 'ts-morph'
import { getOrCreate, groupBy } from '../../../shared/collections'
import type { Composition } from '../composition/composer'
import { routesOfAll } from '../contract/application'
import { isSchemaValue } from '../contract/named-schemas'
import { splitRef } from '../contract/references'
import type { Route } from '../contract/route'
import { allSchemasIn, type Schema } from '../contract/schema'
import { isPlainObject, type Value } from '../evaluate/values'
import { provenanceOf } from '../evaluate/values/provenance'
import { cachedByIdentity } from '../incremental/cached'
import { DERIVING } from '../libraries/typebox/signatures'
import { Names } from '../types/names'
import { fileOf, nodeAt, type Span } from '../workspace/spans'
import type { WorkspaceIndex } from './workspace-index'

/** The routes and schemas that stand at a place in a file. */

export interface AppRoute {
  app: string
  route: Route
}

const routesByFile = cachedByIdentity(({ applications }: Composition) =>
  groupBy(
    applications.flatMap(({ name, routes }) => routes.map((route): AppRoute => ({ app: name, route }))),
    ({ route }) => fileOf(route.anchor),
  ),
)

export function routesIn(file: string, index: WorkspaceIndex): AppRoute[] {
  return routesByFile(index.composition()).get(file) ?? []
}

export function covers({ file, start, end }: Span, at: { file: string; offset: number }): boolean {
  return file === at.file && start <= at.offset && at.offset <= end
}

export const schemasOf = cachedByIdentity(({ inputs, responses }: Route) =>
  [...inputs, ...responses].flatMap(({ schema }) => allSchemasIn(schema)),
)

const variablesOf = cachedByIdentity((route: Route): Set<ts.Node> => {
  const referenced = schemasOf(route).flatMap(({ $ref }) =>
    typeof $ref === 'string' ? allSchemasIn(route.registry.entries.get(splitRef($ref).name)?.schema) : [],
  )
  const reached = new Set<Value>([...schemasOf(route), ...referenced])
  for (const part of reached) for (const source of ingredientsOf(part)) reached.add(source)
  return new Set([...reached].flatMap((part) => variableOf(part)?.name ?? []))
})

/** What a schema or its map of properties was copied, merged or picked from. */
function ingredientsOf(part: Value): Value[] {
  const { sources = [], builder } = provenanceOf(part) ?? {}
  const merged = builder && DERIVING.has(builder.name) ? builder.args.flat() : []
  return [...sources, ...merged, isPlainObject(part) && part.properties].filter(isPlainObject)
}

/** A map of properties, as in `...Base.properties`, belongs to the variable around it. */
function variableOf(part: Value): ts.VariableDeclaration | undefined {
  const provenance = provenanceOf(part)
  return provenance && (provenance.declaration ?? ts.findAncestor(provenance.node, ts.isVariableDeclaration))
}

const routesByVariable = cachedByIdentity(({ applications }: Composition) => {
  const users = new Map<ts.Node, Route[]>()
  for (const route of routesOfAll(applications))
    for (const name of variablesOf(route)) getOrCreate(users, name, (): Route[] => []).push(route)
  return users
})

/** The routes whose contract has the schema of this variable. */
export function routesUsing(name: ts.Node, index: WorkspaceIndex): Route[] {
  return routesByVariable(index.composition()).get(name) ?? []
}

/** The schema that the name at the offset holds. */
export function schemaAt(
  source: ts.SourceFile,
  offset: number,
  index: WorkspaceIndex,
): { schema: Schema; name: ts.Identifier } | undefined {
  const name = nodeAt(source, offset)
  if (
    !ts.isIdentifier(name) ||
    (ts.isPropertyAssignment(name.parent) && name.parent.name === name) ||
    ts.isTypeReferenceNode(name.parent)
  )
    return undefined
  const isMember = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name
  const schema = new Names(index.modules).valueAt(isMember ? name.parent : name)
  return isSchemaValue(schema) ? { schema, name } : undefined
}
