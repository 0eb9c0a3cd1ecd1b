import { stringify } from 'yaml'
import { getOrCreate } from '../../../shared/collections'
import type { Configuration } from '../../../shared/configuration'
import type { Application } from '../contract/application'
import { NOT_EVALUATED } from '../contract/constraints'
import { isJsonObject, type Json, type JsonObject, toJson } from '../contract/json'
import { EMPTY_REGISTRY, References, type Registration, type Registry } from '../contract/references'
import type { Route } from '../contract/route'
import { asDocumented, operationsOfRoute, withoutCollisions } from '../contract/wire'
import { isPlainObject, keysOf, Unknown, type Value } from '../evaluate/values'
import { lazy } from '../incremental/cached'
import type { Package } from '../workspace/packages'
import { Components } from './components'
import { DIALECTS, type OpenApiVersion } from './dialects'
import { OperationWriter } from './operation'
import { SchemaWriter } from './schema-writer'

export interface DocumentSources {
  owner: Package
  configured: Configuration['openapi']
  /** Every schema of the workspace that has an `$id`. */
  identified: () => Registry
}

export interface OpenApiResult {
  document: JsonObject
  /** The route behind each operation, by `GET /books/{id}`. */
  routes: Map<string, Route>
}

export function buildOpenApi(
  application: Application,
  version: OpenApiVersion,
  sources: DocumentSources,
): OpenApiResult {
  const settings = application.document
  const components = new Components()
  const schemas = new SchemaWriter(DIALECTS[version], referencesOf(application, sources.identified), components)
  for (const { id, schema } of statedSchemasOf(application)) schemas.writeComponent(schema, id, EMPTY_REGISTRY)

  const paths = new Map<string, JsonObject>()
  const routes = new Map<string, Route>()
  const ids = new Set<Json | undefined>()
  const shown = application.routes.filter(({ operation }) => !operation.isHidden).map(asDocumented)
  for (const { route, method, template, parameters } of withoutCollisions(shown.flatMap(operationsOfRoute))) {
    const operation = new OperationWriter(route, schemas, settings.schemeAliases).write(method, parameters)
    const id = operation.operationId as string | undefined
    for (let number = 2; id !== undefined && ids.has(operation.operationId); number++)
      operation.operationId = `${id}_${number}`
    ids.add(operation.operationId)
    getOrCreate(paths, template, (): JsonObject => ({}))[method] = operation
    routes.set(`${method.toUpperCase()} ${template}`, route)
  }

  const { schemas: named, settle } = components.finish()
  const securitySchemes = {
    ...securitySchemesIn(settings.securitySchemes),
    ...(sources.configured?.securitySchemes as JsonObject | undefined),
  }
  const document = {
    openapi: DIALECTS[version].openapi,
    info: infoOf(settings.info, sources, version),
    servers: filled(
      sources.configured?.servers ?? listOf(settings.servers).filter(({ url }) => typeof url === 'string'),
    ),
    externalDocs: listOf([settings.externalDocs]).find(({ url }) => typeof url === 'string'),
    security: filled(listOf(settings.security)),
    tags: filled(
      [...new Map(listOf(settings.tags).map((tag) => [tag.name, tag])).values()].filter(
        ({ name }) => typeof name === 'string',
      ),
    ),
    paths: Object.fromEntries(paths),
    components: filled({ schemas: filled(named), securitySchemes: filled(securitySchemes) }),
    [NOT_EVALUATED]: missingRoutesIn(application),
  }
  const settled = settle(document)
  const transformed = settings.transform?.(settled) ?? settled
  if (!(transformed instanceof Unknown)) return { document: transformed, routes }
  const reason = `the application changes its document in a way that is not known: ${transformed.root.reason}`
  return { document: { ...settled, [NOT_EVALUATED]: settled[NOT_EVALUATED] ?? reason }, routes }
}

function statedSchemasOf({ document: { schemas }, node }: Application): Registration[] {
  return isPlainObject(schemas) ? keysOf(schemas).map((id) => ({ id, schema: schemas[id], node })) : []
}

/** Resolves a reference that its route does not know. */
export function referencesOf(application: Application, identified: () => Registry): (ref: string) => Value {
  const stated = statedSchemasOf(application).map((registration) => [registration.id, registration] as const)
  const registry = lazy((): Registry => ({ entries: new Map([...identified().entries, ...stated]) }))
  return (ref) => new References(undefined, registry()).resolve(ref)
}

function missingRoutesIn({ unknowns = [], routes }: Application): string | undefined {
  const unknown = unknowns[0] ?? routes.find(({ unknownPath }) => unknownPath)?.unknownPath
  return unknown && `routes may be missing: ${unknown.root.reason}`
}

function listOf(value: Value): JsonObject[] {
  const json = toJson(value)
  return Array.isArray(json) ? json.filter(isJsonObject) : []
}

function filled<T extends object>(collection: T): T | undefined {
  return Object.values(collection).some((member) => member !== undefined) ? collection : undefined
}

function infoOf(own: Value, { owner, configured }: DocumentSources, version: OpenApiVersion): JsonObject {
  const { description, version: packageVersion } = owner.manifest
  const [stated = {}] = listOf([own])
  const info: JsonObject = {
    title: owner.name,
    version: typeof packageVersion === 'string' ? packageVersion : '0.0.0',
    description: typeof description === 'string' && description !== '' ? description : undefined,
    ...stated,
    ...(configured?.info as JsonObject | undefined),
  }
  if (typeof info.version === 'number') info.version = String(info.version)
  if (isJsonObject(info.license) && typeof info.license.name !== 'string') delete info.license
  if (version === '3.0') {
    delete info.summary
    if (isJsonObject(info.license)) info.license = { ...info.license, identifier: undefined }
  }
  return info
}

/** A scheme whose kind is unknown cannot be written. Swagger 2's `basic` is OpenAPI's `http`. */
export function securitySchemesIn(value: Value): JsonObject {
  const [schemes = {}] = listOf([value])
  const entries = Object.entries(schemes).flatMap(([name, scheme]): [string, Json][] => {
    if (!isJsonObject(scheme) || typeof scheme.type !== 'string') return []
    if (scheme.type === 'basic') return [[name, { type: 'http', scheme: 'basic' }]]
    return [[name, scheme.type === 'http' ? { ...scheme, name: undefined, in: undefined } : scheme]]
  })
  return Object.fromEntries(entries)
}

export type DocumentFormat = 'json' | 'yaml'

export function formatDocument(document: JsonObject, format: DocumentFormat): string {
  return format === 'yaml'
    ? stringify(document, { aliasDuplicateObjects: false, lineWidth: 0, compat: 'yaml-1.1' })
    : `${JSON.stringify(document, null, 2)}\n`
}
