import { Written } from '../../composition/written'
import { absolutePath } from '../../evaluate/builtins/node'
import { callBack } from '../../evaluate/language/calls'
import { getMember, type Site } from '../../evaluate/language/members'
import { NAMESPACE } from '../../evaluate/modules/module-syntax'
import type { Modules } from '../../evaluate/modules/modules'
import { Run } from '../../evaluate/run'
import { type Call, isCallable, isPlainObject, isPrimitive, Unknown, type Value } from '../../evaluate/values'
import { basename, isSourceFile, join, relative } from '../../host/paths'
import { spread } from '../../libraries/library'
import { matches } from '../../workspace/time-limit'
import { WrappedPlugin } from './library'

/** A file that `@fastify/autoload` registers. */
export interface LoadedPlugin {
  plugin: Value
  options: Written
  /** The `autohooks` plugins that run in its context first. */
  hooks: Value[]
}

const INDEX_FILE = /^index\.[cm]?[jt]s$/i
const HOOKS_FILE = /^[_.]?auto_?hooks\.[cm]?[jt]s$/i
const HIDDEN = /^\./

/** What the plugin would load, or why that is not known. */
export function autoload(call: Call, settings: Written): LoadedPlugin[] | Unknown {
  const { modules } = call.scope.module
  const directory = settings.atOrUnknown('dir')
  if (directory.text === undefined) return directory.unknown ?? Unknown.about(settings.node, 'names no folder')
  const folder = modules.workspace.sourcePathOf(absolutePath([directory.text], call))
  if (!modules.workspace.contains(folder, call.scope.module.file) || !modules.workspace.files.isDirectory(folder))
    return Unknown.about(directory.node, 'is not a folder of the workspace')
  const site = { node: call.node, scope: call.scope, run: new Run(call.scope.module) }
  let loaded: LoadedPlugin[] = []
  const outcome = site.run.guarded(call.node, () => {
    loaded = new Loader(settings, folder, site, modules).load(folder, '', [], 0)
  })
  return outcome instanceof Unknown ? outcome : loaded
}

class Loader {
  constructor(
    private readonly settings: Written,
    private readonly root: string,
    private readonly site: Site,
    private readonly modules: Modules,
  ) {}

  load(directory: string, prefix: string, inheritedHooks: Value[], depth: number): LoadedPlugin[] {
    const { settings } = this
    const entries = [...this.modules.workspace.files.entries(directory)].filter(
      ([name]) => !this.matches('ignorePattern', name, HIDDEN),
    )
    const files = entries.filter(([name, { kind }]) => kind === 'file' && isSourceFile(name)).map(([name]) => name)
    const hooksFile = files.find((name) => this.matches('autoHooksPattern', name, HOOKS_FILE))
    const ownHooks =
      hooksFile && settings.at('autoHooks').flag ? [this.exportsOf(join(directory, hooksFile)).plugin] : []
    const hooks = [...(settings.at('cascadeHooks').flag ? inheritedHooks : []), ...ownHooks]
    const index = files.find((name) => this.matches('indexPattern', name, INDEX_FILE))

    const loaded = index ? this.loadFile(join(directory, index), prefix, hooks) : []
    for (const [name, { kind, isLink }] of entries) {
      const path = join(directory, name)
      if (kind === 'directory' && !isLink && depth < (settings.at('maxDepth').number ?? Infinity)) {
        loaded.push(...this.load(path, prefix + this.segmentFor(directory, name), hooks, depth + 1))
      } else if (!index && name !== hooksFile && files.includes(name) && this.matches('scriptPattern', name, /./)) {
        loaded.push(...this.loadFile(path, prefix, hooks))
      }
    }
    return loaded
  }

  private matches(option: string, text: string, fallback?: RegExp): boolean {
    const pattern = this.settings.at(option).value
    if (pattern instanceof RegExp) return matches(pattern, text)
    if (typeof pattern === 'string') return text.includes(pattern)
    return isCallable(pattern) ? callBack(pattern, [text], this.site) === true : (fallback?.test(text) ?? false)
  }

  private segmentFor(parent: string, name: string): string {
    const rule = this.settings.at('dirNameRoutePrefix').value
    const segment = isCallable(rule) ? callBack(rule, [parent, name], this.site) : rule !== false && name
    if (typeof segment !== 'string' || segment === '') return ''
    return this.settings.at('routeParams').flag
      ? `/${segment}`.replaceAll('__', ':').replace(/^\/_/, '/:')
      : `/${segment}`
  }

  private exportsOf(file: string): { plugin: Value; read: (name: string) => Value } {
    const { site } = this
    this.modules.load(file, site.run)
    const namespace = this.modules.import(file, NAMESPACE, file, site.node, site.run)
    const own = (holder: Value, name: string): Value => {
      const target = holder instanceof WrappedPlugin ? holder.plugin : holder
      return isPrimitive(target) || target instanceof Unknown ? undefined : getMember(target, name, site)
    }
    const plugin = isCallable(namespace) ? namespace : (own(namespace, 'default') ?? namespace)
    return { plugin, read: (name) => own(plugin, name) ?? own(namespace, name) }
  }

  private loadFile(file: string, directoryPrefix: string, hooks: Value[]): LoadedPlugin[] {
    const { settings, site } = this
    const path = `/${relative(this.root, file)}`
    if (
      this.matches('ignoreFilter', path) ||
      !this.matches('matchFilter', path, /./) ||
      /\.d\.[cm]?ts$/.test(basename(file))
    )
      return []
    const { plugin, read } = this.exportsOf(file)
    const isRoute = isPlainObject(plugin) && 'method' in plugin
    if (read('autoload') === false || !(isCallable(plugin) || isRoute || plugin instanceof Unknown)) return []

    const config = read('autoConfig')
    const options = spread(site, isCallable(config) ? {} : config, settings.at('options').value)
    const [override, automatic] = [read('prefixOverride'), read('autoPrefix')]
    const own =
      typeof automatic === 'string' && settings.at('appendAutoPrefix').flag
        ? directoryPrefix + automatic
        : (automatic ?? directoryPrefix)
    const base = options.prefix ?? ''
    const joined =
      typeof base === 'string' && typeof own === 'string'
        ? base.replace(/\/$/, '') + own
        : [base, own].find((part) => part instanceof Unknown)
    options.prefix = override ?? joined
    const isShared = settings.at('encapsulate').flag === false
    return [
      {
        plugin: isShared ? new WrappedPlugin(plugin, false) : plugin,
        options: new Written(options, settings.node, site.run),
        hooks,
      },
    ]
  }
}
