import { groupBy } from '../../../shared/collections'
import { type Application, type FoundApplication, routesOfAll } from '../contract/application'
import { labelOf, type Route } from '../contract/route'
import { NotGiven } from '../evaluate/values'
import { basename, isInside, withoutExtension } from '../host/paths'
import { cachedByIdentity, identityOf, lazy } from '../incremental/cached'
import { fileOf } from '../workspace/spans'
import { asConfigured } from './entries'
import { evaluateUncalledFactories } from './factories'
import type { Framework } from './framework'
import { Creation } from './recorder'
import type { Survey } from './survey'

/** Every application of the workspace, those with a known root and the most routes first. */
export function findApplications(survey: Survey, frameworks: readonly Framework[]): Application[] {
  evaluateUncalledFactories(survey, frameworks)
  const { roots: folders } = survey.modules.workspace
  const isInRoots = (file: string): boolean => folders.some((folder) => isInside(folder, file))
  // A package that is only imported may have applications of its own.
  const isHere = ({ node }: { node: Route['node'] }): boolean => isInRoots(fileOf(node))
  const isMadeHere = ({ node }: FoundApplication): boolean =>
    survey.facts(Creation).some(({ recorder: { creation } }) => creation.node === node && isInRoots(creation.run.file))
  const found = frameworks
    .flatMap((framework) => framework.applications(survey))
    .filter((application) => isHere(application) || application.routes.some(isHere) || isMadeHere(application))
    .map((application) => asConfigured(application, survey, frameworks))
  found.sort((a, b) => b.routes.length - a.routes.length || Number(b.isServed ?? false) - Number(a.isServed ?? false))
  const roots = distinctRoots(
    found.filter(({ kind }) => kind === 'root'),
    survey,
  )
  const mounted = lazy(() => new Set(roots.flatMap(({ routes }) => routes.map(({ node }) => node))))
  // A function that is never called and declares whatever it is given is a library's, and has no routes of its own.
  const isOwn = ({ node, unknownPath }: Route, { kind }: FoundApplication): boolean =>
    !mounted().has(node) && !(kind === 'unmounted' && unknownPath)
  const others = found
    .filter(({ kind }) => kind !== 'root')
    .map((other) => ({ ...other, routes: other.routes.filter((route) => isOwn(route, other)) }))

  const byPackage = groupBy([...roots.map((root) => withAdoptedDocument(root, found)), ...others], ({ node }) =>
    survey.packageOf(node),
  )
  const applications = [...byPackage].flatMap(([owner, members]) =>
    withNames(owner.name, withUnmountedMerged(members).filter(isWorthListing)),
  )
  const isUnmounted = ({ kind }: Application): number => Number(kind === 'unmounted')
  return withUniqueNames(
    applications.sort((a, b) => isUnmounted(a) - isUnmounted(b) || b.routes.length - a.routes.length),
  )
}

/**
 * A root that has only routes of a larger one is that application again, built for a test or to print its document.
 * Of two equal ones the served one stays, and it takes the other's document if it has none.
 */
function distinctRoots(roots: FoundApplication[], survey: Survey): FoundApplication[] {
  const kept: FoundApplication[] = []
  const withoutSlash = ({ text }: Route['path']): string => text.replace(/\/$/, '')
  const pathsOf = cachedByIdentity((routes: Route[]) => groupBy(routes, ({ node }) => node))
  for (const root of roots) {
    const includes = ({ node, routes }: FoundApplication): boolean =>
      (node === root.node || (root.routes.length > 0 && survey.packageOf(node) === survey.packageOf(root.node))) &&
      root.routes.every((route) =>
        pathsOf(routes)
          .get(route.node)
          ?.some(({ path }) => node === root.node || withoutSlash(path) === withoutSlash(route.path)),
      )
    const larger = kept.find(includes)
    if (!larger) kept.push({ ...root })
    else if (larger.document.securitySchemes === undefined && root.document.securitySchemes !== undefined)
      Object.assign(larger, {
        document: root.document,
        routes: asDocumentedBy(root, larger.routes, survey),
      })
  }
  return kept
}

/** The routes, hidden and shown as in the program that writes their document. */
function asDocumentedBy(writer: FoundApplication, routes: Route[], survey: Survey): Route[] {
  const twins = groupBy(writer.routes, ({ node }) => node)
  return routes.map((route) => {
    const twin = twins
      .get(route.node)
      ?.find(({ method, path }) => method === route.method && path.text === route.path.text)
    const isShownOtherwise =
      twin && (twin.documented !== undefined || twin.operation.isHidden !== route.operation.isHidden)
    return isShownOtherwise
      ? survey.replace(route, { ...route, documented: twin.documented, operation: twin.operation })
      : route
  })
}

/** A host that serves another framework's controllers takes their document, unless it has one. */
function withAdoptedDocument(root: FoundApplication, all: FoundApplication[]): FoundApplication {
  const guests = all.filter(({ kind }) => kind === 'package')
  if (root.document.info !== undefined || guests.length === 0) return root
  const own = new Set(root.routes.map(({ node }) => node))
  return {
    ...root,
    document: guests.find(({ routes }) => routes.some(({ node }) => own.has(node)))?.document ?? root.document,
  }
}

function withUnmountedMerged(members: FoundApplication[]): FoundApplication[] {
  const [first, ...others] = members.filter(({ kind }) => kind === 'unmounted')
  if (!first) return members
  const all = [first, ...others]
  const merged = {
    ...first,
    routes: withoutRepeats(all),
    unknowns: all.flatMap(({ unknowns }) => unknowns ?? []),
  }
  return [...members.filter(({ kind }) => kind !== 'unmounted'), merged]
}

/** A plugin that is made twice, and mounted nowhere, is listed once. */
function withoutRepeats(applications: FoundApplication[]): Route[] {
  const keyOf = ({ node, routes }: FoundApplication): string => [identityOf(node), ...routes.map(labelOf)].join()
  return routesOfAll([...groupBy(applications, keyOf).values()].flatMap((same) => same.slice(0, 1)))
}

function isWorthListing({ routes, unknowns = [], kind }: FoundApplication): boolean {
  return (
    routes.some(({ unknownPath }) => !(unknownPath?.root instanceof NotGiven)) ||
    (kind === 'root' && unknowns.some(({ root }) => !(root instanceof NotGiven)))
  )
}

/** The largest takes the package's name. The others add their file's. */
function withNames(packageName: string, members: FoundApplication[]): Application[] {
  return members.map((member, index) => {
    const suffix =
      member.kind === 'unmounted' ? 'unmounted' : withoutExtension(basename(member.entry ?? fileOf(member.node)))
    return { ...member, name: index === 0 ? packageName : `${packageName}:${suffix}` }
  })
}

function withUniqueNames(applications: Application[]): Application[] {
  const counts = new Map<string, number>()
  return applications.map((application) => {
    const count = (counts.get(application.name) ?? 0) + 1
    counts.set(application.name, count)
    return count === 1 ? application : { ...application, name: `${application.name}:${count}` }
  })
}
