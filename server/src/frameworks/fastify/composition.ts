import { ts } from 'ts-morph'
import { realParameters } from '../../evaluate/calls'
import { getMember } from '../../evaluate/members'
import { Namespace } from '../../evaluate/namespace'
import { provenanceOf } from '../../evaluate/provenance'
import type { Branch, Run } from '../../evaluate/run'
import {
  awaited,
  type Call,
  Closure,
  HostRecord,
  isPlainObject,
  isPrimitive,
  Native,
  packageBehind,
  possibilities,
  Unknown,
  type Value,
} from '../../evaluate/values'
import { cachedByIdentity } from '../../incremental/cached'
import type { KeyPart } from '../../incremental/generations'
import { walk } from '../../workspace/parse'
import { MOUNT } from '../common/framework'
import { ESCAPED, Invocation, Recorder } from '../common/recorder'
import { partsKey, pathPart, schemaOf } from '../common/routes'
import { runClosure } from '../common/speculation'
import { invocationsIn, type Survey } from '../common/survey'
import { argumentOf, type Written } from '../common/written'
import { autoload, type LoadedPlugin } from './autoload'
import { AUTOLOAD, FASTIFY, SWAGGER, VERBS, WrappedPlugin } from './library'
import { type PluginContext, type Declaration, newContext, type PluginTree, routeHooksOf } from './plugin-tree'

const MAX_PLUGIN_DEPTH = 40
const MAX_PLUGINS = 50_000
const SKIP_OVERRIDE = Symbol.for('skip-override')

/** Replays what was called on an instance, and the plugins that it registers, in Fastify's order. */
export function compose(
  instance: Recorder,
  invocations: readonly Invocation[],
  context: PluginContext,
  survey: Survey,
): PluginTree {
  const composition = new Composition(survey, [])
  const runs = new Set(invocations.map(({ call }) => call.run))
  composition.tree.writers.push(...[...runs].filter((run) => !run.isTopLevel && isWriter(run)))
  composition.replay(instance, invocations, context, [])
  includeRuns(composition.tree, survey)
  return composition.tree
}

function includeRuns({ runs }: PluginTree, survey: Survey): void {
  for (const member of runs) {
    if (Array.isArray(member)) survey.includeAll(member)
    else survey.include(member)
  }
}

const isWriter = ({ copies }: Run): boolean => copies.wroteTo.size > 0

const distinctRunsOf = cachedByIdentity(({ runs }: PluginTree): Run[] => [...new Set(runs.flat())])

const registersPlugins = cachedByIdentity((run: Run) => invocationsIn(run).some(({ method }) => method === 'register'))

/** Each plugin's body is evaluated once, and kept. So is the tree of a plugin that registers others. */
class Composition {
  readonly tree: PluginTree = {
    members: [],
    contextsWithSchemas: [],
    unknowns: [],
    runs: [],
    writers: [],
    size: 0,
    isSelfContained: true,
  }
  private readonly contextOf = new Map<Recorder, PluginContext>()
  /** The last declaration, while further calls can join it. */
  private open: Declaration | undefined

  /** `loading` holds the plugins that are being loaded, outermost first. */
  constructor(
    private readonly survey: Survey,
    private readonly loading: Closure[],
  ) {}

  replay(instance: Recorder, invocations: readonly Invocation[], context: PluginContext, outer: Branch[]): void {
    this.contextOf.set(instance, context)
    const queued: (() => void)[] = []
    const flush = (): void => queued.splice(0).forEach((load) => load())
    for (const invocation of invocations) {
      const { target, method, call, branch } = invocation
      const own = this.contextOf.get(target)
      if (!own && target.kind === FASTIFY) this.tree.isSelfContained = false
      if (!own) continue
      const branches = branch ? [...outer, branch] : outer
      if (method === 'register')
        queued.push(() => this.register(call.args[0], argumentOf(call, 1), call, own, branches))
      else this.apply(invocation, own, branches)
      if (queued.length > 0 && (method === 'after' || isAwaited(call.node))) flush()
    }
    flush()
  }

  private apply(invocation: Invocation, context: PluginContext, branches: Branch[]): void {
    const { method, call, detail } = invocation
    if (method === 'route' || method === MOUNT || VERBS.includes(method))
      return this.declare(invocation, context, branches)
    this.open = undefined
    if (method === 'addHook' && call.args[0] === 'onRoute') context.routeHooks.push(call.args[1])
    else if (method === 'addHook' && call.args[0] === 'preValidation') context.hasInputHook = true
    else if (method === 'addHook' && call.args[0] === 'preSerialization') context.hasOwnSerializer = true
    else if (method === 'setValidatorCompiler') context.validatorCompiler = call.args[0]
    else if (method === 'setSerializerCompiler' || method === 'setReplySerializer') context.hasOwnSerializer = true
    else if (method === 'setSchemaController')
      Object.assign(context, { validatorCompiler: call.args[0], hasOwnSerializer: true })
    else if (method === ESCAPED) this.lose(detail as Unknown, context)
    else if (method === 'addSchema') this.addSchema(argumentOf(call, 0), context, branches)
  }

  private addSchema(given: Written, context: PluginContext, branches: Branch[]): void {
    const schema = schemaOf(given)
    const id = given.with(schema).atOrUnknown('$id')
    if (id.text === undefined) return void (context.gap ??= id.unknown)
    if (context.schemas.length === 0) this.tree.contextsWithSchemas.push(context)
    context.schemas.push({ id: id.text, schema, node: given.node, isConditional: branches.length > 0 })
  }

  private declare(invocation: Invocation, context: PluginContext, branches: Branch[]): void {
    const { open } = this
    const isMount = invocation.method === MOUNT
    const isAlike =
      open?.context === context && open.branches === branches && open.invocations[0].call.run === invocation.call.run
    if (isAlike && !isMount) return void open.invocations.push(invocation)
    const declaration: Declaration = { invocations: [invocation], context, hooks: routeHooksOf(context), branches }
    this.tree.members.push(declaration)
    this.open = isMount ? undefined : declaration
    if (isMount) this.tree.isSelfContained = false
  }

  /** The instance went to code that is not evaluated. */
  private lose(unknown: Unknown, context: PluginContext): void {
    const origin = packageBehind(unknown)
    if (origin === undefined) this.tree.unknowns.push(unknown)
    // The official plugins add no schemas of their own, apart from the one that this names.
    if (!origin?.startsWith('@fastify/') || origin === '@fastify/sensible') context.gap ??= unknown
  }

  private register(
    given: Value,
    options: Written,
    call: Call,
    context: PluginContext,
    branches: Branch[],
    hooks: Value[] = [],
  ): void {
    let plugin = defaultExportOf(awaited(given), call)
    let isShared = false
    for (; plugin instanceof WrappedPlugin; plugin = defaultExportOf(plugin.plugin, call))
      isShared ||= !plugin.isEncapsulated
    if (plugin instanceof Closure && plugin.properties?.[SKIP_OVERRIDE] === true) isShared = true

    if (plugin === SWAGGER) this.tree.swaggerOptions ??= options
    else if (plugin === AUTOLOAD) this.autoload(options, call, context, branches)
    else if (plugin instanceof Unknown) {
      const candidates = possibilities(plugin).filter((candidate) => !(candidate instanceof Unknown))
      const alternative = (): Branch => ({ condition: plugin, serial: 0, undo: new Map() })
      for (const candidate of candidates) this.register(candidate, options, call, context, [...branches, alternative()])
      const rest = possibilities(plugin).find((candidate) => candidate instanceof Unknown)
      if (rest) this.lose(rest, context)
    } else if (plugin instanceof Closure || isPlainObject(plugin)) {
      const prefix =
        options.value instanceof Closure
          ? options.with(Unknown.about(options.node, 'computes the options at run time'))
          : options.atOrUnknown('prefix')
      const inner = isShared ? context : newContext(context, ...(prefix.exists ? [pathPart(prefix)] : []))
      for (const hook of hooks)
        this.register(new WrappedPlugin(hook, false), options.with(undefined), call, inner, branches)
      if (plugin instanceof Closure) this.load(plugin, options, inner, branches, isShared)
      else
        this.apply(
          this.survey.remember(
            [plugin, 'route object'],
            () =>
              new Invocation(call.args[0] as Recorder, 'route', {
                ...call,
                args: [plugin],
                node: provenanceOf(plugin)?.node ?? call.node,
              }),
          ),
          inner,
          branches,
        )
    }
  }

  private autoload(options: Written, call: Call, context: PluginContext, branches: Branch[]): void {
    const loaded: LoadedPlugin[] | Unknown = this.survey.remember([call, 'autoload'], () =>
      autoload(options, call, this.survey.modules),
    )
    if (loaded instanceof Unknown) return this.lose(loaded, context)
    for (const { plugin, options: own, hooks } of loaded) this.register(plugin, own, call, context, branches, hooks)
  }

  private load(plugin: Closure, options: Written, context: PluginContext, branches: Branch[], isShared: boolean): void {
    if (!isShared && this.survey.skipped?.has(plugin.scope.module.file)) return
    if (this.loading.length >= MAX_PLUGIN_DEPTH || this.loading.includes(plugin) || ++this.tree.size > MAX_PLUGINS) {
      return this.lose(Unknown.about(plugin.node.name ?? plugin.node, 'registers plugins without end'), context)
    }
    const given =
      options.value instanceof Closure ? Unknown.about(options.node, 'computes the options at run time') : options.value
    // A handler holds on to its plugin's arguments, and through these to an old evaluation of whatever registered it.
    const taken = takesOptions(plugin) ? given : undefined
    const summaryAfter = (earlier: Run[]): Summary =>
      this.survey.remember([plugin, 'plugin', optionsKey(taken), ...earlier], () => summarize(plugin, taken, earlier))
    // Most plugins read nothing that an earlier one changed, and so are kept whatever becomes of those.
    const alone = summaryAfter([])
    const { instance, run } = this.isAffected(alone.run) ? summaryAfter([...this.tree.writers]) : alone
    this.tree.runs.push(run)
    for (const unknown of run.abandoned) this.lose(unknown, context)
    if (isWriter(run) && !this.tree.writers.includes(run)) this.tree.writers.push(run)
    this.loading.push(plugin)
    const subtree = !isShared && registersPlugins(run) ? this.subtreeOf(instance, run, context, branches) : undefined
    const isIndependent =
      subtree?.isSelfContained &&
      (this.tree.writers.length === 0 || !distinctRunsOf(subtree).some((inner) => this.isAffected(inner)))
    if (isIndependent) this.graft(subtree, context)
    else this.replay(instance, invocationsIn(run), context, branches)
    this.loading.pop()
  }

  private isAffected(run: Run): boolean {
    return this.tree.writers.some((writer) => run.copies.isAffectedBy(writer))
  }

  /** Replays an encapsulated plugin apart from the application, of which it sees only the prefix and the hooks. */
  private subtreeOf(instance: Recorder, run: Run, outer: PluginContext, branches: Branch[]): PluginTree {
    const { survey, loading } = this
    const routeHooks = routeHooksOf(outer)
    const key = [run, survey.skipped, ...loading, ...partsKey(outer.prefix), ...(routeHooks as KeyPart[]), ...branches]
    return survey.remember(key, () => {
      const apart = new Composition(survey, [...loading])
      apart.replay(instance, invocationsIn(run), { ...newContext(undefined, ...outer.prefix), routeHooks }, branches)
      return apart.tree
    })
  }

  private graft(subtree: PluginTree, context: PluginContext): void {
    const { tree } = this
    tree.members.push({ subtree, context })
    tree.runs.push(distinctRunsOf(subtree))
    for (const unknown of subtree.unknowns) tree.unknowns.push(unknown)
    tree.swaggerOptions ??= subtree.swaggerOptions
    tree.writers.push(...subtree.writers)
    tree.size += subtree.size
    this.open = undefined
  }
}

interface Summary {
  instance: Recorder
  run: Run
}

function summarize(plugin: Closure, options: Value, earlier: Run[]): Summary {
  let instance: Recorder | undefined
  const run = runClosure(
    plugin,
    (call) => {
      instance = new Recorder(FASTIFY, call)
      return [instance, options ?? call.run.adopt({}, call.node), new Native(() => undefined)]
    },
    undefined,
    earlier,
  )
  return { instance: instance as Recorder, run }
}

const takesOptions = cachedByIdentity(({ node }: Closure): boolean => {
  const parameters = realParameters(node)
  let readsArguments = false
  if (!ts.isArrowFunction(node) && parameters.length < 2)
    walk(node, (part) => void (readsArguments ||= ts.isIdentifier(part) && part.text === 'arguments'))
  return parameters.length > 1 || parameters[0]?.dotDotDotToken !== undefined || readsArguments
})

function optionsKey(options: Value): KeyPart {
  const isFlat =
    isPlainObject(options) && Object.values(options).every((value) => isPrimitive(value) && typeof value !== 'bigint')
  return isFlat ? JSON.stringify(options) : isPrimitive(options) ? '' : (options as object)
}

function defaultExportOf(plugin: Value, call: Call): Value {
  const isModule =
    plugin instanceof Namespace ||
    (plugin instanceof HostRecord ? plugin.keys() : isPlainObject(plugin) ? Object.keys(plugin) : []).includes(
      'default',
    )
  return isModule ? getMember(plugin, 'default', call) : plugin
}

function isAwaited(node: ts.Node): boolean {
  return ts.isAwaitExpression(node.parent)
}
