import type { PathPart } from '../../contract/path'
import type { Registration } from '../../contract/references'
import type { Branch } from '../../evaluate/run'
import { NotFollowed, packageBehind, Unknown, type Value } from '../../evaluate/values'
import { ESCAPED, type Invocation, Recorder } from '../common/recorder'
import { pathPart } from '../common/routes'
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
  /** The constructor options that describe operations, of the instances around it, innermost first. */
  configurations: Written[]
  branches: Branch[]
}

/** What an instance does to an entry that it takes in. */
export type Lift = (entry: Entry) => Entry

type Reach = 'local' | 'scoped' | 'global'

interface Guard {
  hooks: Written
  reach: Reach
}

const REACHES: Reach[] = ['global', 'scoped', 'local']
const MAX_SIZE = 300_000

/** An Elysia instance after all the calls on it. */
export class Instance {
  readonly entries: Entry[] = []
  readonly models = new Map<string, Registration>()
  readonly macros = new Map<string, Written>()
  readonly unknowns: Unknown[] = []
  /** The instances that it took in. */
  readonly members: { inner: Instance; lift: Lift }[] = []
  /** Unknown code may have added models. */
  gap: Unknown | undefined
  documentPlugin: DocumentPlugin | undefined
  isServed = false
  hasEscaped = false
  /** Its routes, each counted once for every instance that it passes through. */
  private size = 0
  private isOverfull = false
  private guards: Guard[] = []
  private readonly configuration: Written

  constructor(
    readonly recorder: Recorder,
    private readonly instances: Instances,
  ) {
    this.configuration = argumentOf(recorder.creation, 0)
    this.unknowns.push(...recorder.creation.run.abandoned)
  }

  apply(invocation: Invocation): void {
    const { method, call, detail, branch } = invocation
    const first = argumentOf(call, 0)
    const branches = branch ? [branch] : []
    if (method === 'route' || VERBS.includes(method)) {
      const skipped = method === 'route' ? 1 : 0
      const own = argumentOf(call, method === 'ws' ? 1 : skipped + 2)
      const parts = [pathPart(argumentOf(call, skipped))]
      const entry = {
        invocation,
        parts,
        own,
        overriding: [],
        yielding: [],
        standalone: [],
        configurations: [],
        branches: [],
      }
      if (this.hasRoomFor(1)) this.entries.push(this.liftWith(branches)(entry))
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
    else if (method === ESCAPED) this.escape(detail as Unknown)
    else if (SERVING.includes(method)) this.isServed = true
  }

  private escape(unknown: Unknown): void {
    this.hasEscaped = true
    if (unknown.root instanceof NotFollowed) this.unknowns.push(unknown)
  }

  private define(first: Written, second: Written, add: (name: string, value: Written) => void): void {
    if (first.text !== undefined) add(first.text, second)
    else if (first.keys.length === 0 || first.gap)
      this.gap ??= first.gap ?? Unknown.about(first.node, 'is not evaluated')
    for (const [name, value] of first.entries) add(name, value)
  }

  private hasRoomFor(size: number): boolean {
    const hasRoom = this.size + size <= MAX_SIZE
    if (hasRoom) this.size += size
    else if (!this.isOverfull)
      this.unknowns.push(Unknown.about(this.recorder.creation.node, 'has more routes than are followed'))
    this.isOverfull ||= !hasRoom
    return hasRoom
  }

  /** It has the guards that are in place now. */
  private liftWith(branches: Branch[], parts: PathPart[] = [], hooks: Written[] = []): Lift {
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
    return (entry) => ({
      invocation: entry.invocation,
      parts: outerParts.concat(entry.parts.map((part, index) => (index === 0 ? withLeadingSlash(part) : part))),
      own: entry.own,
      overriding: entry.overriding.concat(entry.yielding),
      yielding,
      standalone: entry.standalone.concat(standalone),
      configurations: entry.configurations.concat(configurations),
      branches: branches.concat(entry.branches),
    })
  }

  private nest(detail: Value, prefix: PathPart[], hooks: Written[], branches: Branch[]): void {
    const inner = detail instanceof Recorder ? this.instances.mount(detail) : undefined
    if (inner) this.absorb(inner, this.liftWith(branches, prefix, hooks))
  }

  private use(plugin: Value, branches: Branch[]): void {
    if (plugin instanceof DocumentPlugin) this.documentPlugin ??= plugin
    if (plugin instanceof Unknown) {
      const origin = packageBehind(plugin)
      if (origin === undefined) this.unknowns.push(plugin)
      if (!origin?.startsWith('@elysiajs/')) this.gap ??= plugin
    }
    const inner = plugin instanceof Recorder ? this.instances.mount(plugin) : undefined
    if (!inner) return
    this.absorb(inner, this.liftWith(branches))
    for (const { hooks, reach } of inner.guards) {
      const isKnown = this.guards.some((guard) => guard.hooks.value === hooks.value)
      if (reach !== 'local' && !isKnown) this.guards.push({ hooks, reach: reach === 'global' ? reach : 'local' })
    }
  }

  private absorb(inner: Instance, lift: Lift): void {
    if (this.hasRoomFor(inner.size + inner.entries.length)) {
      this.members.push({ inner, lift })
      for (const entry of this.instances.entriesOf(inner)) this.entries.push(lift(entry))
    }
    for (const [name, model] of inner.models) this.models.set(name, model)
    for (const [name, macro] of inner.macros) this.macros.set(name, macro)
    this.unknowns.push(...inner.unknowns.filter((unknown) => !this.unknowns.includes(unknown)))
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

function withLeadingSlash(part: PathPart): PathPart {
  return typeof part.text === 'string' && /^[^/]/.test(part.text) ? { ...part, text: `/${part.text}` } : part
}

/** Replays each instance once. */
export class Instances {
  readonly mounted = new Set<Recorder>()
  private readonly replayed = new Map<Recorder, Instance | undefined>()

  constructor(private readonly invocationsOn: (recorder: Recorder) => readonly Invocation[]) {}

  /** `undefined` while the instance is being replayed, as when it uses itself. */
  get(recorder: Recorder): Instance | undefined {
    if (this.replayed.has(recorder)) return this.replayed.get(recorder)
    this.replayed.set(recorder, undefined)
    const instance = new Instance(recorder, this)
    for (const invocation of this.invocationsOn(recorder)) instance.apply(invocation)
    this.replayed.set(recorder, instance)
    return instance
  }

  existing(recorder: Recorder): Instance | undefined {
    return this.replayed.get(recorder)
  }

  mount(recorder: Recorder): Instance | undefined {
    const instance = this.get(recorder)
    if (instance) this.mounted.add(recorder)
    return instance
  }

  /** Those that move up into an instance that takes this one in. */
  entriesOf({ entries }: Instance): Entry[] {
    return entries
  }
}
