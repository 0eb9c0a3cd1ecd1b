import type { Notice, RoutesResult } from '../../../shared/api'
import type { Examples } from '../../../shared/protocol'
import type { Analysis } from '../analysis/analysis'
import { routesIn } from '../analysis/symbols'
import type { Content } from '../changes/contract'
import { appOf } from '../changes/from-source'
import type { JsonObject } from '../contract/json'
import { unknownsOf } from '../contract/unknowns'
import type { OpenApiVersion } from '../emit/dialects'
import { FRAMEWORKS } from '../frameworks'
import { InputError } from '../host/input-error'
import { completed } from '../incremental/steps'
import { exampleOf } from '../samples/example'
import { syntaxErrorsOf } from '../workspace/parse'
import { type Span, spanOf } from '../workspace/spans'
import { noSuchApplication } from './errors'
import { placedNotices, placeOf } from './places'

/** Questions about applications, their routes and their documents. */

export interface ApplicationOutline {
  name: string
  isServed: boolean
  routes: { method: string; path: string; summary?: string; span: Span }[]
}

export function applications({ index }: Analysis): ApplicationOutline[] {
  return index.applications().map(({ name, isServed = false, routes: own }) => ({
    name,
    isServed,
    routes: own
      .filter(({ unknownPath }) => !unknownPath)
      .map(({ method, path, operation, anchor }) => ({
        method,
        path: path.template,
        summary: operation.summary,
        span: spanOf(anchor),
      })),
  }))
}

/** The first that has a route in the file. */
export function applicationOfFile({ index }: Analysis, file: string): string | undefined {
  return routesIn(file, index)[0]?.app
}

/** What `routes` prints. */
export function routes(analysis: Analysis, base: string): RoutesResult {
  const listed = analysis.index.applications().flatMap(({ name, routes: own }) =>
    own
      .filter(({ unknownPath }) => !unknownPath)
      .map(({ method, path, profile, node, anchor }) => {
        // A decorator is the route's first line, where a call may begin many lines up its chain.
        const first = anchor.pos >= node.pos && anchor.end <= node.end ? anchor : node
        const { file, line } = placeOf(analysis, spanOf(first), base)
        return { app: name, method, path: path.template, framework: profile.framework, file, line }
      }),
  )
  return { routes: listed, notices: placedNotices(analysis, base) }
}

export function notices(analysis: Analysis, base: string): Notice[] {
  return placedNotices(analysis, base)
}

export function noRoutesAdvice(_analysis: Analysis): string {
  const titles = FRAMEWORKS.flatMap(({ title }) => title ?? [])
  return (
    `No routes were found. Run this in the folder of an API built with ${titles.slice(0, -1).join(', ')} or ${titles.at(-1)}, ` +
    'and make sure that .gitignore and typebox-contracts.json do not leave its files out.'
  )
}

export interface WrittenDocument {
  app: string
  /** The other applications that have a document. */
  others: string[]
  document: JsonObject
  /** Where each operation is declared, by `GET /books/{id}`. */
  spans: Record<string, Span>
  /** The routes with a part that could not be evaluated. */
  notEvaluated: number
}

/** What `openapi` prints. Without `app`, that of the application with most routes. */
export function document(analysis: Analysis, app: string | undefined, version: OpenApiVersion): WrittenDocument {
  const all = analysis.index.applications().filter(({ routes: own }) => own.some(({ unknownPath }) => !unknownPath))
  const names = all.map(({ name }) => name)
  if (all.length === 0) throw new InputError(noRoutesAdvice(analysis))
  const application = app === undefined ? all[0] : all.find(({ name }) => name === app)
  if (!application) throw noSuchApplication(String(app), names)
  const written = analysis.openApi(application, version)
  return {
    app: application.name,
    others: names.filter((name) => name !== application.name),
    document: written.document,
    spans: Object.fromEntries([...written.routes].map(([operation, { anchor }]) => [operation, spanOf(anchor)])),
    notEvaluated: application.routes.filter((route) => unknownsOf(route).length > 0).length,
  }
}

/** For each operation of an application, a value for its body and for each of its responses. */
export function examples({ index }: Analysis, app: string): Examples {
  const application = index.applications().find(({ name }) => name === app)
  const { operations = [] } = application ? completed(appOf(application, () => index.identifiedSchemas(), true)) : {}
  const valuesFor = (content: Content = {}): Record<string, unknown> =>
    Object.fromEntries(Object.entries(content).map(([mediaType, { schema }]) => [mediaType, exampleOf(schema)]))
  const entries = operations.map(({ method, path, body, responses }) => {
    const byStatus = Object.entries(responses).map(([status, { content }]) => [status, valuesFor(content)] as const)
    return [`${method} ${path}`, { body: valuesFor(body?.content), ...Object.fromEntries(byStatus) }] as const
  })
  return Object.fromEntries(entries)
}

/** The first of these files that is evaluated and has a syntax error. */
export function firstBroken({ index, workspace }: Analysis, files: string[]): string | undefined {
  return files.find((file) => {
    const source = index.entryFiles().includes(file) ? workspace.syntaxTree(file) : undefined
    return source && syntaxErrorsOf(source).length > 0
  })
}
