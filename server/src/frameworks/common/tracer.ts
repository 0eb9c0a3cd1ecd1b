import { ts } from 'ts-morph'
import { getOrCreate } from '../../../../shared/collections'
import { isFunctionNode } from '../../composition/speculation'
import { argumentNode } from '../../composition/written'
import type { Handler, InputRead, Outcome, Trace } from '../../contract/handler'
import type { Slot } from '../../contract/route'
import { enter, realParameters } from '../../evaluate/language/calls'
import { Run } from '../../evaluate/run'
import { type Returned, Variable } from '../../evaluate/scope'
import {
  awaited,
  type Call,
  Closure,
  type HostObject,
  isPlainObject,
  type Members,
  Native,
  Opaque,
  possibilities,
  Unknown,
  type Value,
} from '../../evaluate/values'
import { statusNamed } from '../../libraries/http-status'
import { boundNames, unwrap, walk } from '../../workspace/parse'
import { Answer, SlotValue, Traced } from './stand-ins'

export function statusFromValue(value: Value): Outcome['status'] {
  return (typeof value === 'string' ? statusNamed(value) : typeof value === 'number' ? value : undefined) ?? 'unknown'
}

/** The status that the handler has set on one path through it. */
class Status {
  constructor(
    readonly status: Outcome['status'] | 'sent',
    readonly node?: ts.Node,
  ) {}
}

const UNSET = new Status('default')
const SENT = new Status('sent')
const UNKNOWN_STATUS = new Status('unknown')

/** Follows one handler with stand-ins for its request and reply. */
export class Tracer implements Trace {
  readonly outcomes: Outcome[] = []
  readonly reads: InputRead[] = []
  passesOn = false
  private hasReply = false
  readonly run: Run
  private readonly status: Variable

  constructor(private readonly closure: Closure) {
    this.run = new Run(closure.scope.module)
    this.status = new Variable(UNSET, this.run.epoch)
  }

  slot(slot: Slot): Value {
    return new SlotValue(slot, this.reads)
  }

  /** A request or a context. `slots` names its members that hold the inputs, such as `query` and `body`. */
  request(slots: Readonly<Record<string, Slot>>, others: Members = {}): Traced {
    const read = new Map<string, Value>()
    return new Traced((key) => {
      if (Object.hasOwn(slots, key)) return getOrCreate(read, key, () => this.slot(slots[key] as Slot))
      return Object.hasOwn(others, key) ? others[key] : undefined
    })
  }

  unknown(): Unknown {
    return new Unknown('it has a value only at run time', this.closure.node)
  }

  setStatus(value: Value, node: ts.Node): void {
    const status = statusFromValue(value)
    this.run.writable(this.status).value = status === 'unknown' ? UNKNOWN_STATUS : new Status(status, node)
  }

  /** After code that may have answered or set any status. */
  loseTrack = (): void => {
    this.run.writable(this.status).value = UNKNOWN_STATUS
  }

  /** A reply in the manner of Express and Fastify. Using any member that is not listed makes the status unknown. */
  reply(methods: { status: string[]; send: string[]; inert: string[] }): Traced {
    this.hasReply = true
    const member = (key: string, self: Traced): Value => {
      if (methods.send.includes(key)) return new Native((call) => this.send(call))
      if (methods.inert.includes(key)) return new Native(() => self)
      if (!methods.status.includes(key)) return key === 'log' ? this.unknown() : undefined
      return new Native((call) => (this.setStatus(call.args[0], argumentNode(call, 0) ?? call.node), self))
    }
    const set: HostObject['set'] = (key, value, node) => key === 'statusCode' && this.setStatus(value, node)
    return new Traced(member, { set, other: this.loseTrack })
  }

  private send(call: Call): Answer {
    const value = argumentNode(call, 0)
    for (const leaf of value ? leavesOf(value) : [undefined]) this.addOutcome(this.status.value, call.node, leaf, true)
    this.run.writable(this.status).value = SENT
    return new Answer(undefined, call)
  }

  private addOutcome(state: Value, node: ts.Node, leaf?: Leaf, isData?: boolean): void {
    const statuses = (possibilities(state) as Status[]).filter((status) => status !== SENT)
    const [only] = statuses
    if (!only) return
    const status = only.status as Outcome['status']
    if (statuses.length === 1)
      this.outcomes.push({
        status,
        statusNode: only.node ?? node,
        value: leaf?.value,
        isNonNull: leaf?.isNonNull,
        isData,
      })
    // Which value goes with which status is not known, but each status that was set is sent.
    else
      for (const { status, node: statusNode } of statuses)
        if (typeof status === 'number' && statusNode) this.outcomes.push({ status, statusNode })
  }

  follow(args: Value[], returnsResponse: boolean): this {
    const { run, closure, status } = this
    const isTraced = (value: Value): boolean =>
      value instanceof Traced ||
      (isPlainObject(value) && Object.values(value).some((member) => member instanceof Traced))
    run.follows = (given) => given.some(isTraced)
    run.observe = () => {
      const current = status.value
      if (run.callDepth === 0) run.writable(status).value = SENT
      return current
    }
    const call = {
      args: [...(closure.bound?.args ?? []), ...args],
      thisValue: closure.bound?.thisValue ?? this.unknown(),
      node: closure.node,
      scope: closure.scope,
      run,
    }
    run.guarded(closure.node, () => {
      for (const returned of enter(closure, call).returns) this.readReturn(returned, returnsResponse)
    })
    const implicit = this.outcomes.filter((outcome) => outcome.status === 'default')
    if (implicit.length > 0 && this.mayAnswerInCallback()) for (const outcome of implicit) outcome.status = 'unknown'
    return this
  }

  /** Whether a callback that was not followed, such as a transaction's, can reach the reply. */
  private mayAnswerInCallback(): boolean {
    const { node } = this.closure
    const [, reply] = realParameters(node)
    const names = reply && this.hasReply ? boundNames(reply.name) : []
    const setsStatus = (part: ts.Node): boolean =>
      ts.isIdentifier(part)
        ? names.includes(part.text)
        : ts.isBinaryExpression(part) && ts.isPropertyAccessExpression(part.left) && part.left.name.text === 'status'
    let isReached = false
    walk(node, (inner) => {
      if (!isFunctionNode(inner) || this.run.entered.has(inner)) return true
      walk(inner, (part) => void (isReached ||= setsStatus(part)))
      return false
    })
    return isReached
  }

  private readReturn({ value, node, observed }: Returned, returnsResponse: boolean): void {
    const values = possibilities(awaited(value)).map(awaited)
    const answers = values.filter((candidate) => candidate instanceof Answer)
    for (const { outcome } of answers) {
      if (!outcome) continue
      const { status, statusNode, helperSchema } = outcome
      for (const leaf of outcome.value ? leavesOf(outcome.value) : [undefined])
        this.outcomes.push({
          status,
          statusNode,
          value: leaf?.value,
          isNonNull: leaf?.isNonNull,
          isData: true,
          helperSchema,
        })
    }
    const others = values.filter((candidate) => !(candidate instanceof Answer) && !(candidate instanceof Traced))
    if (!returnsResponse || others.length === 0) return
    if (others.every((other) => other === undefined)) {
      if (observed instanceof Status && observed.node) this.addOutcome(observed, node)
      return
    }
    const leaves = leavesOf(node)
    const plain = leaves.filter((leaf) => !answers.some(({ call }) => call.node === leaf.value))
    if (leaves.length - plain.length < answers.length) return
    const isData = others.every((other) => !(other instanceof Opaque) || other instanceof SlotValue)
    for (const leaf of plain) this.addOutcome(observed, leaf.value, leaf, isData)
  }
}

interface Leaf {
  value: ts.Node
  isNonNull: boolean
}

/** The expressions that a conditional, `??` or `||` chooses from. */
function leavesOf(expression: ts.Node, isNonNull = false): Leaf[] {
  if (ts.isParenthesizedExpression(expression)) return leavesOf(expression.expression, isNonNull)
  const node = unwrap(expression)
  if (ts.isAwaitExpression(node)) return leavesOf(node.expression, isNonNull)
  if (ts.isConditionalExpression(node))
    return [...leavesOf(node.whenTrue, isNonNull), ...leavesOf(node.whenFalse, isNonNull)]
  const isFallback =
    ts.isBinaryExpression(node) &&
    [ts.SyntaxKind.QuestionQuestionToken, ts.SyntaxKind.BarBarToken].includes(node.operatorToken.kind)
  return isFallback
    ? [...leavesOf(node.left, true), ...leavesOf(node.right, isNonNull)]
    : [{ value: expression, isNonNull }]
}

/** `argumentsOf` gives what the framework passes to the function. */
export function handlerOf(
  value: Value,
  argumentsOf: (tracer: Tracer) => Value[],
  returnsResponse = true,
): Handler | undefined {
  if (!(value instanceof Closure)) return undefined
  const trace = (): Trace => {
    const tracer = new Tracer(value)
    const { outcomes, reads } = tracer.follow(argumentsOf(tracer), returnsResponse)
    return { outcomes, reads, passesOn: tracer.passesOn }
  }
  return { node: value.node, returnsResponse, trace }
}
