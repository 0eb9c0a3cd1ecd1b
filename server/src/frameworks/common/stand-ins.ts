import { ts } from 'ts-morph'
import type { InputRead, Outcome } from '../../contract/handler'
import type { Slot } from '../../contract/route'
import type { Run } from '../../evaluate/run'
import { type Call, HostObject, type Members, Unknown, type Value } from '../../evaluate/values'

/** What a traced handler gets and returns in place of the real request, reply and response. */

/** A value that carries its status, such as `created(Book, book)`. It counts once the handler returns it. */
export class Answer extends HostObject {
  constructor(
    readonly outcome: Outcome | undefined,
    readonly call: Call,
    private readonly methods: (answer: Answer) => Members = () => ({}),
  ) {
    super()
  }

  get(key: PropertyKey, node: ts.Node): Value {
    const methods = this.methods(this)
    return Object.hasOwn(methods, key) ? methods[key as string] : Unknown.atRunTime(node)
  }
}

/** A request, a reply or a context. User functions that are given one are followed. */
export class Traced extends HostObject {
  constructor(
    /** `undefined` for a member that is not modelled. */
    private readonly member: (key: string, self: Traced) => Value,
    private readonly hooks: { set?: HostObject['set']; other?: () => void } = {},
  ) {
    super()
  }

  get(key: PropertyKey, node: ts.Node): Value {
    const member = this.member(String(key), this)
    if (member !== undefined) return member
    this.hooks.other?.()
    return Unknown.atRunTime(node)
  }

  override set(key: PropertyKey, value: Value, node: ts.Node, run: Run): void {
    this.hooks.set?.(key, value, node, run)
  }

  override escaped(): void {
    this.hooks.other?.()
  }
}

export class SlotValue extends HostObject {
  private assigned: Set<PropertyKey> | undefined

  constructor(
    private readonly slot: Slot,
    private readonly reads: InputRead[],
  ) {
    super()
  }

  get(key: PropertyKey, node: ts.Node, run: Run): Value {
    // A helper may serve routes with different schemas.
    const isOwnRead =
      run.callDepth === 0 && typeof key === 'string' && !this.assigned?.has(key) && !(key in Object.prototype)
    const isWrite =
      ts.isBinaryExpression(node.parent) &&
      node.parent.left === node &&
      node.parent.operatorToken.kind === ts.SyntaxKind.EqualsToken
    if (isOwnRead && !isWrite) this.reads.push({ slot: this.slot, key, node })
    return Unknown.about(node, 'comes with the request')
  }

  override set(key: PropertyKey): void {
    ;(this.assigned ??= new Set()).add(key)
  }
}
