import { ts } from 'ts-morph'
import { words } from '../../../../shared/text'
import type { Invocation } from '../../composition/recorder'
import type { Written } from '../../composition/written'
import type { PathPart } from '../../contract/path'
import { NEUTRAL_PROFILE, type Profile } from '../../contract/profile'
import type { Claim, Route, Slot } from '../../contract/route'
import { realParameters } from '../../evaluate/language/calls'
import type { Branch } from '../../evaluate/run'
import { Closure, Native, type Value } from '../../evaluate/values'
import { makeRoute, pathPart } from '../common/routes'
import { handlerOf, type Tracer } from '../common/tracer'
import { ContractMiddleware, type RouterKind } from './library'

export const EXPRESS_PROFILE: Profile = { ...NEUTRAL_PROFILE, framework: 'express', routeOrderMatters: true }

interface Setting {
  kind: RouterKind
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

export function readRoutes(
  invocation: Invocation,
  { prefix, target, handlers, branches, root, kind }: Setting,
): Route[] {
  const method = invocation.method.toUpperCase()
  const last = handlers.at(-1)
  const {
    path: paths,
    profile = EXPRESS_PROFILE,
    claims = [],
    ...described
  } = kind.describe?.(target, last) ?? { path: target }
  return paths.items.map((path) => {
    const parts = [...prefix, pathPart(path)]
    const routeCall = {
      method,
      target,
      path: joinPath(parts.map(({ text }) => (typeof text === 'string' ? text : ''))),
    }
    const contracts = handlers.flatMap((handler) =>
      handler instanceof ContractMiddleware ? (handler.contractOf(routeCall) ?? []) : [],
    )
    return makeRoute(
      {
        ...described,
        method,
        parts,
        node: invocation.call.node,
        profile: contracts.findLast((contract) => contract.profile)?.profile ?? profile,
        inputs: contracts.flatMap(({ inputs }) => inputs ?? []),
        oddities: contracts.flatMap(({ oddities }) => oddities ?? []),
        gap: contracts.find(({ gap }) => gap)?.gap,
        claims: contracts.find((contract) => contract.claims)?.claims ?? [...requestClaimsOf(last), ...claims],
        handler: handlerOf(last, handlerArguments, false),
        branches,
        orderedWithin: root,
      },
      joinPath,
    )
  })
}

const REQUEST_ARGUMENTS: (Slot | undefined)[] = ['path', undefined, 'body', 'query']

/** The slot of each type argument is given by its position. */
export function claimsIn(types: readonly ts.TypeNode[] | undefined, slots: (Slot | undefined)[]): Claim[] {
  return (types ?? []).flatMap((type, index) => (slots[index] ? [{ type, slot: slots[index] }] : []))
}

/** The type arguments of `Request<…>` and `RequestHandler<…>`. */
function requestClaimsOf(handler: Value): Claim[] {
  if (!(handler instanceof Closure)) return []
  const { node } = handler
  const types = [realParameters(node)[0]?.type, ts.isVariableDeclaration(node.parent) ? node.parent.type : undefined]
  return types.flatMap((type) =>
    type && ts.isTypeReferenceNode(type) && /\bRequest(Handler)?$/.test(type.typeName.getText())
      ? claimsIn(type.typeArguments, REQUEST_ARGUMENTS)
      : [],
  )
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
