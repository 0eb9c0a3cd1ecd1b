import { ts } from 'ts-morph'
import { MOUNT, type Mountable } from '../../composition/framework'
import { ESCAPED, type Invocation, type Recorder } from '../../composition/recorder'
import type { Survey } from '../../composition/survey'
import { declaration, type Member, Unit } from '../../composition/units'
import { argumentOf, type Written } from '../../composition/written'
import type { PathPart } from '../../contract/path'
import { Branch, type Run } from '../../evaluate/run'
import {
  type Call,
  Closure,
  isPlainObject,
  packageBehind,
  possibilities,
  Unknown,
  type Value,
} from '../../evaluate/values'
import { pathPart, schemaOf } from '../common/routes'
import { autoload } from './autoload'
import { PluginContext, type RootSettings } from './context'
import { AUTOLOAD, SWAGGER, VERBS, WrappedPlugin } from './library'
import { routeCallOf, runPlugin, takesOptions, unwrapPlugin } from './plugins'
import { readRoutes, type Surroundings } from './route'

const MAX_PLUGIN_DEPTH = 40

/** Where a plugin is loaded. */
interface Position {
  context: PluginContext
  branches: Branch[]
  /** The plugins that are being loaded, outermost first. */
  loading: Closure[]
  survey: Survey
}

const isWriter = ({ copies }: Run): boolean => copies.wroteTo.size > 0

/** Follows what is called on an application's instances, and the plugins that they register, in Fastify's order. */
export class Boot {
  swaggerOptions: Written | undefined
  readonly contextsWithSchemas = new Set<PluginContext>()
  private readonly contextOf = new WeakMap<Recorder, PluginContext>()
  /** The runs that have changed others' objects, for the plugins after them to see. */
  private writers: Run[] = []

  constructor(private readonly rootSettings: () => RootSettings) {}

  /** With `gap`, schemas may have been added around the root. */
  rootUnit(
    root: Recorder,
    invocationsOn: (instance: Recorder, survey: Survey) => readonly Invocation[],
    prefix: PathPart[],
    gap?: Unknown,
  ): Unit {
    return new Unit(root, (instance, survey) => {
      const invocations = invocationsOn(instance, survey)
      const runs = new Set(invocations.map(({ call }) => call.run))
      this.writers = [...runs].filter((run) => !run.isTopLevel && isWriter(run))
      const context = new PluginContext(undefined, prefix)
      if (gap) context.change({ gap })
      return this.follow(instance, invocations, { context, branches: [], loading: [], survey })
    })
  }

  private *follow(instance: Recorder, invocations: readonly Invocation[], outer: Position): Iterable<Member> {
    this.contextOf.set(instance, outer.context)
    const queued: Iterable<Member>[] = []
    for (const invocation of invocations) {
      const { target, method, call, branch } = invocation
      const context = this.contextOf.get(target)
      if (!context) continue
      const position = { ...outer, context, branches: branch ? [...outer.branches, branch] : outer.branches }
      if (method === 'register') queued.push(this.register(call.args[0], argumentOf(call, 1), call, position))
      else yield* this.apply(invocation, position)
      if (method === 'after' || ts.isAwaitExpression(call.node.parent)) for (const load of queued.splice(0)) yield* load
    }
    for (const load of queued) yield* load
  }

  private apply(invocation: Invocation, { context, branches }: Position): Member[] {
    const { method, call, detail } = invocation
    const { prefix, routeHooks: hooks } = context
    const [first, second] = call.args
    if (method === 'route' || VERBS.includes(method)) {
      const surroundings = (): Surroundings => context.surroundingsIn(this.rootSettings)
      return [declaration(readRoutes, invocation, () => ({ prefix, hooks, branches, surroundings: surroundings() }))]
    }
    if (method === MOUNT) return (detail as Mountable)(prefix)
    if (method === ESCAPED) return lose(detail as Unknown, context)
    if (method === 'addHook' && first === 'onRoute') context.routeHooks = [...hooks, second]
    else if (method === 'addHook' && first === 'preValidation') context.change({ hasInputHook: true })
    else if (method === 'addHook' && first === 'preSerialization') context.change({ hasOwnSerializer: true })
    else if (method === 'setValidatorCompiler') context.change({ validatorCompiler: first })
    else if (method === 'setSerializerCompiler' || method === 'setReplySerializer')
      context.change({ hasOwnSerializer: true })
    else if (method === 'setSchemaController') context.change({ validatorCompiler: first, hasOwnSerializer: true })
    else if (method === 'addSchema') this.addSchema(argumentOf(call, 0), context, branches)
    return []
  }

  private addSchema(given: Written, context: PluginContext, branches: Branch[]): void {
    const { schemas, gap } = context.setUp
    const schema = schemaOf(given)
    const id = given.with(schema).atOrUnknown('$id')
    if (id.text === undefined) return context.change({ gap: gap ?? id.unknown })
    this.contextsWithSchemas.add(context)
    context.change({
      schemas: [...schemas, { id: id.text, schema, node: given.node, isConditional: branches.length > 0 }],
    })
  }

  /** `autohooks` are plugins that run first in the context of this one. */
  private *register(
    given: Value,
    options: Written,
    call: Call,
    at: Position,
    autohooks: Value[] = [],
  ): Iterable<Member> {
    const { plugin, isShared } = unwrapPlugin(given, call)
    if (plugin === SWAGGER) this.swaggerOptions ??= options
    else if (plugin === AUTOLOAD) {
      const loaded = at.survey.summaryOf(autoload, call, options)
      if (loaded instanceof Unknown) return yield* lose(loaded, at.context)
      for (const file of loaded) yield* this.register(file.plugin, file.options, call, at, file.hooks)
    } else if (plugin instanceof Unknown) {
      for (const candidate of possibilities(plugin).filter((value) => !(value instanceof Unknown)))
        yield* this.register(candidate, options, call, { ...at, branches: [...at.branches, new Branch(plugin)] })
      const rest = possibilities(plugin).find((value) => value instanceof Unknown)
      if (rest) yield* lose(rest, at.context)
    } else if (plugin instanceof Closure || isPlainObject(plugin)) {
      const known =
        options.value instanceof Closure
          ? options.with(Unknown.about(options.node, 'computes the options at run time'))
          : options
      const prefix = known.atOrUnknown('prefix')
      const inner = isShared ? at : { ...at, context: at.context.child(prefix.exists ? [pathPart(prefix)] : []) }
      for (const hook of autohooks)
        yield* this.register(new WrappedPlugin(hook, false), options.with(undefined), call, inner)
      yield* plugin instanceof Closure
        ? this.load(plugin, known.value, inner, isShared)
        : this.apply(at.survey.summaryOf(routeCallOf, plugin, call), inner)
    }
  }

  private load(plugin: Closure, given: Value, outer: Position, isShared: boolean): Member[] {
    const { survey, loading } = outer
    if (loading.length >= MAX_PLUGIN_DEPTH || loading.includes(plugin))
      return lose(Unknown.about(plugin.node.name ?? plugin.node, 'registers plugins without end'), outer.context)
    // A handler holds on to its plugin's arguments, and through these to an old evaluation of whatever registered it.
    const options = survey.summaryOf(takesOptions, plugin) ? given : undefined
    // Most plugins read nothing that an earlier one changed, and so are kept whatever becomes of those.
    const alone = survey.summaryOf(runPlugin, plugin, { options, earlier: [] })
    const isAffected = this.writers.some((writer) => alone.creation.run.copies.isAffectedBy(writer))
    const first = isAffected ? survey.summaryOf(runPlugin, plugin, { options, earlier: this.writers }) : alone
    const { run } = first.creation
    survey.include(run)
    const lost = run.abandoned.flatMap((unknown) => lose(unknown, outer.context))
    const writers = isWriter(run) && !this.writers.includes(run) ? [...this.writers, run] : this.writers
    const { routeHooks } = outer.context

    const unit = new Unit(first, (instance, current) => {
      // When the unit is read again, later plugins have loaded in the meantime.
      this.writers = writers
      outer.context.routeHooks = routeHooks
      const context = isShared ? outer.context : outer.context.child([])
      const position = { ...outer, context, loading: [...loading, plugin], survey: current }
      return this.follow(instance, current.invocationsIn(run), position)
    })
    return [...lost, unit]
  }
}

/** The instance went to code that is not evaluated. Routes may be missing, unless that is a package's. */
function lose(unknown: Unknown, context: PluginContext): Unknown[] {
  const origin = packageBehind(unknown)
  // The official plugins add no schemas of their own, apart from the one that this names.
  if (!origin?.startsWith('@fastify/') || origin === '@fastify/sensible')
    context.change({ gap: context.setUp.gap ?? unknown })
  return origin === undefined ? [unknown] : []
}
