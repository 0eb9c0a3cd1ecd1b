import { groupBy } from '../../../shared/collections'
import { isJsonObject, type Json } from '../contract/json'
import { cachedByIdentity } from '../incremental/cached'
import type { App, Contract, Operation } from './contract'

/** Finds what each application and operation of the older version has become. */

export function basePathOf(servers: Json | undefined): string {
  const [first] = Array.isArray(servers) ? servers : []
  const url = isJsonObject(first) && typeof first.url === 'string' ? first.url : ''
  return url.replace(/^[^/]*\/\/[^/]*|^[^/]+/, '').replace(/\/$/, '')
}

const withoutNames = (path: string): string => path.replace(/\{[^{}]*\}/g, '{}')
const patternOf = cachedByIdentity(({ path }: Operation): string => withoutNames(path))
const keyOf = (operation: Operation, basePath = ''): string => `${operation.method} ${basePath}${patternOf(operation)}`

function overlapOf(before: App, after: App, usesBasePaths: boolean): number {
  const keysOf = ({ operations, basePath }: App): string[] =>
    operations.map((operation) => keyOf(operation, usesBasePaths ? basePath : ''))
  const known = new Set(keysOf(before))
  return keysOf(after).filter((key) => known.has(key)).length
}

export interface AppPair {
  before?: App
  after?: App
}

const isUnmounted = ({ operations }: App): boolean => operations.every(({ prefix }) => prefix === 'unmounted')

/** By the operations that they share, and then by name, since names follow files and sizes. */
export function pairApps(before: Contract, after: Contract, wanted?: string): AppPair[] {
  const hasDocument = before.isDocument || after.isDocument
  const choicesIn = ({ apps, isDocument }: Contract): App[] =>
    hasDocument && !isDocument && wanted !== undefined ? apps.filter(({ name }) => name === wanted) : apps
  const candidates = choicesIn(before).flatMap((old) =>
    choicesIn(after).map((app) => {
      const shared = Math.max(overlapOf(old, app, false), overlapOf(old, app, true))
      const isNamesake = old.name === app.name && isUnmounted(old) === isUnmounted(app)
      const size = old.operations.length + app.operations.length
      return { before: old, after: app, likeness: shared / (size - shared || 1) + (isNamesake ? 0.5 : 0) }
    }),
  )
  const isOnlyChoice = hasDocument || candidates.length === 1
  const pairs: AppPair[] = []
  for (const candidate of candidates.sort((a, b) => b.likeness - a.likeness)) {
    const isFree = pairs.every((pair) => pair.before !== candidate.before && pair.after !== candidate.after)
    if (isFree && (candidate.likeness > 0 || isOnlyChoice)) pairs.push(candidate)
  }
  // A document describes one application, and says nothing of the others.
  if (hasDocument) return pairs
  return [
    ...after.apps.map((app) => pairs.find((pair) => pair.after === app) ?? { after: app }),
    ...before.apps.filter((app) => !pairs.some((pair) => pair.before === app)).map((app) => ({ before: app })),
  ]
}

export interface Pairing {
  pairs: [before: Operation, after: Operation][]
  removed: Operation[]
  added: Operation[]
}

export function pairOperations({ before, after }: AppPair): Pairing {
  const usesBasePaths = before && after && overlapOf(before, after, true) > overlapOf(before, after, false)
  const [oldBase, newBase] = usesBasePaths ? [before.basePath, after.basePath] : []
  const [removed, added] = [new Set(before?.operations), new Set(after?.operations)]
  const pairs: Pairing['pairs'] = []
  const pairBy = (
    key: (operation: Operation, basePath?: string) => string,
    fits = (_old: Operation, _new: Operation): boolean => true,
  ): void => {
    const byKey = groupBy(added, (operation) => key(operation, newBase))
    for (const old of removed) {
      const match = byKey.get(key(old, oldBase))?.find((operation) => added.has(operation) && fits(old, operation))
      if (!match) continue
      pairs.push([old, match])
      removed.delete(old)
      added.delete(match)
    }
  }
  const isSameVersion = (old: Operation, { constraint }: Operation): boolean =>
    old.constraint === constraint || constraint === undefined || old.validator === undefined
  pairBy((operation, base) => [keyOf(operation, base), operation.constraint, operation.span.file].join())
  pairBy((operation, base) => [keyOf(operation, base), operation.constraint].join())
  pairBy(keyOf, isSameVersion)
  pairBy(
    (operation, base) => keyOf(operation, base).replace(/\/$/, ''),
    (_old, { ignores }) => ignores?.includes('trailing-slash') === true,
  )
  pairBy(
    (operation, base) => keyOf(operation, base).toLowerCase(),
    (_old, { ignores }) => ignores?.includes('case') === true,
  )
  const answersHead = (operation: Operation): boolean =>
    operation.method === 'GET' && operation.ignores?.includes('HEAD') === true
  const headsOf = (app: App | undefined): Set<string> =>
    new Set(app?.operations.filter(answersHead).map((operation) => `HEAD ${patternOf(operation)}`))
  const [oldHeads, newHeads] = [headsOf(before), headsOf(after)]
  return {
    pairs,
    removed: [...removed].filter((old) => !newHeads.has(keyOf(old))),
    added: [...added].filter((own) => !oldHeads.has(keyOf(own))),
  }
}

/** Whether the two may be one operation, of which one version knows only the end of the path. */
export function mayBeSame(a: Operation, b: Operation): boolean {
  const endsWith = (whole: Operation, end: Operation): boolean =>
    end.prefix !== undefined &&
    withoutNames(whole.path).replace(/\/$/, '').endsWith(withoutNames(end.path).replace(/\/$/, ''))
  return a.method === b.method && (endsWith(a, b) || endsWith(b, a))
}

/** Whether the requests of `gone` reach `wider`, through its parameters. */
export function answersFor(wider: Operation, gone: Operation): boolean {
  const [segments, others] = [wider.path.split('/'), gone.path.split('/')]
  const fits = (segment: string, index: number): boolean => segment === others[index] || /^\{[^{}]*\}$/.test(segment)
  return (
    wider.method === gone.method &&
    wider.constraint === gone.constraint &&
    (segments.length === others.length || (segments.length < others.length && segments.at(-1) === '{wildcard}')) &&
    segments.every(fits)
  )
}
