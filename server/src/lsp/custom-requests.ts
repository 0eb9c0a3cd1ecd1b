import {
  CHANGES_REQUEST,
  OPENAPI_REQUEST,
  type OpenApiParams,
  type OpenApiResult,
  OUTLINE_REQUEST,
  type OutlineResult,
  SCHEMA_REQUEST,
  type SchemaParams,
  type SchemaResult,
} from '../../../shared/protocol'
import { basename, formatDocument } from '../service'
import { pathOf } from './convert'
import type { Session } from './session'

/** The requests behind the preview, the views and the copy commands. */
export function registerCustomRequests(session: Session): void {
  session.connection.onRequest(OPENAPI_REQUEST, (params: OpenApiParams | undefined) => openApi(session, params ?? {}))
  session.connection.onRequest(OUTLINE_REQUEST, () => outline(session))
  session.connection.onRequest(CHANGES_REQUEST, () => session.comparison.result)
  session.connection.onRequest(SCHEMA_REQUEST, (params: SchemaParams) => schema(session, params))
}

function openApi(
  { service, convert, texts, comparison }: Session,
  { app, uri, version = '3.1', format = 'json', withExamples }: OpenApiParams,
): OpenApiResult {
  const applications = service.applications().flatMap(({ name, routes }) => (routes.length > 0 ? [name] : []))
  const broken = service.firstBroken([...texts.keys()])
  const common = { applications, brokenFile: broken && basename(broken) }
  if (applications.length === 0) return { ...common, locations: {}, notEvaluated: 0 }
  const wanted = app ?? service.applicationOfFile(pathOf(uri ?? '') ?? '')
  const written = service.document(
    applications.find((name) => name === wanted),
    version,
  )
  return {
    ...common,
    app: written.app,
    text: formatDocument(written.document, format),
    locations: Object.fromEntries(
      Object.entries(written.spans).map(([operation, span]) => [operation, convert.location(span)]),
    ),
    notEvaluated: written.notEvaluated,
    examples: withExamples ? service.examples(written.app) : undefined,
    marks: comparison.marksIn(written.app),
  }
}

function outline({ service, convert }: Session): OutlineResult {
  return {
    applications: service.applications().map(({ name, routes }) => ({
      name,
      routes: routes.map(({ span, ...route }) => ({ ...route, location: convert.location(span) })),
    })),
    schemas: service.namedSchemas().map(({ name, span }) => ({ name, location: convert.location(span) })),
  }
}

function schema({ service, convert }: Session, { uri, position, target }: SchemaParams): SchemaResult {
  const place = convert.place(uri, position)
  return place ? service.schemaText(...place, target) : null
}
