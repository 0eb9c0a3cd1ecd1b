import { groupBy } from '../../../shared/collections'
import { isPlainObject, type PlainObject, type Unknown, type Value } from '../evaluate/values'
import { mayHold, Trait } from '../evaluate/values/traits'
import { isOptional, unknownSchema } from '../libraries/typebox/markers'
import { type Field, fieldsOf, fieldsOfInput } from './fields'
import { type PathParameter, type PathToken, templateOf, variantsOf } from './path'
import { References } from './references'
import type { Declared, Input, Response, Route, Slot } from './route'
import { allSchemasIn, isEmptyContent } from './schema'

/** Routes as a client meets them: operations with parameters, and content by media type. */

export interface Placed {
  route: Route
  method: string
  template: string
  tokens: PathToken[]
  parameters: PathParameter[]
}

const METHODS = ['get', 'put', 'post', 'delete', 'patch', 'head', 'options']
const JSON_TYPE = 'application/json'
const MULTIPART = 'multipart/form-data'

/** One for each method and each form of the path. */
export function operationsOfRoute(route: Route): Placed[] {
  const own = route.method.toLowerCase()
  const methods = own === 'all' ? METHODS : [...METHODS, 'trace'].filter((method) => method === own)
  return (route.unknownPath ? [] : variantsOf(route.path)).flatMap((tokens) => {
    const [template, parameters] = [templateOf(tokens), tokens.filter((token) => typeof token !== 'string')]
    return methods.map((method) => ({ route, method, template, tokens, parameters }))
  })
}

/** Of two operations that collide, the one that answers. */
export function withoutCollisions(all: Placed[], keyOf = ({ template }: Placed): string => template): Placed[] {
  const winners = new Map<string, Placed>()
  for (const operation of all) {
    const key = `${operation.method} ${keyOf(operation)}`
    const earlier = winners.get(key)?.route
    const replaces =
      operation.route.method !== 'ALL' && (earlier?.method === 'ALL' || earlier?.profile.duplicateRoute === 'last-wins')
    if (!earlier || replaces) winners.set(key, operation)
  }
  return [...winners.values()]
}

export const asDocumented = (route: Route): Route => (route.documented ? { ...route, ...route.documented } : route)

export interface Parameter {
  field: Field
  input: Input
}

export function parametersOf(route: Route, slot: Slot): Map<string, Parameter> {
  const inputs = route.inputs.filter((input) => input.slot === slot)
  return new Map(
    inputs.flatMap((input) => fieldsOfInput(input, route).list.map((field) => [field.name, { field, input }] as const)),
  )
}

/** By media type, the schemas that must all hold. */
export type Content = Map<string, Declared[]>

export function bodyOf(
  route: Route,
  method: string,
): { inputs: Input[]; isRequired: boolean; content: Content } | undefined {
  const inputs = route.inputs.filter(
    ({ slot, schema }) => (slot === 'body' || slot === 'files') && !isEmptyContent(schema),
  )
  if (inputs.length === 0 || method === 'get' || method === 'head') return undefined
  const hasFiles = inputs.some(({ slot }) => slot === 'files')
  const parts = inputs.map((input): Declared => {
    const { name, schema, isRequired } = input
    const whole =
      name === undefined
        ? schema
        : { type: 'object', properties: { [name]: schema }, required: isRequired ? [name] : [] }
    return { ...input, schema: whole, mediaTypes: hasFiles ? [MULTIPART] : input.mediaTypes }
  })
  const isRequired = inputs.some((input) => input.isRequired ?? !isOptional(input.schema))
  return { inputs, isRequired, content: contentOf(parts, route) }
}

export interface WireResponse {
  /** `200`, `4XX` or `default`. */
  status: string
  /** Empty for the success of a route that declares none. */
  declared: Response[]
  content: Content
  /** Schemas by name. */
  headers?: PlainObject
}

export function responsesOf(route: Route): WireResponse[] {
  const { responses, defaultStatus = 200 } = route
  const byStatus = groupBy(responses, ({ status, servedAs }) => String(servedAs ?? status).replace('xx', 'XX'))
  const hasSuccess = responses.some(
    ({ status, isInherited, isDocumentationOnly }) => /^[23d]/.test(status) || !(isInherited || isDocumentationOnly),
  )
  if (!hasSuccess) byStatus.set(String(defaultStatus), [])
  return [...byStatus]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([status, declared]) => {
      const withContent = declared.filter(
        // 204 and 304 have no body, so a schema there is a placeholder unless it has fields (see unexpected-body).
        ({ schema }) =>
          !isEmptyContent(schema) && ((status !== '204' && status !== '304') || fieldsOf(schema).list.length > 0),
      )
      const headers = declared.map((response) => response.headers).find(isPlainObject)
      return { status, declared, content: contentOf(withContent, route), headers }
    })
}

function contentOf(parts: Declared[], route: Route): Content {
  const content: Content = new Map()
  for (const part of parts)
    for (const mediaType of part.mediaTypes ?? [mediaTypeOf(part.schema, route)]) {
      const earlier = content.get(mediaType) ?? []
      if (earlier.every(({ schema }) => schema !== part.schema)) content.set(mediaType, [...earlier, part])
    }
  return content
}

function mediaTypeOf(schema: Value, { registry }: Route): string {
  if (!mayHold(schema, Trait.Binary | Trait.Ref)) return JSON_TYPE
  const isBinary = (part: Value): boolean =>
    isPlainObject(part) && (part.format === 'binary' || part.type === 'Uint8Array')
  if (isBinary(schema)) return 'application/octet-stream'
  const { list } = fieldsOf(schema, new References(schema, registry))
  const holdsFile = ({ schema: field }: Field): boolean =>
    isPlainObject(field) && field.type !== 'object' && allSchemasIn(field).slice(0, 4).some(isBinary)
  return list.some(holdsFile) ? MULTIPART : JSON_TYPE
}

/** Why the operation may have more than a document lists. */
export function unlistedBecause({ unknownPrefix, gap, responseGap, inputs }: Route): Unknown | undefined {
  const slots = inputs.filter(({ slot, name }) => slot !== 'body' && name === undefined)
  return [unknownPrefix, gap, responseGap, ...slots.map(({ schema }) => unknownSchema(schema))].find(Boolean)
}
