import type { FoundApplication } from '../contract/application'
import { parsePath, type PathPart, type RoutePath } from '../contract/path'
import type { Route } from '../contract/route'
import { firstUnknown, Unknown } from '../evaluate/values'
import { entryPath } from '../workspace/configuration'
import type { Package } from '../workspace/packages'
import { fileOf } from '../workspace/spans'
import type { Workspace } from '../workspace/workspace'
import type { Framework } from './framework'
import type { Survey } from './survey'

/** A file that starts an application, where no import says so. */
export interface ConfiguredEntry {
  file: string
  prefix?: string
}

/** The entries that the configuration names, and those that the frameworks find. */
export function configuredEntriesIn(
  owner: Package,
  workspace: Workspace,
  frameworks: readonly Pick<Framework, 'entriesIn'>[],
): ConfiguredEntry[] {
  const { directory = '', settings } = workspace.configurations.in(owner.directory)
  return [
    ...(settings.applications ?? []).map(({ entry, prefix }) => ({ file: entryPath(directory, entry), prefix })),
    ...frameworks.flatMap((framework) => framework.entriesIn?.(owner, workspace) ?? []),
  ]
}

/** Puts the configured prefix before the application's paths, in the place of an unknown one. */
export function asConfigured(
  application: FoundApplication,
  survey: Survey,
  frameworks: readonly Framework[],
): FoundApplication {
  const { node, entry, routes } = application
  const { workspace, graph } = survey.modules
  const isItsEntry = ({ file }: ConfiguredEntry): boolean =>
    entry === undefined ? graph.closureOf([file]).has(fileOf(node)) : file === entry
  const { prefix } = configuredEntriesIn(survey.packageOf(node), workspace, frameworks).find(isItsEntry) ?? {}
  if (prefix === undefined) return application
  const part = { text: prefix.replace(/\/$/, ''), node }
  const adapt = (route: Route): Route => withPrefix(route, part)
  const prefixed = routes.map((route) => survey.replace(route, survey.summaryOf(withPrefix, route, part), adapt))
  const kind = application.kind === 'unmounted' ? 'root' : application.kind
  return { ...application, kind, routes: prefixed }
}

function withPrefix(route: Route, prefix: PathPart & { text: string }): Route {
  const { parts, path, profile, documented } = route
  const first = parts.findIndex(({ text }) => text !== '')
  const rest = first < parts.length - 1 && parts[first]?.text instanceof Unknown ? parts.slice(first + 1) : parts
  const before = ({ text }: RoutePath): RoutePath => parsePath(prefix.text + text, profile.pathSyntax)
  return {
    ...route,
    parts: [prefix, ...rest],
    path: before(path),
    documented: documented?.path ? { ...documented, path: before(documented.path) } : documented,
    unknownPrefix: firstUnknown(rest.slice(0, -1).map(({ text }) => text)),
  }
}
