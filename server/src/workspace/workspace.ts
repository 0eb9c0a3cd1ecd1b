import type { ts } from 'ts-morph'
import { groupBy } from '../../../shared/collections'
import { CONFIGURATION_FILE } from '../../../shared/configuration'
import type { Host } from '../host/host'
import { childPath, isInside, isInstalled, join, relative } from '../host/paths'
import { Memo, MemoMap } from '../incremental/memo'
import { type ConfigurationProblem, Configurations, type LoadedConfiguration } from './configuration'
import { Discovery } from './discovery'
import { FileStore } from './file-store'
import { Lines } from './lines'
import { type Package, Packages } from './packages'
import { parseSource } from './parse'
import { Resolver } from './resolver'
import { TsConfigs } from './tsconfig'

/** Everything the analysis knows about the user's files. All reading happens behind this. */
export class Workspace {
  readonly roots: string[]
  readonly files: FileStore
  readonly configurations: Configurations
  readonly packages: Packages
  readonly tsconfigs: TsConfigs
  readonly resolver: Resolver
  private readonly discovery: Discovery
  private readonly trees = new MemoMap((path: string) => {
    const text = this.files.text(path)
    if (text === undefined) return undefined
    return this.sibling?.files.text(path) === text ? this.sibling.syntaxTree(path) : parseSource(path, text)
  })
  private readonly sources = new Memo(() => new Set(this.roots.flatMap((root) => this.discovery.of(root).sources)))
  private readonly lineMaps = new MemoMap((path: string) => new Lines(this.files.text(path) ?? ''))

  /** `sibling` is another version of the same files. Those that are equal in both are parsed once. */
  constructor(
    { roots, files }: Host,
    private readonly sibling?: Workspace,
  ) {
    this.roots = roots
    this.files = new FileStore(files, (path, bytes) => this.configurations.codePageOf(path, bytes))
    this.configurations = new Configurations(this.files)
    this.packages = new Packages(this.files, roots)
    this.tsconfigs = new TsConfigs(this.files, this.packages)
    this.resolver = new Resolver(this.files, this.packages, this.tsconfigs)
    this.discovery = new Discovery(this.files, this.configurations, this.tsconfigs)
  }

  sourceFiles(): string[] {
    return [...this.sources.get()]
  }

  sourcesByPackage(): Map<Package, string[]> {
    return groupBy(this.sources.get(), (file) => this.packages.ownerOf(file))
  }

  isSource(path: string): boolean {
    return this.sources.get().has(path)
  }

  /** Whether code in `fromFile` may be told about the path: it is under a root, or in that file's repository of packages. */
  contains(path: string, fromFile: string): boolean {
    const { packages, roots } = this
    const folders = [...roots, packages.monorepoOf(fromFile) ?? packages.ownerOf(fromFile).directory]
    const isWithin = (candidate: string, real: (folder: string) => string): boolean =>
      folders.some((folder) => isInside(real(folder), candidate))
    const real = (given: string): string => this.files.realPath(given)
    return isWithin(path, String) && (!this.files.exists(path) || isWithin(real(path), real))
  }

  isIgnored(path: string): boolean {
    return isInstalled(`${path}/`) || this.discovery.ignores(path, this.roots)
  }

  /** For a path in a package's build output, the same place in its source. */
  sourcePathOf(path: string): string {
    const { directory } = this.packages.ownerOf(path)
    const { outDir: stated, rootDir } = this.tsconfigs.optionsIn(directory)
    const outDir = [stated, join(directory, 'dist'), join(directory, 'build')].find(
      (folder) => folder && folder !== directory && isInside(folder, path),
    )
    if (!outDir) return path
    const candidates = [rootDir, join(directory, 'src'), directory].flatMap((folder) =>
      folder ? join(folder, relative(outDir, path)) : [],
    )
    return candidates.find((candidate) => this.files.exists(candidate)) ?? path
  }

  /** Whether the user wrote the file, and wants it checked. A test's name does not count against one that is imported. */
  isOwn(path: string): boolean {
    if (this.isSource(path)) return true
    const isUnderRoot = this.roots.some((root) => isInside(root, path))
    return isUnderRoot && !this.isIgnored(path) && this.discovery.selects(path) && !this.discovery.isBuilt(path)
  }

  configurationFiles(): string[] {
    return this.loadedConfigurations().flatMap(({ directory }) =>
      directory ? childPath(directory, CONFIGURATION_FILE) : [],
    )
  }

  configurationProblems(): ConfigurationProblem[] {
    return this.loadedConfigurations().flatMap(({ problems }) => problems)
  }

  private loadedConfigurations(): LoadedConfiguration[] {
    return [...new Set(this.roots.flatMap((root) => this.discovery.of(root).configurations))]
  }

  syntaxTree(path: string): ts.SourceFile | undefined {
    return this.trees.get(path)
  }

  /** False for the tree of an older text. */
  isCurrent(source: ts.SourceFile): boolean {
    return this.syntaxTree(source.fileName) === source
  }

  lines(path: string): Lines {
    return this.lineMaps.get(path)
  }

  /** Why the file's characters outside ASCII may have been read wrongly. */
  doubtAbout(path: string): string | undefined {
    const content = this.files.content(path)
    return content && 'text' in content ? content.doubt : undefined
  }

  /** Why `syntaxTree` gives nothing for this file. */
  whyUnreadable(path: string): string {
    const content = this.files.content(path)
    if (!content) return 'it does not exist'
    return 'problem' in content ? content.problem : 'it nests too deeply'
  }
}
