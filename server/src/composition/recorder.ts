import type { ts } from 'ts-morph'
import type { Branch, Run } from '../evaluate/run'
import { snapshot } from '../evaluate/uncertainty/snapshot'
import { type Call, gapOf, HostObject, isPlainObject, markGap, Native, Unknown, type Value } from '../evaluate/values'
import { provenanceOf, stamp } from '../evaluate/values/provenance'

/** Stands in for the method name when a recorder is passed to code that is not evaluated. */
export const ESCAPED = '<escaped>'

/** The same for one inside an object. That is too weak a sign for a notice, but enough to doubt that a route is gone. */
export const ESCAPED_INSIDE = '<escaped inside>'

const DECLARING = /^(get|post|put|patch|delete|head|options|all|ws|route|register|use|group|guard|model|addSchema)$/

/** A fact: user code called a method of a recorder. */
export class Invocation {
  readonly branch: Branch | undefined

  constructor(
    readonly target: Recorder,
    readonly method: string,
    readonly call: Call,
    /** What the framework worked out at the time, such as the instance that a group's callback was given. */
    readonly detail?: Value,
  ) {
    this.branch = call.run.branch
  }
}

export interface RecorderKind {
  /** The methods that are recorded, and return the object itself. */
  chained: readonly string[]
  /** The methods that need more than that. */
  special?: Readonly<Record<string, (self: Recorder, call: Call) => Value>>
  /** The methods that copy their options, so that a later change of these has no effect. */
  copying?: readonly string[]
  /** The properties whose mere reading is recorded. */
  noticed?: readonly string[]
}

/** An application, router or builder. It only notes what is called on it; its framework reads the notes later. */
export class Recorder extends HostObject {
  constructor(
    readonly kind: RecorderKind,
    readonly creation: Call,
  ) {
    super()
  }

  /** Creates one that the survey lists. */
  static create(kind: RecorderKind, creation: Call): Recorder {
    const recorder = new Recorder(kind, creation)
    creation.run.facts.push(new Creation(recorder))
    return recorder
  }

  override get isLive(): boolean {
    return true
  }

  get(key: PropertyKey, node: ts.Node, run: Run): Value {
    const { chained, special = {}, noticed } = this.kind
    const method = String(key)
    if (Object.hasOwn(special, method)) return new Native((call) => special[method]?.(this, call))
    if (chained.includes(method)) return new Native((call) => this.record(method, call))
    if (noticed?.includes(method)) this.record(method, { ...this.creation, args: [], node, run })
    return Unknown.atRunTime(node)
  }

  record(method: string, call: Call, detail?: Value): this {
    const args = this.kind.copying?.includes(method)
      ? markGap(
          call.args.map((given) => copyOf(given, call)),
          gapOf(call.args),
        )
      : undefined
    call.run.facts.push(new Invocation(this, method, args ? { ...call, args } : call, detail))
    return this
  }

  override mayDeclareWith(method: string | undefined): boolean {
    return method === undefined || DECLARING.test(method)
  }

  override escaped(result: Unknown, call: Call): void {
    this.record(ESCAPED, call, result)
  }

  override escapedInside(result: Unknown, call: Call): void {
    this.record(ESCAPED_INSIDE, call, result)
  }
}

/** An object that is written in the call cannot be reached again. */
function copyOf(given: Value, { node, run }: Call): Value {
  const provenance = provenanceOf(given)
  if (!provenance || provenance.node.parent === node || !isPlainObject(given)) return given
  const current = run.view(given)
  const { keys } = provenanceOf(current) ?? {}
  const own = { keys: keys instanceof Map ? new Map(keys) : keys, sources: provenanceOf(current)?.sources?.slice() }
  return stamp(snapshot(current), { ...provenance, ...own, epoch: run.epoch, original: undefined })
}

/** A fact: user code created a recorder. */
export class Creation {
  constructor(readonly recorder: Recorder) {}
}

/** A fact: user code called a library's function that defines routes by itself, without an application. */
export class Definition {
  constructor(readonly call: Call) {}
}
