import { words } from '../../../../shared/text'
import { type Invocation, Recorder, type RecorderKind } from '../../composition/recorder'
import type { Written } from '../../composition/written'
import type { Route, Slot } from '../../contract/route'
import { type Call, ForeignValue, isArray, Native, Opaque, possibilities, type Value } from '../../evaluate/values'
import type { LibraryTable } from '../../libraries/library'

export const VERBS = words('get post put patch delete head options all')

/** By the name of a request's property, the slot that it holds. */
export const REQUEST_SLOTS: Record<string, Slot> = {
  params: 'path',
  query: 'query',
  headers: 'header',
  cookies: 'cookie',
  body: 'body',
}

/** What `router.route(path)` returns. Its creation holds the path. */
const ROUTE: RecorderKind = { chained: VERBS }

/** The handlers that routers put before each route under them, other than by `use`. */
export interface Presets {
  handlers: Value[]
  /** Whether inner routers cannot replace them. */
  isFinal?: boolean
}

/** A package that extends Express's router has a kind of its own. */
export interface RouterKind extends RecorderKind {
  isRouter: true
  presetsOf?(invocations: readonly Invocation[], outer: Presets): Presets
  /** What it reads from a route's first argument and last handler. */
  describe?(target: Written, handler: Value): Description
}

export type Description = { path: Written } & Partial<Pick<Route, 'profile' | 'operation' | 'responses' | 'claims'>>

export const ROUTER: RouterKind = {
  isRouter: true,
  chained: [...VERBS, ...words('use param set enable disable engine')],
  special: {
    route(self, call) {
      const route = new Recorder(ROUTE, call)
      self.record('route', call, route)
      return route
    },
  },
  noticed: ['listen'],
}

export const APPLICATION: RouterKind = { ...ROUTER }

/** A route as a middleware sees it. */
export interface RouteCall {
  method: string
  /** The path, or the object that stands in its place. */
  target: Written
  /** The path as the router has it, with its prefixes. */
  path: string
}

export type Contract = Partial<Pick<Route, 'inputs' | 'oddities' | 'gap' | 'claims' | 'profile'>>

/** A middleware that states part of a route's contract. A reader for a validator package is a subclass of this. */
export abstract class ContractMiddleware extends Opaque {
  abstract contractOf(route: RouteCall): Contract | undefined
}

export function handlersIn(args: Value[]): Value[] {
  return args.flatMap((argument) => (isArray(argument) ? handlersIn(argument) : possibilities(argument)))
}

const createRouter = (call: Call): Value => Recorder.create(ROUTER, call)
const createApplication = (call: Call): Value => Recorder.create(APPLICATION, call)

class ExpressPackage extends Native {
  override get(key: PropertyKey, node: Call['node']): Value {
    return key === 'Router' ? new Native(createRouter) : key === 'default' ? this : new ForeignValue('express', node)
  }
}

const EXPRESS = new ExpressPackage(createApplication)

export const EXPRESS_LIBRARIES: LibraryTable = { express: () => EXPRESS }
