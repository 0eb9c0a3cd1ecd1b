import { isDeepStrictEqual } from 'node:util'
import ignore, { type Ignore } from 'ignore'
import picomatch from 'picomatch'
import { ancestors, basename, childPath, dirname, isInside, isSourceFile, join, relative } from '../host/paths'
import { cachedByIdentity } from '../incremental/cached'
import { MemoMap } from '../incremental/memo'
import type { Configurations, LoadedConfiguration } from './configuration'
import type { FileStore } from './file-store'
import type { TsConfigs } from './tsconfig'

const NEVER_SOURCE = /^(node_modules$|bower_components$|\.)/
const BUILD_OUTPUT = /^(dist|build|out|coverage)$/
const TEST_FOLDER = /^(__tests__|__mocks__|__fixtures__)$/
const TOP_TEST_FOLDER = /^(tests?|specs?|e2e|fixtures)$/
const TEST_OR_MINIFIED_FILE = /[.-](test|spec|test-d|min)\.[cm]?[jt]sx?$/

interface IgnoreFile {
  directory: string
  rules: Ignore
}

export interface Listing {
  sources: string[]
  configurations: LoadedConfiguration[]
}

/** Lists the source files of a root, without tests, build output and what Git or the configuration leaves out. */
export class Discovery {
  private readonly listings = new MemoMap((root: string) => this.list(root), isDeepStrictEqual)
  private readonly ignoreFiles = new MemoMap((directory: string): IgnoreFile => {
    const rules = ignore({ allowRelativePaths: true }).add(this.files.text(join(directory, '.gitignore')) ?? '')
    return { directory, rules }
  })

  constructor(
    private readonly files: FileStore,
    private readonly configurations: Configurations,
    private readonly tsconfigs: TsConfigs,
  ) {}

  of(root: string): Listing {
    return this.listings.get(root)
  }

  /** Whether a .gitignore in the repository, or under one of the roots, lists the path. */
  ignores(path: string, roots: string[]): boolean {
    const top = roots.find((root) => isInside(root, path)) ?? dirname(path)
    const folders = [...ancestors(dirname(path))].filter((folder) => isInside(top, folder)).reverse()
    const ignoreFiles = [...this.ignoreFilesAbove(top), ...folders.flatMap((folder) => this.ignoreFileIn(folder))]
    return path !== top && isIgnored(this.files.isDirectory(path) ? `${path}/` : path, ignoreFiles)
  }

  /** Whether the configuration's `include` and `exclude` let the file through. */
  selects(path: string): boolean {
    return selectorOf(this.configurations.in(dirname(path)))(path)
  }

  isBuilt(path: string): boolean {
    const isOutput = (folder: string): boolean =>
      this.tsconfigs.optionsIn(dirname(folder)).outDir === folder ||
      (BUILD_OUTPUT.test(basename(folder)) && this.files.isFile(join(dirname(folder), 'package.json')))
    return /\.min\.\w+$/.test(path) || [...ancestors(dirname(path))].some(isOutput)
  }

  private list(root: string): Listing {
    const sources: string[] = []
    const configurations = new Set<LoadedConfiguration>()
    const visit = (directory: string, inherited: IgnoreFile[]): void => {
      const ignoreFiles = [...inherited, ...this.ignoreFileIn(directory)]
      const configuration = this.configurations.in(directory)
      const isSelected = selectorOf(configuration)
      configurations.add(configuration)
      for (const [name, { kind, isLink }] of this.files.entries(directory)) {
        const path = childPath(directory, name)
        if (kind === 'file') {
          const isSource = isSourceFile(name) && !TEST_OR_MINIFIED_FILE.test(name)
          if (isSource && isSelected(path) && !isIgnored(path, ignoreFiles)) sources.push(path)
        } else if (!isLink && !this.isSkipped(name, directory, root) && !isIgnored(`${path}/`, ignoreFiles)) {
          visit(path, ignoreFiles)
        }
      }
    }
    visit(root, this.ignoreFilesAbove(root))
    return { sources, configurations: [...configurations] }
  }

  /** `src/routes/build` and `src/routes/tests` are ordinary folders, so such names count only at a package's top. */
  private isSkipped(name: string, parent: string, root: string): boolean {
    if (NEVER_SOURCE.test(name) || TEST_FOLDER.test(name)) return true
    const isPackageTop = parent === root || this.files.entries(parent).has('package.json')
    if (isPackageTop && (BUILD_OUTPUT.test(name) || TOP_TEST_FOLDER.test(name))) return true
    if (/^tests?$/.test(name) && parent.endsWith('/src')) return true
    return this.tsconfigs.optionsIn(parent).outDir === childPath(parent, name) && name !== 'src'
  }

  private ignoreFileIn(directory: string): IgnoreFile[] {
    return this.files.entries(directory).has('.gitignore') ? [this.ignoreFiles.get(directory)] : []
  }

  /** A root that the repository ignores was still opened on purpose. */
  private ignoreFilesAbove(root: string): IgnoreFile[] {
    const repository = [...ancestors(root)].find((directory) => this.files.entries(directory).has('.git'))
    const above = [...ancestors(root)].slice(1).filter((directory) => repository && isInside(repository, directory))
    const ignoreFiles = above.reverse().flatMap((directory) => this.ignoreFileIn(directory))
    return ignoreFiles.filter((file) => !isIgnored(`${root}/`, [file]))
  }
}

function isIgnored(path: string, ignoreFiles: IgnoreFile[]): boolean {
  for (const { directory, rules } of ignoreFiles.toReversed()) {
    const { ignored, unignored } = rules.test(path.slice(directory.replace(/\/$/, '').length + 1))
    if (ignored || unignored) return ignored
  }
  return false
}

const selectorOf = cachedByIdentity(({ directory, settings }: LoadedConfiguration): ((path: string) => boolean) => {
  if (!directory) return () => true
  const matcher = (globs: string[]): ((path: string) => boolean) => {
    const trimmed = globs.map(normalizedGlob)
    return picomatch(
      trimmed.flatMap((glob) => [glob, `${glob}/**`]),
      { dot: true },
    )
  }
  const isIncluded = matcher(settings.include ?? ['**'])
  const isExcluded = matcher(settings.exclude ?? [])
  return (path) => isIncluded(relative(directory, path)) && !isExcluded(relative(directory, path))
})

/** People type `./scripts/`, `/scripts` and `src\legacy`. A backslash before a bracket still escapes it. */
function normalizedGlob(glob: string): string {
  const segments = glob.trim().split(/\/|\\+(?![()[\]{}])/)
  return segments.filter((segment) => segment !== '' && segment !== '.').join('/') || '**'
}
