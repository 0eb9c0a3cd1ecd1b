import { isDeepStrictEqual } from 'node:util'
import { ancestors, dirname, join } from '../host/paths'
import { MemoMap } from '../incremental/memo'
import type { FileStore } from './file-store'
import { objectOrEmpty, readJsonObject, stringsIn } from './json-file'
import { type Packages, splitSpecifier } from './packages'

/** The compiler options that decide where an import leads, with every path made absolute. */
export interface ResolutionOptions {
  baseUrl?: string
  paths?: { base: string; patterns: Record<string, unknown> }
  rootDir?: string
  outDir?: string
}

export class TsConfigs {
  private readonly byDirectory = new MemoMap((directory: string) => this.find(directory), isDeepStrictEqual)

  constructor(
    private readonly files: FileStore,
    private readonly packages: Packages,
  ) {}

  optionsIn(directory: string): ResolutionOptions {
    return this.byDirectory.get(directory)
  }

  private find(directory: string): ResolutionOptions {
    const entries = this.files.entries(directory)
    const name = ['tsconfig.json', 'jsconfig.json'].find((candidate) => entries.has(candidate))
    const [, parent] = ancestors(directory)
    if (!name) return parent ? this.optionsIn(parent) : {}

    const path = join(directory, name)
    const own = this.read(path, directory, [])
    if (own.paths ?? own.baseUrl) return own
    // A solution-style tsconfig keeps its options in the projects it refers to.
    const references = [readJsonObject(this.files, path).references].flat().map((entry) => objectOrEmpty(entry).path)
    const beside = stringsIn(references).filter((target) => dirname(join(directory, target)) === directory)
    const referenced = beside.map((target) => this.read(join(directory, target), directory, []))
    return referenced.find((options) => options.paths ?? options.baseUrl) ?? own
  }

  private read(path: string, projectDirectory: string, extending: string[]): ResolutionOptions {
    if (extending.includes(path)) return {}
    const config = readJsonObject(this.files, path)
    const options: ResolutionOptions = {}
    for (const specifier of stringsIn(config.extends)) {
      const base = this.locateBase(specifier, path)
      if (base) Object.assign(options, this.read(base, projectDirectory, [...extending, path]))
    }
    const own = objectOrEmpty(config.compilerOptions)
    for (const key of ['baseUrl', 'rootDir', 'outDir'] as const) {
      const value = own[key]
      if (typeof value === 'string') options[key] = absolute(value, dirname(path), projectDirectory)
    }
    if (own.paths) {
      const patterns = Object.entries(objectOrEmpty(own.paths)).map(([pattern, targets]) => [
        pattern,
        stringsIn(targets).map((target) => target.replace(CONFIG_DIR, () => projectDirectory)),
      ])
      options.paths = { base: dirname(path), patterns: Object.fromEntries(patterns) as Record<string, unknown> }
    }
    return options
  }

  private locateBase(specifier: string, fromFile: string): string | undefined {
    const [name, subpath] = specifier.startsWith('.') ? [undefined, specifier] : splitSpecifier(specifier)
    const owner = name && (this.packages.sibling(name, fromFile) ?? this.packages.installed(name, fromFile))
    const target = join(owner ? owner.directory : dirname(fromFile), subpath)
    return [target, `${target}.json`, join(target, 'tsconfig.json')].find((path) => this.files.isFile(path))
  }
}

const CONFIG_DIR = '${configDir}'

function absolute(value: string, directory: string, projectDirectory: string): string {
  const path = value.startsWith(CONFIG_DIR)
    ? join(projectDirectory, value.slice(CONFIG_DIR.length))
    : join(directory, value)
  return path.replace(/(?<=.)\/$/, '')
}
