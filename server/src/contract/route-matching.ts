import { isArray, isPlainObject } from '../evaluate/values'
import { cachedByIdentity } from '../incremental/cached'
import type { Application } from './application'
import { HOLE, type Request, type ResolvedCall } from './calls'
import { type PathToken, variantsOf } from './path'
import { labelOf, type Route } from './route'

const ORIGIN = /^([a-z]+:)?\/\/[^/]*/i
const PARAMETER = '\u0001'
const WILDCARD = '\u0002'

function segmentsOfTokens(tokens: PathToken[]): string[] {
  const text = tokens
    .map((token) => (typeof token === 'string' ? token : token.isWildcard ? WILDCARD : PARAMETER))
    .join('')
  return text.split('/').filter(Boolean)
}

const formsOf = cachedByIdentity(({ path }: Route) => variantsOf(path).map(segmentsOfTokens))

function matches(form: string[], segments: string[]): boolean {
  const wildcardAt = form.findIndex((segment) => segment.includes(WILDCARD))
  const fixed = wildcardAt < 0 ? form : form.slice(0, wildcardAt)
  const fits = (segment: string, index: number): boolean =>
    segment === segments[index] || segment.includes(PARAMETER) || segments[index]?.includes(HOLE) === true
  return (wildcardAt < 0 ? segments.length === form.length : segments.length >= fixed.length) && fixed.every(fits)
}

/** The path of the URL as the application sees it. An absolute URL must be on one of its servers. */
function pathOn({ document: { servers } }: Application, url: string, configured: string[]): string | undefined {
  const own = isArray(servers)
    ? servers.flatMap((server) => (isPlainObject(server) && typeof server.url === 'string' ? [server.url] : []))
    : []
  const base = [...own, ...configured]
    .map((server) => server.replace(/\/$/, ''))
    .find((server) => server !== '' && url.startsWith(`${server}/`))
  return base === undefined ? (ORIGIN.test(url) || !url.startsWith('/') ? undefined : url) : url.slice(base.length)
}

/** `serversOf` gives the URLs that the configuration adds to an application's own. */
export function resolveRequest(
  { method, url: given, ...site }: Request,
  applications: Application[],
  serversOf: (application: Application) => string[],
): ResolvedCall {
  const url = given.replace(/[?#].*/s, '')
  // Only what can be a single segment is taken as one. Anything else may hold slashes or a query.
  const isOpen = new RegExp(`[^/]${HOLE}$`).test(url)
  const targets: Route[] = []
  const neighbours: Route[] = []
  let isCertain = !isOpen
  for (const application of applications) {
    const path = pathOn(application, url, serversOf(application))
    const segments = path?.split('/').filter(Boolean) ?? []
    const { routes, unknowns = [] } = application
    if (unknowns.length > 0 || routes.some(({ unknownPrefix, unknownPath }) => unknownPrefix ?? unknownPath))
      isCertain = false
    for (const route of path === undefined || isOpen ? [] : routes) {
      const isServed =
        route.method === method || route.method === 'ALL' || (method === 'HEAD' && route.method === 'GET')
      if (isServed && !route.unknownPrefix && formsOf(route).some((form) => matches(form, segments)))
        targets.push(route)
      if (formsOf(route)[0]?.[0] === segments[0]) neighbours.push(route)
    }
  }
  // A static segment wins over a parameter, unless the call's own segment is unknown.
  const fewest = Math.min(...targets.map(({ path }) => path.parameters.length))
  const holes = url.split(HOLE).length - 1
  const best = targets.filter(({ path }) => path.parameters.length === fewest && holes === 0)
  const exact = best.length > 0 ? best : targets.filter(({ path }) => path.parameters.length >= holes)
  return {
    ...site,
    label: `${method} ${url.replace(ORIGIN, '').replaceAll(HOLE, '…')}`,
    targets: (exact.length > 0 ? exact : targets).map((route) => ({
      ...route,
      label: labelOf(route),
      node: route.parts.at(-1)?.node ?? route.anchor,
    })),
    neighbours: isCertain && targets.length === 0 ? neighbours.map(labelOf) : [],
  }
}
