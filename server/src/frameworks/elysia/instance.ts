import type { PathPart } from '../../contract/path'
import type { Registration } from '../../contract/references'
import type { Branch } from '../../evaluate/run'
import { packageBehind, Unknown, type Value } from '../../evaluate/values'
import { ESCAPED, type Invocation, Recorder } from '../common/recorder'
import { pathPart } from '../common/routes'
import type { Survey } from '../common/survey'
import { argumentOf, type Written } from '../common/written'
import { DocumentPlugin, SERVING, VERBS } from './library'

/** A route on its way up to the root. */
export interface Entry {
  invocation: Invocation
  parts: PathPart[]
  /** The route's own hooks. */
  own: Written
  /** Chained guards, outermost last. In each slot the last one wins over the route and the others. */
  overriding: Written[]
  /** The chained guards of the instance it is in now. The route's slots win over these, until it moves up. */
  yielding: Written[]
  /** Guards that apply beside everything else. */
  standalone: Written[]
  /** The constructor options of the instances around it, innermost first. */
  configurations: Written[]
  branches: Branch[]
}

type Reach = 'local' | 'scoped' | 'global'

interface Guard {
  hooks: Written
  reach: Reach
}

const REACHES: Reach[] = ['global', 'scoped', 'local']
const MAX_ROUTES = 100_000

/** An Elysia instance after all the calls on it. */
export class Instance {
  readonly entries: Entry[] = []
  readonly models = new Map<string, Registration>()
  readonly macros = new Map<string, Written>()
  readonly unknowns: Unknown[] = []
  /** Unknown code may have added models. */
  gap: Unknown | undefined
  documentOptions: Written | undefined
  isServed = false
  hasEscaped = false
  private guards: Guard[] = []
  private readonly configuration: Written

  constructor(
    recorder: Recorder,
    private readonly instances: Instances,
  ) {
    this.configuration = argumentOf(recorder.creation, 0)
  }

  apply(invocation: Invocation): void {
    const { method, call, detail, branch } = invocation
    const first = argumentOf(call, 0)
    const branches = branch ? [branch] : []
    if (method === 'route' || VERBS.includes(method)) {
      const skipped = method === 'route' ? 1 : 0
      const own = argumentOf(call, skipped + 2)
      const parts = [pathPart(argumentOf(call, skipped))]
      this.add(
        { invocation, parts, own, overriding: [], yielding: [], standalone: [], configurations: [], branches: [] },
        branches,
      )
    } else if (method === 'use') this.use(detail, branches)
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
    else if (method === ESCAPED) this.hasEscaped = true
    else if (SERVING.includes(method)) this.isServed = true
  }

  private define(first: Written, second: Written, add: (name: string, value: Written) => void): void {
    if (first.text !== undefined) add(first.text, second)
    else if (first.keys.length === 0 || first.gap)
      this.gap ??= first.gap ?? Unknown.about(first.node, 'is not evaluated')
    for (const [name, value] of first.entries) add(name, value)
  }

  private add(entry: Entry, branches: Branch[], parts: PathPart[] = [], standalone: Written[] = []): void {
    if (this.entries.length >= MAX_ROUTES) return
    const prefix = this.configuration.atOrUnknown('prefix')
    const ordered = REACHES.flatMap((reach) =>
      this.guards.filter((guard) => guard.reach === reach).map(({ hooks }) => hooks),
    )
    const isStandalone = (hooks: Written): boolean => hooks.at('schema').text === 'standalone'
    this.entries.push({
      ...entry,
      parts: [
        ...(prefix.exists ? [withLeadingSlash(pathPart(prefix))] : []),
        ...parts,
        ...entry.parts.map((part, index) => (index === 0 ? withLeadingSlash(part) : part)),
      ],
      overriding: [...entry.overriding, ...entry.yielding],
      yielding: ordered.filter((hooks) => !isStandalone(hooks)),
      standalone: [...entry.standalone, ...standalone, ...ordered.filter(isStandalone)],
      configurations: [...entry.configurations, this.configuration],
      branches: [...branches, ...entry.branches],
    })
  }

  private nest(detail: Value, prefix: PathPart[], hooks: Written[], branches: Branch[]): void {
    const inner = detail instanceof Recorder ? this.instances.mount(detail) : undefined
    if (!inner) return
    this.absorb(inner)
    for (const entry of inner.entries) this.add(entry, branches, prefix, hooks)
  }

  private use(plugin: Value, branches: Branch[]): void {
    if (plugin instanceof DocumentPlugin) this.documentOptions ??= plugin.options
    if (plugin instanceof Unknown) {
      const origin = packageBehind(plugin)
      if (origin === undefined) this.unknowns.push(plugin)
      if (!origin?.startsWith('@elysiajs/')) this.gap ??= plugin
    }
    const inner = plugin instanceof Recorder ? this.instances.mount(plugin) : undefined
    if (!inner) return
    this.absorb(inner)
    for (const entry of inner.entries) this.add(entry, branches)
    for (const { hooks, reach } of inner.guards) {
      const isKnown = this.guards.some((guard) => guard.hooks.value === hooks.value)
      if (reach !== 'local' && !isKnown) this.guards.push({ hooks, reach: reach === 'global' ? reach : 'local' })
    }
  }

  private absorb(inner: Instance): void {
    for (const [name, model] of inner.models) this.models.set(name, model)
    for (const [name, macro] of inner.macros) this.macros.set(name, macro)
    this.unknowns.push(...inner.unknowns.filter((unknown) => !this.unknowns.includes(unknown)))
    this.gap ??= inner.gap
    this.documentOptions ??= inner.documentOptions
  }

  private promote(reach: Reach): void {
    this.guards = this.guards.map((guard) => (guard.reach === 'global' ? guard : { ...guard, reach }))
  }
}

function reachNamed(name: string | undefined): Reach {
  return name === 'global' ? name : name === 'scoped' || name === 'plugin' ? 'scoped' : 'local'
}

function withLeadingSlash(part: PathPart): PathPart {
  return typeof part.text === 'string' && /^[^/]/.test(part.text) ? { ...part, text: `/${part.text}` } : part
}

/** Replays each instance once. */
export class Instances {
  readonly mounted = new Set<Recorder>()
  private readonly replayed = new Map<Recorder, Instance | undefined>()

  constructor(private readonly survey: Survey) {}

  /** `undefined` while the instance is being replayed, as when it uses itself. */
  get(recorder: Recorder): Instance | undefined {
    if (this.replayed.has(recorder)) return this.replayed.get(recorder)
    this.replayed.set(recorder, undefined)
    const instance = new Instance(recorder, this)
    for (const invocation of this.survey.invocationsOn(recorder)) instance.apply(invocation)
    this.replayed.set(recorder, instance)
    return instance
  }

  mount(recorder: Recorder): Instance | undefined {
    const instance = this.get(recorder)
    if (instance) this.mounted.add(recorder)
    return instance
  }
}
