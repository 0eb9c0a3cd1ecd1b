import type { FoundApplication } from '../../contract/application'
import { parsePath, type RoutePath } from '../../contract/path'
import type { Route } from '../../contract/route'
import { firstUnknown, Unknown } from '../../evaluate/values'
import { entryPath } from '../../workspace/configuration'
import type { Package } from '../../workspace/packages'
import { fileOf } from '../../workspace/spans'
import type { Workspace } from '../../workspace/workspace'
import type { Survey } from './survey'

/** A file that starts an application, where no import says so. */
export interface ConfiguredEntry {
  file: string
  prefix?: string
}

/** The entries that the configuration names, and those that a script serves with `fastify start`. */
export function configuredEntriesIn(owner: Package, workspace: Workspace): ConfiguredEntry[] {
  const { directory = '', settings } = workspace.configurations.in(owner.directory)
  const configured = (settings.applications ?? []).map(({ entry, prefix }) => ({
    file: entryPath(directory, entry),
    prefix,
  }))
  const scripts = Object.values(owner.manifest.scripts ?? {}).filter((script) => typeof script === 'string')
  const served = scripts.flatMap((script) => {
    const command = /\bfastify start\b[^&|;]*/.exec(script)?.[0] ?? ''
    const prefix = /\s(?:-x|--prefix)[ =]['"]?([^\s'"]+)/.exec(command)?.[1]
    const path = command.match(/[\w./-]+\.[cm]?[jt]s\b/g)?.at(-1)
    const file = path && workspace.resolver.sourceOf(owner, path)
    return file ? [{ file, prefix }] : []
  })
  return [...configured, ...served]
}

/** Puts the configured prefix before the application's paths, in the place of an unknown one. */
export function asConfigured(application: FoundApplication, survey: Survey): FoundApplication {
  const { node, entry, routes } = application
  const { workspace, graph } = survey.modules
  const isItsEntry = ({ file }: ConfiguredEntry): boolean =>
    entry === undefined ? graph.closureOf([file]).has(fileOf(node)) : file === entry
  const { prefix } = configuredEntriesIn(survey.packageOf(node), workspace).find(isItsEntry) ?? {}
  if (prefix === undefined) return application
  const prefixed = routes.map((route) =>
    survey.remember([route, prefix], () => withPrefix(route, prefix.replace(/\/$/, ''), node)),
  )
  const kind = application.kind === 'unmounted' ? 'root' : application.kind
  return { ...application, kind, routes: prefixed, routesIn: undefined }
}

function withPrefix(route: Route, prefix: string, node: Route['node']): Route {
  const { parts, path, profile, documented } = route
  const first = parts.findIndex(({ text }) => text !== '')
  const rest = first < parts.length - 1 && parts[first]?.text instanceof Unknown ? parts.slice(first + 1) : parts
  const before = ({ text }: RoutePath): RoutePath => parsePath(prefix + text, profile.pathSyntax)
  return {
    ...route,
    parts: [{ text: prefix, node }, ...rest],
    path: before(path),
    documented: documented?.path ? { ...documented, path: before(documented.path) } : documented,
    unknownPrefix: firstUnknown(rest.slice(0, -1).map(({ text }) => text)),
  }
}
