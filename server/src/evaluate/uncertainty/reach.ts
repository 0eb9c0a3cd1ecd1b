import { ts } from 'ts-morph'
import { getOrCreate } from '../../../../shared/collections'
import { unwrap } from '../../workspace/parse'
import { lookUp } from '../language/expressions'
import type { Run } from '../run'
import type { Scope } from '../scope'
import {
  awaited,
  ClassValue,
  Closure,
  HostObject,
  HostRecord,
  isArray,
  isPlainObject,
  isPrimitive,
  possibilities,
  Unknown,
  type Value,
} from '../values'
import { provenanceOf } from '../values/provenance'
import { type Effects, effectsOf, isLocal } from './effects'

const MAX_DEPTH = 2
const MAX_VALUES = 200

/** The values that a container holds. */
export function membersOf(container: Value, run: Run): Value[] {
  const content = run.view(container)
  if (content instanceof Map || content instanceof Set) return [...(content as Set<Value>).values()]
  return isPlainObject(content) || isArray(content) ? Object.values(content) : []
}

/** Tells which objects an expression in code that is not evaluated may stand for. It changes nothing. */
export class Reach {
  readonly effects: Effects
  private readonly byNode = new Map<ts.Node, Value[]>()
  private readonly byName = new Map<string, Value[]>()

  /** `given` holds what the code's parameters and `this` are known to be. */
  constructor(
    readonly code: ts.Node,
    readonly scope: Scope,
    private readonly run: Run,
    private readonly given: ReadonlyMap<string, Value[]>,
    private readonly depth = 0,
  ) {
    this.effects = effectsOf(code)
  }

  isLocal(name: ts.Identifier): boolean {
    return isLocal(name, this.effects, this.code)
  }

  of(expression: ts.Node): Value[] {
    return getOrCreate(this.byNode, expression, () => {
      const found = this.find(unwrap(expression))
      if (found.length === 0) return found
      const objects = new Set(found.flatMap((value) => possibilities(awaited(value))))
      return [...objects].filter((value) => !isPrimitive(value) && !(value instanceof Unknown)).slice(0, MAX_VALUES)
    })
  }

  /** The key of a member access, if it is written out. */
  keyOf(access: ts.PropertyAccessExpression | ts.ElementAccessExpression): string | undefined {
    if (ts.isPropertyAccessExpression(access)) return access.name.text
    return ts.isLiteralExpression(access.argumentExpression) ? access.argumentExpression.text : undefined
  }

  private find(node: ts.Node): Value[] {
    if (ts.isIdentifier(node)) return this.named(node)
    if (node.kind === ts.SyntaxKind.ThisKeyword) return this.given.get('this') ?? [this.scope.frame?.thisValue]
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
      return this.of(node.expression).flatMap((holder) => this.member(holder, this.keyOf(node), node))
    if (ts.isAwaitExpression(node) || ts.isSpreadElement(node) || ts.isSpreadAssignment(node))
      return this.of(node.expression)
    if (ts.isConditionalExpression(node)) return [...this.of(node.whenTrue), ...this.of(node.whenFalse)]
    if (ts.isBinaryExpression(node)) return [...this.of(node.left), ...this.of(node.right)]
    if (ts.isArrayLiteralExpression(node)) return [node.elements.flatMap((element) => this.of(element))]
    if (ts.isObjectLiteralExpression(node)) return [this.literal(node)]
    return ts.isCallExpression(node) ? this.returned(node) : []
  }

  /** A new object that holds the older ones which the literal names. */
  private literal({ properties }: ts.ObjectLiteralExpression): Value {
    const entries = properties.flatMap((property): [string, Value][] => {
      const value = ts.isPropertyAssignment(property) ? property.initializer : property.name
      return value && property.name && ts.isIdentifier(property.name) ? [[property.name.text, this.of(value)[0]]] : []
    })
    return Object.fromEntries(entries)
  }

  private named(name: ts.Identifier): Value[] {
    const { text } = name
    const isOwn = this.isLocal(name)
    const outer = isOwn ? (this.given.get(text) ?? []) : [lookUp(text, name, this.scope, this.run)]
    let assigned = this.byName.get(text)
    if (!assigned) {
      this.byName.set(text, [])
      assigned = (this.effects.sources.get(text) ?? []).flatMap(({ node, isPart }) =>
        isPart ? this.partsOf(this.of(node)) : this.of(node),
      )
      this.byName.set(text, assigned)
    }
    return [...outer, ...assigned]
  }

  partsOf(containers: Value[]): Value[] {
    return containers.flatMap((container) => membersOf(container, this.run))
  }

  private member(holder: Value, key: string | undefined, node: ts.Node): Value[] {
    if (key === undefined) return membersOf(holder, this.run)
    if (holder instanceof HostObject)
      return holder instanceof HostRecord || holder.keys ? [holder.get(key, node, this.run)] : []
    const type = holder instanceof ClassValue ? holder : provenanceOf(holder)?.instanceOf
    const inherited = type?.lineage.map((ancestor) => (holder === type ? ancestor.statics : ancestor.methods)) ?? []
    const owner = [holder, ...inherited]
      .map((table) => this.run.view(table))
      .find((table) => (isPlainObject(table) || isArray(table)) && Object.hasOwn(table, key))
    return owner ? [(owner as Record<string, Value>)[key]] : []
  }

  /** A user's function gives what it returns. A built-in gives parts of what it is given, alone or in a list. */
  private returned({ expression, arguments: args }: ts.CallExpression): Value[] {
    const callees = this.of(expression)
    const closures = callees.filter((callee) => callee instanceof Closure)
    if (closures.length > 0) {
      return closures.flatMap(({ node, scope }) => {
        const inner = this.depth < MAX_DEPTH ? new Reach(node, scope, this.run, new Map(), this.depth + 1) : undefined
        return inner?.effects.results.flatMap((result) => inner.of(result)) ?? []
      })
    }
    if (!ts.isPropertyAccessExpression(expression)) return []
    const isStatic = this.of(expression.expression).some((holder) => holder instanceof HostRecord)
    const parts = this.partsOf((isStatic ? [...args] : [expression.expression]).flatMap((node) => this.of(node)))
    return SELECTING.has(expression.name.text) ? parts : [parts]
  }
}

const SELECTING = new Set(['get', 'at', 'find', 'findLast', 'pop', 'shift'])
