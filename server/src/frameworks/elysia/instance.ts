import { ESCAPED, type Invocation, Recorder } from '../../composition/recorder'
import type { Survey } from '../../composition/survey'
import { argumentOf, type Written } from '../../composition/written'
import type { PathPart } from '../../contract/path'
import type { Registration } from '../../contract/references'
import type { Program } from '../../evaluate/program/programs'
import type { Branch } from '../../evaluate/run'
import { NotFollowed, packageBehind, Unknown, type Value } from '../../evaluate/values'
import { pathPart } from '../common/routes'
import { type Layer, withLeadingSlash } from './layer'
import { DocumentPlugin, SERVING, VERBS } from './library'

type Reach = 'local' | 'scoped' | 'global'

interface Guard {
  hooks: Written
  reach: Reach
}

const REACHES: Reach[] = ['global', 'scoped', 'local']

/** An Elysia instance after all the calls on it. */
export class Instance {
  /** Its route calls, and the instances with routes that it takes in, each with what it gives them. */
  readonly members: { subject: Invocation | Recorder; layer: Layer }[] = []
  readonly models = new Map<string, Registration>()
  readonly macros = new Map<string, Written>()
  readonly unknowns: Set<Unknown>
  /** Unknown code may have added models. */
  gap: Unknown | undefined
  documentPlugin: DocumentPlugin | undefined
  isServed = false
  hasEscaped = false
  private guards: Guard[] = []
  private readonly configuration: Written

  constructor(
    readonly recorder: Recorder,
    private readonly instances: Instances,
  ) {
    this.configuration = argumentOf(recorder.creation, 0)
    this.unknowns = new Set(recorder.creation.run.abandoned)
  }

  apply(invocation: Invocation): void {
    const { method, call, detail, branch } = invocation
    const first = argumentOf(call, 0)
    const branches = branch ? [branch] : []
    if (method === 'route' || VERBS.includes(method))
      this.members.push({ subject: invocation, layer: this.layerWith(branches) })
    else if (method === 'use') this.use(detail, branches)
    else if (method === 'group')
      this.nest(detail, [pathPart(first)], call.args.length > 2 ? [argumentOf(call, 1)] : [], branches)
    else if (method === 'guard' && detail) this.nest(detail, [], call.args.length > 1 ? [first] : [], branches)
    else if (method === 'guard') this.guards.push({ hooks: first, reach: reachNamed(first.at('as').text) })
    else if (method === 'as' || method === 'propagate')
      this.promote(method === 'as' ? reachNamed(first.text) : 'scoped')
    else if (method === 'model')
      this.define(first, argumentOf(call, 1), (id, { value, keyNode, node }) =>
        this.models.set(id, { id, schema: value, node: keyNode ?? node }),
      )
    else if (method === 'macro') this.define(first, argumentOf(call, 1), (name, macro) => this.macros.set(name, macro))
    else if (method === 'prefix' || method === 'suffix' || method === 'affix')
      this.gap ??= Unknown.about(call.node, 'renames models')
    else if (method === ESCAPED) this.escape(detail as Unknown)
    else if (SERVING.includes(method)) this.isServed = true
  }

  private escape(unknown: Unknown): void {
    this.hasEscaped = true
    if (unknown.root instanceof NotFollowed) this.unknowns.add(unknown)
  }

  private define(first: Written, second: Written, add: (name: string, value: Written) => void): void {
    if (first.text !== undefined) add(first.text, second)
    else if (first.keys.length === 0 || first.gap)
      this.gap ??= first.gap ?? Unknown.about(first.node, 'is not evaluated')
    for (const [name, value] of first.entries) add(name, value)
  }

  /** It has the guards that are in place now. */
  private layerWith(branches: Branch[], parts: PathPart[] = [], hooks: Written[] = []): Layer {
    const { configuration } = this
    const prefix = configuration.atOrUnknown('prefix')
    const outerParts = prefix.exists ? [withLeadingSlash(pathPart(prefix)), ...parts] : parts
    const ordered = REACHES.flatMap((reach) =>
      this.guards.filter((guard) => guard.reach === reach).map((guard) => guard.hooks),
    )
    const isStandalone = (guard: Written): boolean => guard.at('schema').text === 'standalone'
    const yielding = ordered.filter((guard) => !isStandalone(guard))
    const standalone = [...hooks, ...ordered.filter(isStandalone)]
    const configurations = configuration.has('tags') || configuration.has('detail') ? [configuration] : []
    return { parts: outerParts, yielding, overriding: [], standalone, configurations, branches }
  }

  private nest(detail: Value, prefix: PathPart[], hooks: Written[], branches: Branch[]): void {
    const inner = detail instanceof Recorder ? this.instances.mount(detail) : undefined
    if (inner) this.absorb(inner, this.layerWith(branches, prefix, hooks))
  }

  private use(plugin: Value, branches: Branch[]): void {
    if (plugin instanceof DocumentPlugin) this.documentPlugin ??= plugin
    if (plugin instanceof Unknown) {
      const origin = packageBehind(plugin)
      if (origin === undefined) this.unknowns.add(plugin)
      if (!origin?.startsWith('@elysiajs/')) this.gap ??= plugin
    }
    const inner = plugin instanceof Recorder ? this.instances.mount(plugin) : undefined
    if (!inner) return
    this.absorb(inner, this.layerWith(branches))
    for (const { hooks, reach } of inner.guards) {
      const isKnown = this.guards.some((guard) => guard.hooks.value === hooks.value)
      if (reach !== 'local' && !isKnown) this.guards.push({ hooks, reach: reach === 'global' ? reach : 'local' })
    }
  }

  private absorb(inner: Instance, layer: Layer): void {
    if (inner.members.length > 0) this.members.push({ subject: inner.recorder, layer })
    for (const [name, model] of inner.models) this.models.set(name, model)
    for (const [name, macro] of inner.macros) this.macros.set(name, macro)
    for (const unknown of inner.unknowns) this.unknowns.add(unknown)
    this.gap ??= inner.gap
    this.documentPlugin ??= inner.documentPlugin
  }

  private promote(reach: Reach): void {
    this.guards = this.guards.map((guard) => (guard.reach === 'global' ? guard : { ...guard, reach }))
  }
}

function reachNamed(name: string | undefined): Reach {
  return name === 'global' ? name : name === 'scoped' || name === 'plugin' ? 'scoped' : 'local'
}

/** Replays each instance once. */
export class Instances {
  readonly mounted = new Set<Recorder>()
  private readonly replayed = new Map<Recorder, Instance | undefined>()

  constructor(
    readonly survey: Survey,
    readonly program?: Program,
  ) {}

  /** `undefined` while the instance is being replayed, as when it uses itself. */
  get(recorder: Recorder): Instance | undefined {
    if (this.replayed.has(recorder)) return this.replayed.get(recorder)
    this.replayed.set(recorder, undefined)
    const instance = new Instance(recorder, this)
    for (const invocation of this.survey.invocationsOn(recorder, this.program)) instance.apply(invocation)
    this.replayed.set(recorder, instance)
    return instance
  }

  mount(recorder: Recorder): Instance | undefined {
    const instance = this.get(recorder)
    if (instance) this.mounted.add(recorder)
    return instance
  }
}
