import { ts } from 'ts-morph'
import { getOrCreate } from '../../../../shared/collections'
import { words } from '../../../../shared/text'
import { boundNames, isDiscarded, unwrap } from '../../workspace/parse'
import { realParameters } from '../language/calls'
import { accessorOf, type Site, storageOf } from '../language/members'
import { positionOf } from '../language/regexp-state'
import { LimitExceeded } from '../limits'
import type { Run } from '../run'
import type { Scope } from '../scope'
import {
  ClassValue,
  Closure,
  define,
  HostObject,
  isArray,
  isPlainObject,
  isPrimitive,
  Native,
  Unknown,
  type Value,
} from '../values'
import { provenanceOf } from '../values/provenance'
import { join, oneOf } from './join'
import { membersOf, Reach } from './reach'
import { blur, widen } from './snapshot'

/** Makes unknown whatever code that is not evaluated could have written. */

const ADDING = new Set(words('push add'))
const CHANGING = new Set(words('set pop shift unshift splice sort reverse fill copyWithin delete clear'))
/** The console's methods, which loggers have too. They change nothing. */
export const LOGGING = /^(log|trace|debug|info|warn|error|fatal)$/
const MAX_FUNCTIONS = 300
const STEPS_PER_FUNCTION = 50

/** The functions that were found to change nothing but their arguments. */
const harmlessByRun = new WeakMap<Run, Set<Closure>>()

/** A built-in or library function that changes its first argument. */
export class Mutator extends Native {}

/** Gives the applications and routers on which the code may declare something. */
export function forgetEffectsOf(code: ts.Node, scope: Scope, why: Unknown, run: Run): HostObject[] {
  return new Forgetting(why, run).all((work) => work.code(new Reach(code, scope, run, new Map())))
}

export function forgetCallOf(callee: Closure, thisValue: Value, args: Value[], why: Unknown, run: Run): HostObject[] {
  return new Forgetting(why, run).all((work) =>
    work.call(
      callee,
      [thisValue],
      args.map((argument) => [argument]),
    ),
  )
}

class Forgetting {
  /** Counts what was found to change, or could not be ruled out. */
  private changes = 0
  private readonly live = new Set<HostObject>()
  private readonly visited = new Map<ts.Node, Set<Value>>()

  constructor(
    private readonly why: Unknown,
    private readonly run: Run,
  ) {}

  all(work: (self: this) => void): HostObject[] {
    try {
      work(this)
    } catch (error) {
      if (!(error instanceof RangeError) && !(error instanceof LimitExceeded)) throw error
    }
    return [...this.live]
  }

  call(closure: Closure, receivers: Value[], args: Value[][]): void {
    const { node, scope } = closure
    const objects = [...receivers, ...args.flat()].filter((value) => !isPrimitive(value) && !(value instanceof Unknown))
    const harmless = getOrCreate(harmlessByRun, this.run, () => new Set<Closure>())
    if (objects.length === 0 && harmless.has(closure)) return
    const seen = this.visited.get(node) ?? new Set()
    const [size, changes] = [seen.size, this.changes]
    for (const value of [scope, ...objects]) if (seen.size < MAX_FUNCTIONS && isOld(value)) seen.add(value)
    if (seen.size === size || this.visited.size >= MAX_FUNCTIONS) return void (harmless.has(closure) || this.changes++)
    this.visited.set(node, seen)
    this.run.spend(STEPS_PER_FUNCTION)
    this.body(closure, receivers, args)
    if (this.changes === changes) harmless.add(closure)
  }

  private body({ node, scope, bound }: Closure, receivers: Value[], args: Value[][]): void {
    const all = [...(bound?.args.map((argument) => [argument]) ?? []), ...args]
    const given = new Map<string, Value[]>()
    if (!ts.isArrowFunction(node)) given.set('this', bound ? [bound.thisValue] : receivers)
    realParameters(node).forEach(({ name, dotDotDotToken }, index) => {
      const values = dotDotDotToken ? [all.slice(index).flat()] : (all[index] ?? [])
      const parts = ts.isIdentifier(name) ? values : values.flatMap((value) => membersOf(value, this.run))
      for (const bound of boundNames(name)) given.set(bound, parts)
    })
    this.code(new Reach(node, scope, this.run, given))
  }

  code(reach: Reach): void {
    // Find every target before changing any: once `a.b` is unknown, the target of `a.b.c = 1` cannot be found.
    const changes = [
      ...reach.effects.targets.map((target) => this.assignment(target, reach)),
      ...reach.effects.calls.map((call) => this.invocation(call, reach)),
    ]
    for (const change of changes) change()
  }

  private assignment(target: ts.Node, reach: Reach): () => void {
    const { why, run } = this
    if (ts.isIdentifier(target)) {
      const variable = reach.isLocal(target) ? undefined : reach.scope.find(target.text)
      if (variable) this.changes++
      return () => variable && (run.writable(variable).value = join(run.view(variable).value, why, why, run))
    }
    if (!ts.isPropertyAccessExpression(target) && !ts.isElementAccessExpression(target)) return () => undefined
    const [holders, key] = [reach.of(target.expression), reach.keyOf(target)]
    if (holders.some(isOld)) this.changes++
    return () => {
      for (const holder of holders) {
        const setter = key === undefined ? undefined : accessorOf(holder, key, run)?.setter
        if (setter instanceof Closure) this.call(setter, [holder], [])
        else forgetMember(holder, key, why, run)
      }
    }
  }

  private invocation(call: ts.CallExpression | ts.NewExpression, reach: Reach): () => void {
    const { why, run } = this
    const access = unwrap(call.expression)
    const method = ts.isPropertyAccessExpression(access) ? access.name.text : ''
    const isMember = ts.isPropertyAccessExpression(access) || ts.isElementAccessExpression(access)
    const receivers = isMember ? reach.of(access.expression) : []
    const args = (call.arguments ?? []).map((argument) => reach.of(argument))
    const callees = /^(call|apply)$/.test(method) ? receivers : reach.of(access)
    for (const value of receivers)
      if (value instanceof HostObject && value.mayDeclareWith?.(method || undefined)) this.live.add(value)
    const isForeign =
      callees.length + receivers.length === 0 &&
      isDiscarded(call) &&
      !LOGGING.test(method) &&
      !ADDING.has(method) &&
      !CHANGING.has(method)
    const handed = isForeign ? args.flat().filter(isChangeable) : []
    const isChanging =
      handed.length > 0 ||
      receivers.some(hasPosition) ||
      ((ADDING.has(method) || CHANGING.has(method)) && receivers.some(isCollection))
    if (isChanging || this.live.size > 0 || callees.some((callee) => callee instanceof Mutator)) this.changes++
    return () => {
      forgetMethodCall(receivers, method, why, run)
      for (const value of handed) forgetData(value, why, { run })
      for (const callee of callees) {
        if (callee instanceof Closure) this.call(callee, receivers, callees === receivers ? args.slice(1) : args)
        else if (callee instanceof Mutator)
          for (const target of args[0] ?? []) forgetMember(target, undefined, why, run)
        else if (callee instanceof ClassValue) this.construction(callee, args)
      }
      const items = reach.partsOf(receivers)
      for (const callback of args.flat()) if (callback instanceof Closure) this.call(callback, [], [items])
    }
  }

  private construction(type: ClassValue, args: Value[][]): void {
    for (const { node, scope } of type.lineage)
      for (const member of node.members.filter(ts.isConstructorDeclaration))
        this.call(new Closure(member, scope), [], args)
  }
}

/** False for the lists and objects that `Reach` makes up. */
function isOld(value: Value): boolean {
  return (!isArray(value) && !isPlainObject(value)) || provenanceOf(value) !== undefined
}

function hasPosition(value: Value): boolean {
  return value instanceof RegExp ? positionOf(value) !== undefined : value instanceof HostObject && !!value.forget
}

function isCollection(value: Value): value is object {
  return isOld(value) && (isArray(value) || value instanceof Map || value instanceof Set)
}

export function forgetMethodCall(receivers: readonly Value[], method: string, why: Unknown, run: Run): void {
  for (const receiver of receivers) {
    const position = receiver instanceof RegExp ? positionOf(receiver) : undefined
    if (position) run.writable(position).value = why
    else if (receiver instanceof HostObject) receiver.forget?.(why, run)
  }
  for (const receiver of receivers.filter(isCollection)) {
    if (ADDING.has(method)) widen(run.writable(receiver), why)
    else if (CHANGING.has(method)) blur(run.writable(receiver), why)
  }
}

/** Without a key, any member may have changed. */
export function forgetMember(holder: Value, key: string | undefined, why: Unknown, run: Run): void {
  const storage = isCollection(holder) ? holder : storageOf(holder)
  if (!storage || !isOld(storage) || provenanceOf(storage)?.isFrozen) return
  const target = run.writable(storage)
  if (key === undefined || !isPlainObject(target)) blur(target, why)
  else define(target, key, join(Object.hasOwn(target, key) ? target[key] : why, oneOf([why, undefined], why), why, run))
}

/** Forgets the content of plain data at any depth. Schemas, instances and constants are taken to stay as they are. */
export function forgetData(value: Value, why: Unknown, { run }: Pick<Site, 'run'>): void {
  const reached = new Set([value])
  for (const part of reached) {
    const inner = part instanceof Unknown ? part.candidates : isChangeable(part) ? membersOf(part, run) : []
    for (const member of inner) reached.add(member)
  }
  for (const part of reached) if (isChangeable(part)) forgetMember(part, undefined, why, run)
}

/** A framework's own objects, which hooks hand to loggers and the like. */
export const FRAMEWORK_OBJECTS = new WeakSet<object>()

const SCHEMA_KEYWORDS = ['type', '$id', '$ref', 'anyOf', 'oneOf', 'allOf']

function isChangeable(value: Value): boolean {
  const provenance = provenanceOf(value)
  if (FRAMEWORK_OBJECTS.has(value as object)) return false
  if (!provenance || provenance.builder || provenance.instanceOf || isDeclaredConstant(provenance.node)) return false
  return isCollection(value) || (isPlainObject(value) && !SCHEMA_KEYWORDS.some((key) => key in value))
}

function isDeclaredConstant(node: ts.Node): boolean {
  let outer = node
  while (ts.isObjectLiteralExpression(outer) || ts.isArrayLiteralExpression(outer) || ts.isPropertyAssignment(outer))
    outer = outer.parent
  return ts.isEnumDeclaration(node) || (ts.isAssertionExpression(outer) && ts.isConstTypeReference(outer.type))
}
