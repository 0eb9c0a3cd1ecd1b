import { ts } from 'ts-morph'
import { unwrap } from '../../workspace/parse'
import type { Run } from '../run'
import type { Scope } from '../scope'
import { oneOf } from '../uncertainty/join'
import { blur } from '../uncertainty/snapshot'
import { gapOf, markGap, type PlainObject, Unknown, type Value } from '../values'
import { evaluate, keyOfAccess, lookUp, shortCircuit } from './expressions'
import { propertyKey } from './literals'
import { copyMembers, deleteMember, getMember, itemsOf, setMember, type Site } from './members'
import { applyBinary } from './operators'

const { SyntaxKind } = ts

const COMPOUND_OPERATORS: Partial<Record<ts.SyntaxKind, ts.SyntaxKind>> = {
  [SyntaxKind.PlusEqualsToken]: SyntaxKind.PlusToken,
  [SyntaxKind.MinusEqualsToken]: SyntaxKind.MinusToken,
  [SyntaxKind.AsteriskEqualsToken]: SyntaxKind.AsteriskToken,
  [SyntaxKind.AsteriskAsteriskEqualsToken]: SyntaxKind.AsteriskAsteriskToken,
  [SyntaxKind.SlashEqualsToken]: SyntaxKind.SlashToken,
  [SyntaxKind.PercentEqualsToken]: SyntaxKind.PercentToken,
  [SyntaxKind.AmpersandEqualsToken]: SyntaxKind.AmpersandToken,
  [SyntaxKind.BarEqualsToken]: SyntaxKind.BarToken,
  [SyntaxKind.CaretEqualsToken]: SyntaxKind.CaretToken,
  [SyntaxKind.LessThanLessThanEqualsToken]: SyntaxKind.LessThanLessThanToken,
  [SyntaxKind.GreaterThanGreaterThanEqualsToken]: SyntaxKind.GreaterThanGreaterThanToken,
  [SyntaxKind.GreaterThanGreaterThanGreaterThanEqualsToken]: SyntaxKind.GreaterThanGreaterThanGreaterThanToken,
}
const LOGICAL_OPERATORS: Partial<Record<ts.SyntaxKind, ts.SyntaxKind>> = {
  [SyntaxKind.AmpersandAmpersandEqualsToken]: SyntaxKind.AmpersandAmpersandToken,
  [SyntaxKind.BarBarEqualsToken]: SyntaxKind.BarBarToken,
  [SyntaxKind.QuestionQuestionEqualsToken]: SyntaxKind.QuestionQuestionToken,
}

/** A variable or member that is about to be assigned, with its present value. */
export interface Reference {
  value: Value
  name?: string
  member?: { holder: Value; key: string | symbol | Unknown }
}

function locate(target: ts.Node, scope: Scope, run: Run): Omit<Reference, 'value'> {
  const node = unwrap(target)
  if (ts.isIdentifier(node)) return { name: node.text }
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return {}
  return { member: { holder: evaluate(node.expression, scope, run), key: keyOfAccess(node, scope, run) } }
}

export function readReference(node: ts.Node, scope: Scope, run: Run): Reference {
  const { name, member } = locate(node, scope, run)
  if (name !== undefined) return { name, value: lookUp(name, node, scope, run) }
  if (!member) return { value: Unknown.about(node, 'cannot be assigned') }
  const { holder, key } = member
  return { member, value: key instanceof Unknown ? key : getMember(holder, key, { node, scope, run }) }
}

export function assign({ name, member }: Omit<Reference, 'value'>, value: Value, site: Site): void {
  const variable = name === undefined ? undefined : site.scope.find(name)
  if (variable) site.run.writable(variable).value = value
  else if (member) setMember(member.holder, member.key, value, site)
}

export function evaluateAssignment(node: ts.BinaryExpression, scope: Scope, run: Run): Value {
  const site = { node, scope, run }
  const operator = node.operatorToken.kind
  if (operator === SyntaxKind.EqualsToken) {
    const isPattern = ts.isObjectLiteralExpression(node.left) || ts.isArrayLiteralExpression(node.left)
    const target = isPattern ? undefined : locate(node.left, scope, run)
    const value = evaluate(node.right, scope, run)
    if (target) assign(target, value, site)
    else assignPattern(node.left, value, scope, run)
    return value
  }

  const reference = readReference(node.left, scope, run)
  const store = (value: Value): Value => {
    assign(reference, value, site)
    return value
  }
  const logical = LOGICAL_OPERATORS[operator]
  if (logical) return shortCircuit(logical, reference.value, () => store(evaluate(node.right, scope, run)), run)
  return store(
    applyBinary(COMPOUND_OPERATORS[operator] ?? operator, reference.value, evaluate(node.right, scope, run), node),
  )
}

/** One part of a destructuring pattern, in a declaration or on the left of `=`. */
interface Part {
  target: ts.Node
  key?: ts.PropertyName
  initializer?: ts.Expression
  isRest?: boolean
}

function partOf(element: ts.Node): Part {
  if (ts.isBindingElement(element)) {
    const key = element.propertyName ?? (ts.isIdentifier(element.name) ? element.name : undefined)
    return { target: element.name, key, initializer: element.initializer, isRest: !!element.dotDotDotToken }
  }
  if (ts.isSpreadElement(element) || ts.isSpreadAssignment(element)) return { target: element.expression, isRest: true }
  if (ts.isShorthandPropertyAssignment(element)) {
    return { target: element.name, key: element.name, initializer: element.objectAssignmentInitializer }
  }
  if (ts.isPropertyAssignment(element)) return { ...partOf(element.initializer), key: element.name }
  return ts.isBinaryExpression(element) ? { target: element.left, initializer: element.right } : { target: element }
}

function destructure(
  pattern: ts.Node,
  value: Value,
  scope: Scope,
  run: Run,
  store: (leaf: ts.Node, value: Value) => void,
): void {
  const isObject = ts.isObjectBindingPattern(pattern) || ts.isObjectLiteralExpression(pattern)
  if (!isObject && !ts.isArrayBindingPattern(pattern) && !ts.isArrayLiteralExpression(pattern))
    return store(pattern, value)

  const elements: readonly ts.Node[] = ts.isObjectLiteralExpression(pattern) ? pattern.properties : pattern.elements
  const source = isObject ? value : itemsOf(value, { node: pattern, scope, run })
  const taken: (string | symbol | Unknown)[] = []
  for (const [index, element] of elements.entries()) {
    const part = partOf(element)
    const site = { node: element, scope, run }
    let member: Value
    if (part.isRest) member = isObject ? restOfObject(source, taken, site) : restOfArray(source as Value[], index, site)
    else {
      const key = isObject && part.key ? propertyKey(part.key, scope, run) : String(index)
      member = key instanceof Unknown ? key : getMember(source, key, site)
      taken.push(key)
    }
    if (part.initializer) member = withDefault(member, part.initializer, scope, run)
    destructure(part.target, member, scope, run, store)
  }
}

export function withDefault(value: Value, initializer: ts.Node, scope: Scope, run: Run): Value {
  if (value === undefined) return evaluate(initializer, scope, run)
  if (!(value instanceof Unknown)) return value
  return oneOf([value, run.maybe(value, () => evaluate(initializer, scope, run))], value)
}

function restOfObject(source: Value, taken: (string | symbol | Unknown)[], site: Site): Value {
  if (source instanceof Unknown) return source.at(site.node)
  const rest: PlainObject = site.run.adopt({}, site.node)
  copyMembers(rest, source, site)
  for (const key of taken) deleteMember(rest, key, site)
  return rest
}

export function restOfArray(items: Value[], start: number, { node, run }: Site): Value[] {
  const gap = gapOf(items)
  const rest = items.slice(
    gap
      ? Math.min(
          start,
          Math.max(
            0,
            items.findIndex((item) => item instanceof Unknown),
          ),
        )
      : start,
  )
  if (gap && rest.length > items.length - start) blur(rest, gap)
  return run.adopt(markGap(gap && rest.length === 0 ? [gap] : rest, gap), node)
}

export function assignPattern(pattern: ts.Node, value: Value, scope: Scope, run: Run): void {
  destructure(pattern, value, scope, run, (leaf, member) =>
    assign(locate(leaf, scope, run), member, { node: leaf, scope, run }),
  )
}

/** Declares the names of a pattern in `into`. Defaults and computed keys see `scope`. */
export function declarePattern(pattern: ts.BindingName, value: Value, scope: Scope, run: Run, into = scope): void {
  if (ts.isIdentifier(pattern)) return into.declare(pattern.text, value, run.epoch)
  destructure(pattern, value, scope, run, (leaf, member) => {
    if (ts.isIdentifier(leaf)) into.declare(leaf.text, member, run.epoch)
  })
}
