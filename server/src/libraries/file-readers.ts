import { parse } from 'yaml'
import { FILE_READERS, inAllForms } from '../evaluate/builtins/files'
import { BUN, glob } from '../evaluate/builtins/glob'
import { pure } from '../evaluate/builtins/pure'
import { type Call, HostRecord, Native, type Value } from '../evaluate/values'
import type { LibraryTable } from './library'

/** The packages with which code lists and reads its own files. */

const globbing =
  (listsFolders: boolean) =>
  (call: Call): Value =>
    glob(call.args[0], call.args[1], call, listsFolders)

const forms = inAllForms({ ...FILE_READERS, glob: globbing(true) })
const promises = new HostRecord(forms)
const FS = new HostRecord({ ...forms, promises })

function globPackage(listsFolders: boolean, name = 'glob'): () => HostRecord {
  const members = inAllForms({ [name]: globbing(listsFolders) })
  const [later, sync] = [members[name], members[`${name}Sync`]]
  const start = (call: Call): Value => (later as Native).invoke(call)
  const main = new Native(start, { sync })
  const library = new Native(start, { ...members, [name]: main, sync, async: later })
  return () => library
}

const parseYaml = pure((text: string) => parse(text, { merge: true, logLevel: 'error' }) as Value)
const YAML = new HostRecord({ parse: parseYaml, load: parseYaml, safeLoad: parseYaml })

export const FILE_LIBRARIES: LibraryTable = {
  ...Object.fromEntries(['fs', 'node:fs', 'fs-extra', 'graceful-fs'].map((name) => [name, () => FS])),
  'fs/promises': () => promises,
  'node:fs/promises': () => promises,
  glob: globPackage(true),
  'fast-glob': globPackage(false),
  tinyglobby: globPackage(false),
  globby: globPackage(false, 'globby'),
  yaml: () => YAML,
  'js-yaml': () => YAML,
  bun: () => new HostRecord({ ...BUN.members, YAML }),
}
