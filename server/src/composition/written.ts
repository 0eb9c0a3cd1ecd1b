import { ts } from 'ts-morph'
import type { Run } from '../evaluate/run'
import {
  Accessor,
  type Call,
  gapOf,
  isArray,
  isPlainObject,
  keysOf,
  Overridable,
  Unknown,
  type Value,
} from '../evaluate/values'
import { entryOrigin, keyNodeOf, originOf, valueNodeOf } from '../evaluate/values/provenance'

/** A value with the place where it was written. Frameworks read their options through it. */
export class Written {
  readonly value: Value

  constructor(
    value: Value,
    readonly node: ts.Node,
    readonly run: Run,
    readonly keyNode?: ts.Node,
  ) {
    this.value = value instanceof Accessor ? Unknown.about(node, 'is computed when it is read') : run.view(value)
  }

  get exists(): boolean {
    return this.value !== undefined
  }

  get unknown(): Unknown | undefined {
    return this.value instanceof Unknown ? this.value : undefined
  }

  /** Why it may have members that `at` does not find. */
  get gap(): Unknown | undefined {
    return this.unknown ?? gapOf(this.value)
  }

  get text(): string | undefined {
    return typeof this.value === 'string' ? this.value : undefined
  }

  get number(): number | undefined {
    return typeof this.value === 'number' ? this.value : undefined
  }

  get flag(): boolean | undefined {
    return typeof this.value === 'boolean' ? this.value : undefined
  }

  get keys(): string[] {
    return isPlainObject(this.value) ? keysOf(this.value) : []
  }

  get entries(): [string, Written][] {
    return this.keys.map((key) => [key, this.at(key)])
  }

  /** The items of an array, or a single value as a list of one. */
  get items(): Written[] {
    if (isArray(this.value)) return this.value.map((_item, index) => this.at(String(index)))
    return this.exists ? [this] : []
  }

  get texts(): string[] {
    const values = isArray(this.value) ? this.value : [this.value]
    return values.filter((value) => typeof value === 'string')
  }

  has(key: string): boolean {
    const { value } = this
    return (
      typeof value === 'object' &&
      value !== null &&
      Object.hasOwn(value, key) &&
      (isPlainObject(value) || isArray(value))
    )
  }

  /** The member that is known to be there. */
  at(key: string): Written {
    const { value, run } = this
    if (!this.has(key)) return new Written(undefined, this.node, run)
    const found = (value as Record<string, Value>)[key]
    // The gap of this object already tells that an unknown spread may have changed it.
    const member = found instanceof Overridable && this.gap ? found.written : found
    const entry = entryOrigin(value, key)
    return entry
      ? new Written(member, valueNodeOf(entry, value), run, keyNodeOf(entry, value))
      : new Written(member, originOf(member) ?? this.node, run)
  }

  /** The member, which is unknown when it may be among unknown ones. */
  atOrUnknown(key: string): Written {
    const member = this.at(key)
    return member.exists || !this.gap ? member : this.with(this.gap)
  }

  or(fallback: Written): Written {
    return this.exists ? this : fallback
  }

  with(value: Value): Written {
    return new Written(value, this.node, this.run, this.keyNode)
  }
}

export function argumentNode({ node }: Pick<Call, 'node'>, index: number): ts.Node | undefined {
  return ts.isCallExpression(node) || ts.isNewExpression(node) ? node.arguments?.[index] : undefined
}

export function argumentOf(call: Call, index: number): Written {
  const value = index < call.args.length ? call.args[index] : gapOf(call.args)
  return new Written(value, argumentNode(call, index) ?? call.node, call.run)
}

export function argumentsOf(call: Call): Written[] {
  return call.args.map((_argument, index) => argumentOf(call, index))
}

/** The name that is called, as in `app.get(…)`: a short range for a call that may end a long chain. */
export function calleeOf(node: ts.Node): ts.Node {
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return node
  return ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression
}

export function typeArgumentsOf(node: ts.Node | undefined): readonly ts.TypeNode[] {
  return (node as ts.CallExpression | undefined)?.typeArguments ?? []
}
