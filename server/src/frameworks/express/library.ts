import { words } from '../../../../shared/text'
import type { Route, Slot } from '../../contract/route'
import { type Call, ForeignValue, Native, Opaque, type Value } from '../../evaluate/values'
import type { LibraryTable } from '../../libraries/library'
import { Recorder, type RecorderKind } from '../common/recorder'
import type { Written } from '../common/written'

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

export const ROUTER: RecorderKind = {
  chained: [
    ...VERBS,
    ...words(
      'use param set enable disable engine setValidators setValidatorsIfNone setAuthHandlers setAuthHandlersIfNone',
    ),
  ],
  special: {
    route(self, call) {
      const route = new Recorder(ROUTE, call)
      self.record('route', call, route)
      return route
    },
  },
  noticed: ['listen'],
}

export const APPLICATION: RecorderKind = { ...ROUTER }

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

export const createRouter = (call: Call): Value => Recorder.create(ROUTER, call)
const createApplication = (call: Call): Value => Recorder.create(APPLICATION, call)

class ExpressPackage extends Native {
  override get(key: PropertyKey, node: Call['node']): Value {
    return key === 'Router' ? new Native(createRouter) : key === 'default' ? this : new ForeignValue('express', node)
  }
}

const EXPRESS = new ExpressPackage(createApplication)

export const EXPRESS_LIBRARIES: LibraryTable = { express: () => EXPRESS }
