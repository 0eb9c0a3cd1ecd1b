import { ts } from 'ts-morph'
import { words } from '../../../../shared/text'
import type { Invocation } from '../../composition/recorder'
import { typeArgumentsOf, type Written } from '../../composition/written'
import { canonicalText, toJson } from '../../contract/json'
import { parsePath, type PathPart } from '../../contract/path'
import type { Profile } from '../../contract/profile'
import type { Registry } from '../../contract/references'
import type { Claim, Input, Oddity, Operation, Response, Route, Slot } from '../../contract/route'
import { isBarePropertyMap } from '../../contract/schema'
import { realParameters } from '../../evaluate/language/calls'
import type { Branch } from '../../evaluate/run'
import { Closure, isPlainObject, Unknown, type Value } from '../../evaluate/values'
import { isBuiltSchema } from '../../libraries/typebox/common-exports'
import { contentIn, operationIn } from '../common/openapi-objects'
import { declared, makeRoute, pathPart, responsesIn, strayKeys } from '../common/routes'
import { handlerOf, type Tracer } from '../common/tracer'
import { withInputHook, withValidatorCompiler } from './profile'
import { afterHooks, routeOptionsOf } from './route-options'
import { afterTransform, type SwaggerSettings, withoutBasePaths } from './swagger'

type BareMaps = boolean | undefined

/** What a route takes from its application and its context. */
export interface Surroundings {
  profile: Profile
  registry: Registry
  /** Options of the swagger plugin. */
  transform: Value
  swagger: SwaggerSettings
  dropsTrailingSlash: boolean
  /** Fastify 4 wraps a bare property map in an object schema. Absent when the version is not known. */
  acceptsBareMaps: BareMaps
}

interface Setting {
  prefix: PathPart[]
  /** The `onRoute` hooks that were in place. */
  hooks: Value[]
  branches: Branch[]
  surroundings: Surroundings
}

const SLOTS: Record<string, Slot> = {
  params: 'path',
  querystring: 'query',
  query: 'query',
  headers: 'header',
  body: 'body',
}
const SLOT_ENTRIES = Object.entries(SLOTS)
const GENERIC_MEMBERS: Record<string, Slot> = { Params: 'path', Querystring: 'query', Headers: 'header', Body: 'body' }
const SITE_KEYS = { path: 'params', query: 'querystring', header: 'headers', body: 'body', response: 'response' }
const SCHEMA_KEYS = [
  ...Object.keys(SLOTS),
  ...words('response operationId summary description tags security hide deprecated consumes produces'),
]

function joinPath(parts: string[], dropsTrailingSlash: boolean): string {
  const own = parts.at(-1) ?? ''
  const prefix = parts
    .slice(0, -1)
    .filter(Boolean)
    .reduce((joined, part) => `${joined.replace(/\/$/, '')}/${part.replace(/^\//, '')}`, '')
  if (own === '/' && dropsTrailingSlash) return prefix
  return prefix.endsWith('/') && own.startsWith('/') ? prefix + own.slice(1) : prefix + own
}

/** One route for each method that the call names. */
export function readRoutes(invocation: Invocation, { prefix, hooks, branches, surroundings }: Setting): Route[] {
  const given = routeOptionsOf(invocation)
  const written = [...prefix, pathPart(given.url)]
  const dropsSlash = surroundings.dropsTrailingSlash || given.options.at('prefixTrailingSlash').text === 'no-slash'
  const joined = joinPath(
    written.map(({ text }) => (typeof text === 'string' ? text : '')),
    dropsSlash,
  )
  const options = afterHooks(given, joined, hooks, invocation)
  const hooked = options === given.options || !options.at('url').exists ? undefined : options.at('url')
  const fullUrl = hooked?.text ?? joined
  const parts = hooked?.unknown ? [pathPart(hooked), ...written] : written
  const schema = options.atOrUnknown('schema')
  const transformed = afterTransform(options, fullUrl, surroundings.transform)
  const shown = isPlainObject(transformed?.at('schema').value) ? transformed.at('schema') : schema

  const oddities = [...strayKeys(schema, SCHEMA_KEYS), ...misplacedSchemas(options)]
  const inputs = readInputs(schema, oddities, surroundings.acceptsBareMaps)
  const responses = readResponses(schema, oddities, surroundings.acceptsBareMaps)
  const isNew = ({ status }: Response): boolean => responses.every((response) => response.status !== status)
  if (shown !== schema)
    responses.push(
      ...readResponses(shown, [], true)
        .filter(isNew)
        .map((response) => ({ ...response, isDocumentationOnly: true })),
    )
  const operation = operationIn(shown)
  const isSocket = options.at('websocket').flag === true
  if (isSocket || isHidden(operation, shown, surroundings.swagger)) operation.isHidden = true
  const shownUrl = withoutBasePaths(transformed?.at('url').text || fullUrl, surroundings.swagger)
  const doubt = [transformed, transformed?.at('schema'), transformed?.at('url'), shown.at('hide')].find(
    (part) => part?.unknown,
  )
  const documented: Route['documented'] = {
    ...(shownUrl !== fullUrl && { path: parsePath(shownUrl || '/', 'find-my-way') }),
    ...(shown.value !== schema.value &&
      !shown.gap && { inputs: readInputs(shown, [], true), responses: readResponses(shown, [], true) }),
    ...(doubt && { gap: doubt.unknown }),
  }
  const hidesHead =
    surroundings.swagger.hidesHead && options.at('config').at('swagger').at('exposeHeadRoute').flag !== true

  let { profile } = surroundings
  if (options.at('validatorCompiler').exists)
    profile = withValidatorCompiler(profile, options.at('validatorCompiler').value)
  if (options.at('serializerCompiler').exists || options.at('preSerialization').exists)
    profile = { ...profile, responses: 'unknown' }
  if (options.at('preValidation').exists) profile = withInputHook(profile)
  const constraints = options.at('constraints').or(options.at('version'))
  const { node } = invocation.call
  return given.methods.map((method) =>
    makeRoute(
      {
        method: method.text?.toUpperCase() ?? 'ALL',
        unknownPath:
          method.text === undefined ? (method.unknown ?? Unknown.about(method.node, 'is not a method')) : undefined,
        parts,
        node,
        profile,
        inputs,
        responses,
        gap: schema.gap,
        responseGap: schema.at('response').gap,
        operation: hidesHead && method.text?.toUpperCase() === 'HEAD' ? { ...operation, isHidden: true } : operation,
        documented: Object.keys(documented).length > 0 ? documented : undefined,
        registry: surroundings.registry,
        claims: claimsOf(node, given.handler.value),
        handler: isSocket ? undefined : handlerOf(given.handler.value, handlerArguments),
        schemaSite: {
          call: node,
          argumentIndex: invocation.method === 'route' ? 0 : 1,
          isPresent: given.options.exists,
          path: ['schema'],
          keys: SITE_KEYS,
          hasStatusMap: true,
        },
        oddities,
        constraint: constraints.exists
          ? `${canonicalText(toJson(constraints.value))}${constraints.gap ? node.pos : ''}`
          : undefined,
        branches,
      },
      () => fullUrl,
    ),
  )
}

function isHidden({ tags = [] }: Operation, schema: Written, { hiddenTag, hidesUntagged }: SwaggerSettings): boolean {
  return tags.includes(hiddenTag) || (hidesUntagged && tags.length === 0 && !schema.atOrUnknown('tags').gap)
}

function misplacedSchemas(options: Written): Oddity[] {
  const keys = options.keys.filter((key) => Object.hasOwn(SLOTS, key) || key === 'response')
  return keys.flatMap((key): Oddity[] => {
    const { value, keyNode } = options.at(key)
    const holdsSchema =
      isBuiltSchema(value) || (key === 'response' && isPlainObject(value) && Object.values(value).some(isBuiltSchema))
    return keyNode && holdsSchema ? [{ kind: 'misplaced', node: keyNode, key, expectedIn: 'schema' }] : []
  })
}

/** A bare property map as the object schema that it was meant to be. */
function normalized(written: Written, oddities: Oddity[], acceptsBareMaps: BareMaps, throws: boolean): Written {
  if (!isBarePropertyMap(written.value)) return written
  if (!acceptsBareMaps)
    oddities.push({
      kind: 'bare-map',
      node: written.node,
      schema: written.value,
      throws,
      isAssumed: acceptsBareMaps === undefined,
    })
  return written.with(written.run.adopt({ type: 'object', properties: written.value }, written.node))
}

function readInputs(schema: Written, oddities: Oddity[], acceptsBareMaps: BareMaps): Input[] {
  const consumes = schema.at('consumes').texts
  return SLOT_ENTRIES.flatMap(([key, slot]): Input[] => {
    const written = schema.has(key) ? schema.at(key) : undefined
    if (!written?.value) return []
    if (slot === 'body' && isContentMap(written))
      return contentIn(written.at('content')).map((media) => ({ slot, ...media, keyNode: written.keyNode }))
    const mediaTypes = slot === 'body' && consumes.length > 0 ? consumes : undefined
    return [{ slot, mediaTypes, ...declared(normalized(written, oddities, acceptsBareMaps, true)) }]
  })
}

function isContentMap(written: Written): boolean {
  return written.has('content') && written.at('content').keys.some((key) => key.includes('/'))
}

function readResponses(schema: Written, oddities: Oddity[], acceptsBareMaps: BareMaps): Response[] {
  const map = schema.at('response')
  if (isBuiltSchema(map.value) || map.at('type').text !== undefined) {
    oddities.push({ kind: 'no-status', node: map.node })
    return []
  }
  const produces = schema.at('produces').texts
  const read = (entry: Written): Omit<Response, 'status'>[] => {
    const description = entry.at('x-response-description').or(entry.at('description')).text
    const headers = entry.at('headers').value
    if (isContentMap(entry)) return contentIn(entry.at('content')).map((media) => ({ ...media, description, headers }))
    const saysNothing =
      isPlainObject(entry.value) &&
      !isBuiltSchema(entry.value) &&
      entry.keys.every((key) => key === 'description' || key === 'headers') &&
      !entry.gap
    const content = declared(saysNothing ? entry.with(undefined) : normalized(entry, oddities, acceptsBareMaps, false))
    return [{ description, headers, mediaTypes: produces.length > 0 ? produces : undefined, ...content }]
  }
  return responsesIn(map, read, oddities, true)
}

function claimsOf(call: ts.Node, handler: Value): Claim[] {
  const requestType = handler instanceof Closure ? realParameters(handler.node)[0]?.type : undefined
  const isRequest =
    requestType && ts.isTypeReferenceNode(requestType) && requestType.typeName.getText().endsWith('FastifyRequest')
  const generics = [typeArgumentsOf(call)[0], isRequest ? requestType.typeArguments?.[0] : undefined].filter(
    (type) => type !== undefined,
  )
  return generics.flatMap((type) => Object.entries(GENERIC_MEMBERS).map(([member, slot]) => ({ type, member, slot })))
}

const REPLY_METHODS = {
  status: ['code', 'status'],
  send: ['send'],
  inert: words('header headers type removeHeader setCookie cookie clearCookie trailer'),
}

function handlerArguments(tracer: Tracer): Value[] {
  return [
    tracer.request({ params: 'path', query: 'query', body: 'body', headers: 'header' }),
    tracer.reply(REPLY_METHODS),
  ]
}
