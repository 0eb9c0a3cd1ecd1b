import type { ts } from 'ts-morph'
import type { Branch, Run } from '../../evaluate/run'
import { type Call, HostObject, Native, Unknown, type Value } from '../../evaluate/values'

/** Stands in for the method name when a recorder is passed to code that is not evaluated. */
export const ESCAPED = '<escaped>'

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
    call.run.facts.push(new Invocation(this, method, call, detail))
    return this
  }

  override escaped(result: Unknown, call: Call): void {
    this.record(ESCAPED, call, result)
  }
}

/** A fact: user code created a recorder. */
export class Creation {
  constructor(readonly recorder: Recorder) {}
}
