import { configuredEntriesIn, type ConfiguredEntry } from '../../composition/entries'
import type { Package } from '../../workspace/packages'
import type { Workspace } from '../../workspace/workspace'

/** The files that a script of the package serves with `fastify start`. */
export function startedEntriesIn(owner: Package, workspace: Workspace): ConfiguredEntry[] {
  const scripts = Object.values(owner.manifest.scripts ?? {}).filter((script) => typeof script === 'string')
  return scripts.flatMap((script) => {
    const command = /\bfastify start\b[^&|;]*/.exec(script)?.[0] ?? ''
    const prefix = /\s(?:-x|--prefix)[ =]['"]?([^\s'"]+)/.exec(command)?.[1]
    const path = command.match(/[\w./-]+\.[cm]?[jt]s\b/g)?.at(-1)
    const file = path && workspace.resolver.sourceOf(owner, path)
    return file ? [{ file, prefix }] : []
  })
}

/** Whether a script or the configuration names the file, which makes its plugin a root. */
export function isEntry(file: string, workspace: Workspace): boolean {
  const entries = configuredEntriesIn(workspace.packages.ownerOf(file), workspace, [{ entriesIn: startedEntriesIn }])
  return entries.some((entry) => entry.file === file)
}
