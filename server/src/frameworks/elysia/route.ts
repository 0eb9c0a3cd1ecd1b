import { capitalized, words } from '../../../../shared/text'
import type { Invocation } from '../../composition/recorder'
import { argumentOf, Written } from '../../composition/written'
import { AJV_FORMATS, ALL_SLOTS, NEUTRAL_PROFILE, type Profile } from '../../contract/profile'
import type { Registry } from '../../contract/references'
import type { Declared, Input, Oddity, Operation, Response, Route, Slot } from '../../contract/route'
import { callBack } from '../../evaluate/language/calls'
import { Run } from '../../evaluate/run'
import { type Call, Closure, isPlainObject, type Value } from '../../evaluate/values'
import { isBuiltSchema } from '../../libraries/typebox/common-exports'
import { openApiResponse, operationIn } from '../common/openapi-objects'
import { declared, makeRoute, pathPart, responsesIn, strayKeys } from '../common/routes'
import { Traced } from '../common/stand-ins'
import { handlerOf, type Tracer } from '../common/tracer'
import { type Exclusions, isExcluded } from './exclusions'
import { type Layer, withLeadingSlash } from './layer'
import { STATUS } from './library'

export const ELYSIA_PROFILE: Profile = {
  ...NEUTRAL_PROFILE,
  framework: 'elysia',
  pathSyntax: 'segment',
  validator: 'typebox',
  unknownFormat: 'rejects',
  formats: [...AJV_FORMATS, ...words('numeric integer boolean ObjectString ArrayString')],
  fillsDefaults: ALL_SLOTS,
  decodesCodecs: true,
  dropsUndeclaredInput: true,
  rejectionStatus: 422,
  responses: 'validated',
  valuesCarryStatus: true,
  undeclaredParameter: 'rejects',
  bodyOnGet: 'ignored',
  duplicateRoute: 'last-wins',
  fallsBackOn: ['trailing-slash', 'HEAD'],
  resolvesRefs: true,
}

export interface Surroundings {
  profile: Profile
  registry: Registry
  macros: ReadonlyMap<string, Written>
  exclusions?: Exclusions
}

const SLOTS: Record<string, Slot> = {
  params: 'path',
  query: 'query',
  headers: 'header',
  cookie: 'cookie',
  body: 'body',
}
const HOOK_KEYS = [...Object.keys(SLOTS), ...words('response detail tags')]
const MEDIA_TYPES: Record<string, string> = {
  json: 'application/json',
  text: 'text/plain',
  formdata: 'multipart/form-data',
  urlencoded: 'application/x-www-form-urlencoded',
  arrayBuffer: 'application/octet-stream',
}
const MAX_MACRO_DEPTH = 16

export function readRoute(invocation: Invocation, setting: { layer: Layer; surroundings: Surroundings }): Route[] {
  const {
    layer,
    surroundings: { profile, registry, macros, exclusions },
  } = setting
  const { overriding, yielding, branches } = layer
  const { call, method } = invocation
  const pathIndex = method === 'route' ? 1 : 0
  const own = argumentOf(call, method === 'ws' ? 1 : pathIndex + 2)
  const parts = [...layer.parts, withLeadingSlash(pathPart(argumentOf(call, pathIndex)))]
  const guards = [...overriding, ...yielding, ...layer.standalone]
  const standalone = [...layer.standalone, ...[own, ...guards].flatMap((hooks) => expandMacros(hooks, macros, call, 0))]
  // From the weakest to the strongest.
  const competing = [...yielding, own, ...overriding]
  const oddities = method === 'ws' ? [] : strayKeys(own, [...HOOK_KEYS, ...macros.keys()])
  const read = (written: Written, hooks: Written): Declared => ({
    ...declared(modelOrSchema(written)),
    isInherited: hooks !== own,
  })

  const inputs = Object.entries(SLOTS).flatMap(([key, slot]): Input[] => {
    const declares = (hooks: Written): boolean => Boolean(hooks.at(key).value)
    const winner = competing.findLast(declares)
    const guard = winner === own ? yielding.findLast(declares) : declares(own) ? winner : undefined
    if (winner && guard) {
      const loser = winner === own ? guard : own
      oddities.push({
        kind: 'overridden',
        slot,
        winner: read(winner.at(key), winner),
        loser: read(loser.at(key), loser),
        guard: guard.node,
        guardWins: winner !== own,
      })
    }
    const mediaTypes = slot === 'body' ? mediaTypesOf(own) : undefined
    return [...new Set([...(winner ? [winner] : []), ...standalone.filter(declares)])].map((hooks) => ({
      slot,
      ...read(hooks.at(key), hooks),
      mediaTypes,
    }))
  })

  const responsesOf = (hooks: Written): Response[] =>
    readResponses(hooks.at('response'), (written) => read(written, hooks), hooks === own ? oddities : [])
  const byStatus = new Map(competing.flatMap(responsesOf).map((response) => [response.status, response]))
  const responses = [...byStatus.values(), ...standalone.flatMap(responsesOf)]
  const details = [...layer.configurations.toReversed(), ...guards.toReversed(), ...standalone, own]
  const described = describedResponses(details).filter(({ status }) =>
    responses.every((response) => response.status !== status),
  )

  const all = [own, ...guards, ...standalone]
  const verb = method === 'route' ? argumentOf(call, 0) : undefined
  const route = makeRoute(
    {
      method: (verb ? (verb.text ?? 'all') : method).toUpperCase(),
      unknownPath: verb?.unknown,
      parts,
      node: call.node,
      profile,
      inputs,
      responses: [...responses, ...described.map((response) => ({ ...response, isDocumentationOnly: true }))],
      gap: all.find(({ gap }) => gap)?.gap,
      responseGap: all.map((hooks) => hooks.at('response')).find(({ gap, value }) => gap && isStatusMap(value))?.gap,
      operation: operationFrom(details),
      registry,
      handler: handlerOf(call.args[verb ? 2 : 1], handlerArguments),
      schemaSite: {
        call: call.node,
        argumentIndex: verb ? 3 : 2,
        isPresent: own.exists,
        path: [],
        keys: { response: 'response' },
        hasStatusMap: true,
      },
      oddities,
      branches,
    },
    (texts) => texts.join(''),
  )
  route.operation.id ??= operationIdOf(route)
  if (exclusions && isExcluded(route, exclusions)) route.operation.isHidden = true
  return [route]
}

/** For each status, what the innermost `detail` that has it says. */
function describedResponses(layers: Written[]): Response[] {
  const byLayer = layers.map((layer) => responsesIn(layer.at('detail').at('responses'), openApiResponse, []))
  return byLayer.flatMap((own, index) =>
    own.filter(({ status }) =>
      byLayer
        .slice(index + 1)
        .flat()
        .every((inner) => inner.status !== status),
    ),
  )
}

/** The hooks that the macros named in these hooks add. */
function expandMacros(hooks: Written, macros: Surroundings['macros'], call: Call, depth: number): Written[] {
  return hooks.entries.flatMap(([name, { value }]) => {
    const macro = macros.get(name)
    if (!macro || depth > MAX_MACRO_DEPTH || (value === false && !(macro.value instanceof Closure))) return []
    let added = macro
    if (macro.value instanceof Closure) {
      const site = { node: macro.node, scope: call.scope, run: new Run(macro.value.scope.module) }
      added = new Written(
        site.run.guarded(macro.node, () => callBack(macro.value, [value], site)),
        macro.node,
        site.run,
      )
    }
    return isPlainObject(added.value) ? [added, ...expandMacros(added, macros, call, depth + 1)] : []
  })
}

/** A model's name becomes a reference to it. */
function modelOrSchema(written: Written): Written {
  const { text, run, node } = written
  if (text === undefined) return written
  const reference = { $ref: text.replace(/\[\]$/, '') }
  return written.with(run.adopt(text.endsWith('[]') ? { type: 'array', items: reference } : reference, node))
}

function isStatusMap(value: Value): boolean {
  return isPlainObject(value) && !isBuiltSchema(value) && !('type' in value)
}

function readResponses(response: Written, read: (written: Written) => Declared, oddities: Oddity[]): Response[] {
  if (!response.value) return []
  const describe = (written: Written): Omit<Response, 'status'>[] => [
    {
      ...read(written),
      description: written.at('description').text,
      mediaTypes: isText(written) ? ['text/plain'] : undefined,
      isMediaTypeImplied: true,
    },
  ]
  return isStatusMap(response.value)
    ? responsesIn(response, describe, oddities)
    : describe(response).map((only) => ({ ...only, status: '200', keyNode: undefined }))
}

function isText(schema: Written): boolean {
  return ['string', 'number', 'boolean'].includes(schema.at('type').text ?? '') && schema.at('format').text !== 'binary'
}

function mediaTypesOf(hooks: Written): string[] | undefined {
  const names = hooks
    .at('parse')
    .or(hooks.at('type'))
    .texts.map((name) => MEDIA_TYPES[name] ?? name)
    .filter((name) => name.includes('/'))
  return names.length > 0 ? names : undefined
}

function operationFrom(layers: Written[]): Operation {
  const operations = layers.flatMap((layer) => [
    layer.at('tags').exists ? { tags: layer.at('tags').texts } : {},
    operationIn(layer.at('detail')),
  ])
  return Object.assign({}, ...operations) as Operation
}

function operationIdOf({ method, path }: Route): string {
  const word = (segment: string): string =>
    segment.includes(':') ? `By${capitalized(segment.replace(':', ''))}` : capitalized(segment)
  return (
    method.toLowerCase() +
    (path.text === '/' ? 'Index' : path.text.split('/').map(word).join('').replaceAll('?', 'Optional'))
  )
}

function handlerArguments(tracer: Tracer): Value[] {
  const set = new Traced(() => undefined, {
    set: (key, value, node) => key === 'status' && tracer.setStatus(value, node),
  })
  set.escaped = tracer.loseTrack
  const slots = { params: 'path', query: 'query', body: 'body', headers: 'header' } as const
  const context = tracer.request(slots, { set, status: STATUS, error: STATUS })
  context.escaped = tracer.loseTrack
  return [context]
}
