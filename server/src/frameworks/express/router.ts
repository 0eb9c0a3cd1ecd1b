import { MOUNT, type Mountable } from '../../composition/framework'
import { type Invocation, Recorder } from '../../composition/recorder'
import { declaration, type Member, Unit } from '../../composition/units'
import { argumentOf, type Written } from '../../composition/written'
import type { PathPart } from '../../contract/path'
import type { Program } from '../../evaluate/program/programs'
import type { Branch } from '../../evaluate/run'
import { packageBehind, possibilities, Unknown, type Value } from '../../evaluate/values'
import { pathPart } from '../common/routes'
import { ContractMiddleware, handlersIn, type Presets, type RouterKind, VERBS } from './library'
import { readRoutes } from './route'

/** What a router takes from those around it. */
interface Position {
  prefix: PathPart[]
  /** The contract middlewares that `use` has put before this point. */
  middlewares: Value[]
  presets: Presets
  branches: Branch[]
  root: object
  program: Program | undefined
}

/** Its members come in the order in which Express tries them. */
export function routerUnit(router: Recorder, outer: Position): Unit {
  const kind = router.kind as RouterKind
  return new Unit(router, (current, survey) => {
    const invocations = survey.invocationsOn(current, outer.program)
    const position = { ...outer, presets: kind.presetsOf?.(invocations, outer.presets) ?? outer.presets }
    return invocations.flatMap((invocation): Member[] => {
      const { method, call, detail } = invocation
      const target = argumentOf(call, 0)
      if (method === MOUNT) return (detail as Mountable)(position.prefix)
      if (method === 'use') return use(invocation, position)
      if (method === 'route') {
        const verbs = survey.invocationsOn(detail as Recorder).filter((verb) => VERBS.includes(verb.method))
        return verbs.map((verb) => route(verb, target, verb.call.args, position, kind))
      }
      // `app.get('setting')` reads a setting.
      const isRoute = VERBS.includes(method) && call.args.length > 1
      return isRoute ? [route(invocation, target, call.args.slice(1), position, kind)] : []
    })
  })
}

function route(invocation: Invocation, target: Written, own: Value[], position: Position, kind: RouterKind): Member {
  const { prefix, middlewares, presets, root } = position
  const handlers = [...middlewares, ...presets.handlers, ...handlersIn(own)]
  const branches = invocation.branch ? [...position.branches, invocation.branch] : position.branches
  return declaration(readRoutes, invocation, () => ({ prefix, target, handlers, branches, root, kind }))
}

/** Middleware without a path is added to the position, for all that follows. */
function use({ call, branch }: Invocation, position: Position): Unit[] {
  const first = argumentOf(call, 0)
  const handlers = handlersIn(call.args)
  const hasPath =
    first.texts.length > 0 ||
    first.value instanceof RegExp ||
    (first.unknown !== undefined && call.args.length > 1 && mayBePath(first.unknown))
  const middlewares = [...position.middlewares, ...handlers.filter((handler) => handler instanceof ContractMiddleware)]
  if (!hasPath) position.middlewares = middlewares
  const branches = branch ? [...position.branches, branch] : position.branches
  const prefixes = hasPath ? first.items.map((path) => [...position.prefix, pathPart(path)]) : [position.prefix]
  return handlers
    .filter((handler) => handler instanceof Recorder)
    .flatMap((router) => prefixes.map((prefix) => routerUnit(router, { ...position, prefix, middlewares, branches })))
}

const MIDDLEWARE_PACKAGE =
  /^(express([-/].*)?|.*-(middleware|parser|session)|cors|helmet|morgan|compression|passport|multer|csurf|pino-http|serve-static)$/

/** In `use(x, router)`, an unknown `x` may be a prefix, unless it is a function or comes from a package of middleware. */
function mayBePath(unknown: Unknown): boolean {
  return possibilities(unknown).some((value) =>
    value instanceof Unknown ? !MIDDLEWARE_PACKAGE.test(packageBehind(value) ?? '') : typeof value === 'string',
  )
}
