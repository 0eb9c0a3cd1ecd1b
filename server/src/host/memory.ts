import { getOrCreate } from '../../../shared/collections'
import type { Entry, Files } from './host'
import { ancestors, basename, dirname } from './paths'

/** These files, by their canonical paths, and nothing else. */
export function filesInMemory(contents: ReadonlyMap<string, Buffer>): Files {
  const listings = new Map<string, Map<string, Entry>>()
  for (const file of contents.keys()) {
    for (const path of ancestors(file)) {
      if (path === dirname(path)) break
      const entries = getOrCreate(listings, dirname(path), () => new Map<string, Entry>())
      entries.set(basename(path), { kind: path === file ? 'file' : 'directory', isLink: false })
    }
  }
  return {
    sizeOf: (file) => contents.get(file)?.length,
    read: (file) => contents.get(file) as Buffer,
    list: (directory) => new Map(listings.get(directory)),
    realPath: (path) => path,
  }
}
