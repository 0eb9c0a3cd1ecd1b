import { ts } from 'ts-morph'
import { words } from '../../../../shared/text'
import type { PathPart } from '../../contract/path'
import { NEUTRAL_PROFILE, type Profile } from '../../contract/profile'
import type { Claim, Operation, Response, Route, Slot } from '../../contract/route'
import { realParameters } from '../../evaluate/calls'
import type { Branch } from '../../evaluate/run'
import { Closure, isPlainObject, Native, type Value } from '../../evaluate/values'
import { isBuiltSchema } from '../../libraries/typebox/common-exports'
import { walk } from '../../workspace/parse'
import { openApiResponse, operationIn } from '../common/openapi-objects'
import type { Invocation } from '../common/recorder'
import { declared, makeRoute, pathPart, responsesIn } from '../common/routes'
import { handlerOf, type Tracer } from '../common/tracer'
import type { Written } from '../common/written'
import { ContractMiddleware } from './library'

export const EXPRESS_PROFILE: Profile = { ...NEUTRAL_PROFILE, framework: 'express', routeOrderMatters: true }

export interface Declaration {
  invocation: Invocation
  prefix: PathPart[]
  /** The path, or an object with the path and more. */
  target: Written
  /** The middlewares that run before it, then its own. */
  handlers: Value[]
  branches: Branch[]
  root: object
}

function joinPath(parts: string[]): string {
  const path = parts
    .join('/')
    .replace(/\/{2,}/g, '/')
    .replace(/\/(?=\{\/)/, '')
  return parts.length > 1 && /^\/?$/.test(parts.at(-1) ?? '') ? path.replace(/(?<=.)\/$/, '') : path
}

export function readRoutes({ invocation, prefix, target, handlers, branches, root }: Declaration): Route[] {
  const method = invocation.method.toUpperCase()
  const hasMeta = isPlainObject(target.value)
  return (hasMeta ? target.atOrUnknown('path') : target).items.map((path) => {
    const parts = [...prefix, pathPart(path)]
    const routeCall = {
      method,
      target,
      path: joinPath(parts.map(({ text }) => (typeof text === 'string' ? text : ''))),
    }
    const contracts = handlers.flatMap((handler) =>
      handler instanceof ContractMiddleware ? (handler.contractOf(routeCall) ?? []) : [],
    )
    const last = handlers.at(-1)
    return makeRoute(
      {
        method,
        parts,
        node: invocation.call.node,
        profile:
          contracts.findLast(({ profile }) => profile)?.profile ??
          (hasMeta ? { ...EXPRESS_PROFILE, framework: 'novice1' } : EXPRESS_PROFILE),
        inputs: contracts.flatMap(({ inputs }) => inputs ?? []),
        oddities: contracts.flatMap(({ oddities }) => oddities ?? []),
        gap: contracts.find(({ gap }) => gap)?.gap,
        responses: responsesIn(target.at('responses'), describedResponse, []),
        operation: operationOf(target),
        claims: contracts.find(({ claims }) => claims)?.claims ?? (last instanceof Closure ? claimsOf(last) : []),
        handler: handlerOf(last, handlerArguments, false),
        branches,
        orderedWithin: root,
      },
      joinPath,
    )
  })
}

function operationOf(meta: Written): Operation {
  const { id, idNode, isDeprecated, security } = operationIn(meta.at('parameters'))
  return {
    ...operationIn(meta),
    summary: meta.at('name').text,
    id,
    idNode,
    isDeprecated,
    security,
    isHidden: meta.at('parameters').at('undoc').flag,
  }
}

function describedResponse(entry: Written): Omit<Response, 'status'>[] {
  const schema = isBuiltSchema(entry.value) || entry.at('type').exists ? entry : entry.at('schema')
  const responses = schema.exists
    ? [{ ...declared(schema), description: entry.at('description').text }]
    : openApiResponse(entry)
  return responses.map((response) => ({ ...response, isDocumentationOnly: true }))
}

const REQUEST_ARGUMENTS: (Slot | undefined)[] = ['path', undefined, 'body', 'query']
const VALIDATED_ARGUMENTS: Slot[] = ['query', 'path', 'body', 'header', 'cookie', 'files']

/** The type arguments of `Request<…>`, `RequestHandler<…>` and `req.validated<…>()`. */
function claimsOf({ node }: Closure): Claim[] {
  const claims: Claim[] = []
  const add = (types: readonly ts.TypeNode[] | undefined, slots: (Slot | undefined)[]): void =>
    types?.forEach((type, index) => slots[index] && claims.push({ type, slot: slots[index] }))
  for (const type of [
    realParameters(node)[0]?.type,
    ts.isVariableDeclaration(node.parent) ? node.parent.type : undefined,
  ]) {
    if (type && ts.isTypeReferenceNode(type) && /\bRequest(Handler)?$/.test(type.typeName.getText()))
      add(type.typeArguments, REQUEST_ARGUMENTS)
  }
  if (!node.getText().includes('validated')) return claims
  walk(node, (inner) => {
    const isValidated =
      ts.isCallExpression(inner) &&
      ts.isPropertyAccessExpression(inner.expression) &&
      inner.expression.name.text === 'validated'
    if (isValidated) add(inner.typeArguments, VALIDATED_ARGUMENTS)
  })
  return claims
}

const RESPONSE_METHODS = {
  status: ['status'],
  send: ['json', 'send'],
  inert: words('set header setHeader type cookie clearCookie location append vary'),
}

function handlerArguments(tracer: Tracer): Value[] {
  const passOn = (): void => void (tracer.passesOn = true)
  const next = new Native(({ args: [error] }) => (error === undefined || error === 'route' ? passOn() : undefined))
  next.escaped = passOn
  return [tracer.request({ params: 'path', query: 'query', body: 'body' }), tracer.reply(RESPONSE_METHODS), next]
}
