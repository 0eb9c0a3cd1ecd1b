import { ts } from 'ts-morph'
import {
  OPENAPI_REQUEST,
  type OpenApiParams,
  type OpenApiResult,
  OUTLINE_REQUEST,
  type OutlineResult,
  SCHEMA_REQUEST,
  type SchemaParams,
  type SchemaResult,
} from '../../../shared/protocol'
import { routesIn, schemaAt } from '../analysis/symbols'
import { toJson } from '../contract/json'
import { allSchemasIn, ownUnknowns } from '../contract/schema'
import { unknownsOf } from '../contract/unknowns'
import { toMongoValidator } from '../emit/mongodb'
import { formatDocument } from '../emit/openapi'
import { isTooLarge } from '../evaluate/size'
import { syntaxErrorsOf } from '../workspace/parse'
import { basename } from '../workspace/paths'
import { nodeAt, spanOf } from '../workspace/spans'
import { pathOf } from './convert'
import { placeOf } from './language-features'
import type { Session } from './session'

/** The requests behind the preview, the view and the copy commands. */
export function registerCustomRequests(session: Session): void {
  session.connection.onRequest(OPENAPI_REQUEST, (params: OpenApiParams | undefined) => openApi(session, params ?? {}))
  session.connection.onRequest(OUTLINE_REQUEST, () => outline(session))
  session.connection.onRequest(SCHEMA_REQUEST, (params: SchemaParams) => schema(session, params))
}

function openApi(
  { analysis, convert, texts }: Session,
  { app, uri, version = '3.1', format = 'json' }: OpenApiParams,
): OpenApiResult {
  const { index, workspace } = analysis
  const all = index.applications().filter(({ routes }) => routes.length > 0)
  const wanted = app ?? routesIn(pathOf(uri ?? '') ?? '', index)[0]?.app
  const application = all.find(({ name }) => name === wanted) ?? all[0]
  const broken = [...texts.keys()].find((file) => {
    const source = index.entryFiles().includes(file) ? workspace.syntaxTree(file) : undefined
    return source && syntaxErrorsOf(source).length > 0
  })
  const common = { applications: all.map(({ name }) => name), brokenFile: broken && basename(broken) }
  if (!application) return { ...common, locations: {}, notEvaluated: 0 }
  const { document, routes } = analysis.openApi(application, version)
  return {
    ...common,
    app: application.name,
    text: formatDocument(document, format),
    locations: Object.fromEntries(
      [...routes].map(([operation, { anchor }]) => [operation, convert.location(spanOf(anchor))]),
    ),
    notEvaluated: application.routes.filter((route) => unknownsOf(route).length > 0).length,
  }
}

function outline({ analysis: { index }, convert }: Session): OutlineResult {
  return {
    applications: index.applications().map(({ name, routes }) => ({
      name,
      routes: routes
        .filter(({ unknownPath }) => !unknownPath)
        .map(({ method, path, operation, anchor }) => ({
          method,
          path: path.template,
          summary: operation.summary,
          location: convert.location(spanOf(anchor)),
        })),
    })),
    schemas: index.namedSchemas().map(({ name, node }) => ({ name, location: convert.location(spanOf(node)) })),
  }
}

/** The schema named at the position, else the one whose declaration holds it. */
function schema(session: Session, { uri, position, target }: SchemaParams): SchemaResult {
  const { index } = session.analysis
  const place = placeOf(session, { textDocument: { uri }, position })
  if (!place) return null
  const statement = ts.findAncestor(nodeAt(place.source, place.offset), ts.isVariableStatement)
  const declared = statement?.declarationList.declarations[0]?.name.getStart()
  const found =
    schemaAt(place.source, place.offset, index) ??
    (declared === undefined ? undefined : schemaAt(place.source, declared, index))
  if (!found || isTooLarge(found.schema)) return null
  const unknowns = allSchemasIn(found.schema)
    .flatMap((part) => ownUnknowns(part))
    .map(({ root }) => `a part, because ${root.reason}`)
  const { validator, removed } =
    target === 'mongodb'
      ? toMongoValidator(found.schema, index.identifiedSchemas())
      : { validator: toJson(found.schema), removed: [] }
  return {
    name: found.name.text,
    text: JSON.stringify(validator, null, 2),
    leftOut: [...new Set([...removed, ...unknowns])],
  }
}
