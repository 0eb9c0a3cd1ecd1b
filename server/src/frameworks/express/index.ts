import type { FoundApplication } from '../../contract/application'
import type { PathPart } from '../../contract/path'
import type { Route } from '../../contract/route'
import type { Program } from '../../evaluate/program/programs'
import type { Branch } from '../../evaluate/run'
import { isArray, packageBehind, possibilities, Unknown, type Value } from '../../evaluate/values'
import type { KeyPart } from '../../incremental/generations'
import { type Framework, MOUNT, type Mountable } from '../common/framework'
import { type Invocation, Recorder } from '../common/recorder'
import { partsKey, pathPart, unmountedPrefix } from '../common/routes'
import type { Survey } from '../common/survey'
import { argumentOf, type Written } from '../common/written'
import { APPLICATION, ContractMiddleware, EXPRESS_LIBRARIES, ROUTER, VERBS } from './library'
import { EXPRESS_PROFILE, readRoutes } from './route'

export const express: Framework = {
  libraries: EXPRESS_LIBRARIES,
  factories: { express: ['default', '*', '=', 'Router'] },
  applications(survey) {
    const routers = [...survey.created(APPLICATION), ...survey.created(ROUTER)]
    const mounted = new Set(
      routers.flatMap((router) =>
        survey.invocationsOn(router).flatMap(({ method, call }) => (method === 'use' ? handlersIn(call.args) : [])),
      ),
    )
    const found = routers
      .filter((router) => !mounted.has(router))
      .flatMap((root) => survey.programsOf(root).map((program) => ({ root, program })))
      .map(({ root, program }): FoundApplication => {
        const { node } = root.creation
        const prefix =
          root.kind === APPLICATION ? [] : [survey.remember([node, 'unmounted'], () => unmountedPrefix(node))]
        const walk = new Walk(root, survey, program)
        const routes = walk.routesOf(root, {
          prefix,
          middlewares: [],
          validators: [],
          fallbackValidators: [],
          branches: [],
        })
        return {
          node,
          kind: prefix.length > 0 ? 'unmounted' : 'root',
          routes,
          document: {},
          unknowns: walk.unknowns,
          entry: program?.entry,
        }
      })
    // An Express application that states no contract at all is none of our business.
    const inContractPackage = new Set(
      found
        .filter(({ routes }) => routes.some(({ profile }) => profile !== EXPRESS_PROFILE))
        .map(({ node }) => survey.packageOf(node)),
    )
    return found.filter(({ node }) => inContractPackage.has(survey.packageOf(node)))
  },
}

interface Position {
  prefix: PathPart[]
  /** The contract middlewares that `use` has put before this point. */
  middlewares: Value[]
  /** What `setValidators` gave to this router or to one around it. */
  validators: Value[]
  fallbackValidators: Value[]
  branches: Branch[]
}

function handlersIn(args: Value[]): Value[] {
  return args.flatMap((argument) => (isArray(argument) ? handlersIn(argument) : possibilities(argument)))
}

const MAX_ROUTERS = 20_000

/** Lists the routes under one root, in the order in which Express tries them. */
class Walk {
  private readonly open = new Set<Recorder>()
  private visits = 0

  constructor(
    private readonly root: Recorder,
    private readonly survey: Survey,
    private readonly program: Program | undefined,
  ) {}

  get unknowns(): Unknown[] {
    return this.visits > MAX_ROUTERS
      ? [Unknown.about(this.root.creation.node, 'has more routers than are followed')]
      : []
  }

  routesOf(router: Recorder, outer: Position): Route[] {
    if (this.open.has(router) || ++this.visits > MAX_ROUTERS) return []
    this.open.add(router)
    const invocations = this.survey.invocationsOn(router, this.program)
    const lastGiven = (method: string): Value[] =>
      handlersIn(invocations.findLast((invocation) => invocation.method === method)?.call.args ?? [])
    const firstFilled = (...lists: Value[][]): Value[] => lists.find((list) => list.length > 0) ?? []
    const position = {
      ...outer,
      validators: firstFilled(outer.validators, lastGiven('setValidators')),
      fallbackValidators: firstFilled(lastGiven('setValidatorsIfNone'), outer.fallbackValidators),
    }
    const routes = invocations.flatMap((invocation) => this.apply(invocation, position))
    this.open.delete(router)
    return routes
  }

  private apply(invocation: Invocation, position: Position): Route[] {
    const { method, call, detail, branch } = invocation
    const first = argumentOf(call, 0)
    if (method === MOUNT) return (detail as Mountable)(position.prefix, this.survey)
    if (method === 'route') {
      return this.survey
        .invocationsOn(detail as Recorder)
        .flatMap((verb) => (VERBS.includes(verb.method) ? this.declare(verb, first, verb.call.args, position) : []))
    }
    // `app.get('setting')` reads a setting.
    if (VERBS.includes(method))
      return call.args.length > 1 ? this.declare(invocation, first, call.args.slice(1), position) : []
    if (method !== 'use') return []

    const handlers = handlersIn(call.args)
    const hasPath =
      first.texts.length > 0 ||
      first.value instanceof RegExp ||
      (first.unknown !== undefined && call.args.length > 1 && mayBePath(first.unknown))
    const middlewares = handlers.filter((handler) => handler instanceof ContractMiddleware)
    if (!hasPath) position.middlewares = [...position.middlewares, ...middlewares]
    const branches = branch ? [...position.branches, branch] : position.branches
    const prefixes = hasPath ? first.items.map((path) => [...position.prefix, pathPart(path)]) : [position.prefix]
    const inner = {
      ...position,
      branches,
      middlewares: hasPath ? [...position.middlewares, ...middlewares] : position.middlewares,
    }
    return handlers.flatMap((handler) =>
      handler instanceof Recorder ? prefixes.flatMap((prefix) => this.routesOf(handler, { ...inner, prefix })) : [],
    )
  }

  private declare(invocation: Invocation, target: Written, own: Value[], position: Position): Route[] {
    const { prefix, middlewares, validators, fallbackValidators } = position
    const before = [...middlewares, ...(validators.length > 0 ? validators : fallbackValidators)]
    const branches = invocation.branch ? [...position.branches, invocation.branch] : position.branches
    const declaration = {
      invocation,
      prefix,
      target,
      handlers: [...before, ...handlersIn(own)],
      branches,
      root: this.root.creation.node,
    }
    const key = [invocation, declaration.root, ...partsKey(prefix), ...(before as KeyPart[]), ...branches]
    return this.survey.remember(key, () => readRoutes(declaration))
  }
}

const MIDDLEWARE_PACKAGE =
  /^(express([-/].*)?|.*-(middleware|parser|session)|cors|helmet|morgan|compression|passport|multer|csurf|pino-http|serve-static)$/

/** In `use(x, router)`, an unknown `x` may be a prefix, unless it is a function or comes from a package of middleware. */
function mayBePath(unknown: Unknown): boolean {
  return possibilities(unknown).some((value) =>
    value instanceof Unknown ? !MIDDLEWARE_PACKAGE.test(packageBehind(value) ?? '') : typeof value === 'string',
  )
}
