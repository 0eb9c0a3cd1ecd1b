import type { Application, FoundApplication } from '../contract/application'
import { groupBy } from '../incremental/cached'
import { basename, withoutExtension } from '../workspace/paths'
import { fileOf } from '../workspace/spans'
import { FRAMEWORKS } from '.'
import type { Survey } from './common/survey'
import { evaluateUncalledFactories } from './roots'

/** Every application of the workspace, those with a known root and the most routes first. */
export function findApplications(survey: Survey): Application[] {
  evaluateUncalledFactories(survey)
  const found = FRAMEWORKS.flatMap((framework) => framework.applications(survey)).sort((a, b) => b.routes.length - a.routes.length)
  // One function may have built the same application several times.
  const roots = [...groupBy(found.filter(({ kind }) => kind === 'root'), ({ node }) => node).values()].flatMap(distinctBuilds)
  const mounted = new Set(roots.flatMap(({ routes }) => routes.map(({ node }) => node)))
  const others = found.filter(({ kind }) => kind !== 'root').map((other) => ({ ...other, routes: other.routes.filter(({ node }) => !mounted.has(node)) }))

  const byPackage = groupBy([...roots.map((root) => withAdoptedDocument(root, found)), ...others], ({ node }) => survey.packageOf(node))
  const applications = [...byPackage].flatMap(([owner, members]) => named(owner.name, withUnmountedMerged(members).filter(isWorthListing)))
  const isUnmounted = ({ kind }: Application): number => Number(kind === 'unmounted')
  return withUniqueNames(applications.sort((a, b) => isUnmounted(a) - isUnmounted(b) || b.routes.length - a.routes.length))
}

/** Of the applications that one expression created, those with a route that no larger one has. */
function distinctBuilds(builds: FoundApplication[]): FoundApplication[] {
  const seen = new Set<object>()
  return builds.filter(({ routes }, index) => {
    const isNew = index === 0 || routes.some(({ node }) => !seen.has(node))
    if (builds.length > 1) for (const { node } of routes) seen.add(node)
    return isNew
  })
}

/** A host that serves another framework's controllers takes their document, unless it has one. */
function withAdoptedDocument(root: FoundApplication, all: FoundApplication[]): FoundApplication {
  const guests = all.filter(({ kind }) => kind === 'package')
  if (root.document.info !== undefined || guests.length === 0) return root
  const own = new Set(root.routes.map(({ node }) => node))
  return { ...root, document: guests.find(({ routes }) => routes.some(({ node }) => own.has(node)))?.document ?? root.document }
}

function withUnmountedMerged(members: FoundApplication[]): FoundApplication[] {
  const [first, ...others] = members.filter(({ kind }) => kind === 'unmounted')
  if (!first) return members
  const all = [first, ...others]
  const merged = { ...first, routes: all.flatMap(({ routes }) => routes), unknowns: all.flatMap(({ unknowns }) => unknowns ?? []) }
  return [...members.filter(({ kind }) => kind !== 'unmounted'), merged]
}

function isWorthListing({ routes, unknowns = [], kind }: FoundApplication): boolean {
  return routes.length > 0 || (kind === 'root' && unknowns.length > 0)
}

/** The largest takes the package's name. The others add their file's. */
function named(packageName: string, members: FoundApplication[]): Application[] {
  return members.map((member, index) => {
    const suffix = member.kind === 'unmounted' ? 'unmounted' : withoutExtension(basename(fileOf(member.node)))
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
