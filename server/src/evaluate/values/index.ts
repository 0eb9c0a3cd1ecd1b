import type { ts } from 'ts-morph'
import { excerpt } from '../../workspace/parse'
import type { Site } from '../language/members'
import type { Run } from '../run'
import type { Scope } from '../scope'

/** A primitive, a plain object, an array, a Map, Set or RegExp, or an `Opaque`. Never a host function or prototype. */
export type Value = unknown
export type PlainObject = Record<PropertyKey, Value>

/**
 * A value that is not data. Each is a function object underneath, because TypeBox's deep clones keep functions as
 * they are and `JSON.stringify` leaves them out.
 */
export abstract class Opaque {
  declare private readonly brand: never

  constructor() {
    return Object.setPrototypeOf(() => undefined, new.target.prototype) as Opaque
  }
}

/** What could not be evaluated, where, and why. */
export class Unknown extends Opaque {
  constructor(
    private readonly why: string | (() => string),
    readonly node: ts.Node,
    readonly cause?: Unknown,
    /** The values it can have, when only the choice among them is undecided. */
    readonly candidates: readonly Value[] = [],
  ) {
    super()
  }

  get reason(): string {
    return typeof this.why === 'string' ? this.why : this.why()
  }

  /** An unknown whose reason quotes the code: "`code` predicate". */
  static about(node: ts.Node, predicate: string, cause?: Unknown): Unknown {
    return new Unknown(() => `\`${excerpt(node)}\` ${predicate}`, node, cause)
  }

  static atRunTime(node: ts.Node): Unknown {
    return Unknown.about(node, 'has a value only at run time')
  }

  /** The unknown result of an expression that uses this one. */
  at(node: ts.Node): Unknown {
    return node === this.node ? this : Unknown.about(node, 'depends on it', this)
  }

  get root(): Unknown {
    let root = this.cause ?? this
    while (root.cause) root = root.cause
    return root
  }
}

/** An export of a package that is not evaluated. */
export class ForeignValue extends Unknown {
  constructor(
    readonly specifier: string,
    node: ts.Node,
  ) {
    super(`it comes from the package \`${specifier}\`, which is not evaluated`, node)
  }
}

/** A value that an unknown spread after it may have replaced. */
export class Overridable extends Unknown {
  constructor(
    readonly written: Value,
    spread: Unknown,
  ) {
    super('an unknown spread may replace it', spread.node, spread, [written, spread])
  }
}

/** The result of the user's own code, where that was not followed. */
export class NotFollowed extends Unknown {}

/** A parameter of a function that is evaluated although nothing calls it. */
export class NotGiven extends Unknown {}

/** The result of a call that ends the process. */
export class Exit extends Unknown {}

/** The package that an unknown value comes from, if it comes from one. */
export function packageBehind(value: Value): string | undefined {
  let step = value instanceof Unknown ? value : undefined
  while (step?.cause && !(step instanceof NotFollowed)) step = step.cause
  return step instanceof ForeignValue ? step.specifier : undefined
}

export interface Call {
  args: Value[]
  thisValue: Value
  node: ts.Node
  scope: Scope
  run: Run
}

/** An object that a library or a built-in provides. */
export abstract class HostObject extends Opaque {
  /** Whether user code that receives it may declare routes on it, and so must be followed. */
  get isLive(): boolean {
    return false
  }

  abstract get(key: PropertyKey, node: ts.Node, run: Run): Value
  keys?(run: Run): string[] | undefined
  set?(key: PropertyKey, value: Value, node: ts.Node, run: Run): void
  invoke?(call: Call): Value
  /** What iterating over it gives. */
  items?(site: Site): Value[]
  /** Whether a call of this method, or of one that is not known, can add to what the frameworks read. */
  mayDeclareWith?(method: string | undefined): boolean
  /** Code that is not evaluated may have changed its state. */
  forget?(why: Unknown, run: Run): void
  /** It was passed to code that is not evaluated. */
  escaped?(result: Unknown, call: Call): void
  /** The same inside an object, as in `{ app }`. */
  escapedInside?(result: Unknown, call: Call): void
}

export type Members = Readonly<Record<string, Value>>

/** A fixed set of members. Any other member is unknown, since the real library has more than we model. */
export class HostRecord extends HostObject {
  constructor(readonly members: Members) {
    super()
  }

  get(key: PropertyKey, node: ts.Node): Value {
    return Object.hasOwn(this.members, key) ? this.members[key as string] : Unknown.about(node, 'is not evaluated')
  }

  override keys(): string[] {
    return Object.keys(this.members)
  }
}

/** A function of ours that user code can call, with or without `new`. */
export class Native extends HostRecord {
  constructor(
    private readonly implementation: (call: Call) => Value,
    members: Members = {},
  ) {
    super(members)
  }

  override invoke(call: Call): Value {
    return this.implementation(call)
  }
}

/** A built-in class that a user's class can extend: it sets up the instance that it is given. */
export class BaseClass extends Native {
  constructor(readonly initialize: (instance: Value, call: Call) => void) {
    super((call) => {
      const instance = call.run.adopt({}, call.node)
      initialize(instance, call)
      return instance
    })
  }
}

export type FunctionNode = ts.FunctionLikeDeclaration

export class Closure extends Opaque {
  /** What user code assigned to the function object. */
  properties: PlainObject | undefined

  constructor(
    readonly node: FunctionNode,
    readonly scope: Scope,
    readonly home?: ClassValue,
    readonly bound?: { thisValue: Value; args: Value[] },
  ) {
    super()
  }
}

/** A property that calls functions when it is read or written. */
export class Accessor extends Opaque {
  constructor(
    readonly getter: Value,
    readonly setter: Value,
  ) {
    super()
  }
}

export class ClassValue extends Opaque {
  readonly statics: PlainObject = {}
  readonly methods: PlainObject = {}
  readonly decorations: Decoration[] = []

  constructor(
    readonly node: ts.ClassLikeDeclaration,
    readonly scope: Scope,
    readonly parent: Value,
  ) {
    super()
  }

  get className(): string {
    return this.node.name?.text ?? 'default'
  }

  /** This class, then its known ancestors. */
  get lineage(): ClassValue[] {
    return this.parent instanceof ClassValue ? [this, ...this.parent.lineage] : [this]
  }
}

/** A decorator applied to a class, a member or a parameter, in the order of application. */
export interface Decoration {
  decorator: HostObject | Unknown
  member?: string
  parameterIndex?: number
}

/** The result of an `async` function, which is evaluated at once. */
export class Promised extends Opaque {
  constructor(readonly value: Value) {
    super()
  }
}

export function awaited(value: Value): Value {
  return value instanceof Promised ? value.value : value
}

/** An object or array with this key has further, unknown members. TypeBox copies it like any other key. */
export const GAP = '~unknown'

export function gapOf(value: Value): Unknown | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  const gap = (value as PlainObject)[GAP]
  // In a schema's `properties` every value must be a schema, so there the unknown sits inside a placeholder one.
  return gap instanceof Unknown ? gap : gapOf(gap)
}

export function markGap<T extends object>(target: T, gap: Unknown | undefined): T {
  return gap ? Object.assign(target, { [GAP]: gap }) : target
}

export function isPlainObject(value: Value): value is PlainObject {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
}

export function isArray(value: Value): value is Value[] {
  return Array.isArray(value)
}

export function isPrimitive(value: Value): boolean {
  return value === null || (typeof value !== 'object' && typeof value !== 'function')
}

/** Whether it is an application or a router. */
export function isLive(value: Value): value is HostObject {
  return value instanceof HostObject && value.isLive
}

export function isCallable(value: Value): boolean {
  return value instanceof Closure || value instanceof ClassValue || (value instanceof HostObject && !!value.invoke)
}

/** The enumerable string keys, as `Object.keys` would give them to user code. */
export function keysOf(object: object): string[] {
  const keys = Object.keys(object)
  return GAP in object ? keys.filter((key) => key !== GAP) : keys
}

/** Setting so high an index, even briefly, makes V8 store an object's numeric keys in a hash table. */
const SPARSE_INDEX = 2 ** 29

const isStatusCode = (key: PropertyKey): boolean => typeof key === 'string' && key.length === 3 && /^\d+$/.test(key)

/** V8 would store `{ 200: a, 404: b }` as an array of 600 places, and pass through all of them to list its keys. */
function makeSparse(object: PlainObject): void {
  if (SPARSE_INDEX in object) return
  object[SPARSE_INDEX] = undefined
  Reflect.deleteProperty(object, SPARSE_INDEX)
}

/** Sets an own property, also one named `__proto__`. */
export function define(object: object, key: PropertyKey, value: Value): void {
  if (isStatusCode(key) && isPlainObject(object) && !(key in object)) makeSparse(object)
  if (key !== '__proto__') (object as PlainObject)[key] = value
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true })
}

/** Every value this one may be: itself, or the candidates of an undecided choice. */
export function possibilities(value: Value): Value[] {
  return value instanceof Unknown && value.candidates.length > 0 ? [...value.candidates] : [value]
}

export function firstUnknown(values: readonly Value[]): Unknown | undefined {
  for (const value of values) if (value instanceof Unknown) return value
  return undefined
}
