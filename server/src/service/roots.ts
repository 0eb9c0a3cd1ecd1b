import { getOrCreate } from '../../../shared/collections'
import type { Files } from '../host/host'
import { ancestors, dirname, isInside } from '../host/paths'
import { Workspace } from '../workspace/workspace'

/** Which folders to read for the paths that the user names. `here` is the folder in which the user works. */

function folderOf(path: string, files: Files): string {
  return files.sizeOf(path) === undefined ? path : dirname(path)
}

/** The folder of the package that holds the path, whose other files decide prefixes and registrations. */
export function enclosingRoot(path: string, files: Files, here: string): string {
  const directory = folderOf(path, files)
  const manifest = [...ancestors(directory)].find((parent) => files.list(parent).has('package.json'))
  return manifest ?? (directory !== path && isInside(here, path) ? here : directory)
}

/** A path is read with its package. One that the package leaves out, such as a folder of fixtures, is read alone. */
export function rootsFor(paths: string[], files: Files, here: string): string[] {
  const listings = new Map<string, string[]>()
  const roots = paths.map((path) => {
    const root = enclosingRoot(path, files, here)
    if (root === path) return root
    const sources = getOrCreate(listings, root, () => new Workspace({ roots: [root], files }).sourceFiles())
    return sources.some((file) => isInside(path, file)) ? root : folderOf(path, files)
  })
  return [...new Set(roots)]
}
