import { ts } from 'ts-morph'
import { ANY, type ObjectShape, type Shape, UNDEFINED, unionOf, without } from '../contract/shape'
import { effectsOf } from '../evaluate/uncertainty/effects'
import { Closure } from '../evaluate/values'
import { lazy } from '../incremental/cached'
import { localDeclarationOf } from '../workspace/local-declarations'
import { topLevelVariablesOf } from '../workspace/parse'
import { filtered, filterOf, narrowed } from './narrowing'
import { shapeOfLiteral, type TypeReader } from './type-reader'

/** The shape of the value that an expression gives. Literals and declared return types answer before the checker is asked. */
export function shapeOfValue(node: ts.Node, types: TypeReader): Shape {
  return narrowed(bySyntax(node, types) ?? types.checked()?.ofAwaited(node) ?? ANY, node)
}

function bySyntax(node: ts.Node, types: TypeReader): Shape | undefined {
  const inner = (part: ts.Node): Shape => shapeOfValue(part, types)
  if (ts.isIdentifier(node)) return node.text === 'undefined' ? UNDEFINED : ofConstant(node, types)
  const test = filterOf(node)
  if (test) return filtered(types.checked()?.ofAwaited(node) ?? ANY, test)
  if (ts.isCallExpression(node)) return ofCall(node, types)
  if (ts.isObjectLiteralExpression(node)) return ofObject(node, types)
  if (ts.isParenthesizedExpression(node) || ts.isAwaitExpression(node) || ts.isSatisfiesExpression(node))
    return inner(node.expression)
  if (ts.isNonNullExpression(node)) return without(inner(node.expression), 'null', 'undefined')
  if (ts.isAssertionExpression(node))
    return ts.isConstTypeReference(node.type) ? inner(node.expression) : types.ofResult(node.type)
  if (ts.isTemplateExpression(node)) return { kind: 'string' }
  if (ts.isConditionalExpression(node)) return unionOf([inner(node.whenTrue), inner(node.whenFalse)])
  if (ts.isArrayLiteralExpression(node) && !node.elements.some(ts.isSpreadElement)) {
    return { kind: 'array', items: lazy(() => unionOf(node.elements.map(inner))) }
  }
  if (ts.isNewExpression(node) && node.expression.getText() === 'Date') return { kind: 'date' }
  return shapeOfLiteral(node)
}

function ofObject(node: ts.ObjectLiteralExpression, types: TypeReader): Shape {
  const shape: ObjectShape = { kind: 'object', properties: new Map(), node }
  for (const member of node.properties) {
    if (ts.isSpreadAssignment(member)) spreadInto(shape, shapeOfValue(member.expression, types))
    else if (!ts.isPropertyAssignment(member) && !ts.isShorthandPropertyAssignment(member)) return ANY
    else if (ts.isComputedPropertyName(member.name)) shape.isPartlyUnknown = true
    else if (member.name.text === 'toJSON') return ANY
    else {
      const value = ts.isPropertyAssignment(member) ? member.initializer : member.name
      shape.properties.set(member.name.text, {
        shape: lazy(() => shapeOfValue(value, types)),
        isOptional: false,
        node: member,
      })
    }
  }
  return shape
}

function spreadInto(target: ObjectShape, spread: Shape): void {
  const isKnown = spread.kind === 'object' && !spread.isPartlyUnknown && !spread.rest
  // What is not known may replace any earlier value.
  if (!isKnown)
    for (const [name, property] of target.properties) target.properties.set(name, { ...property, shape: () => ANY })
  target.isPartlyUnknown ||= !isKnown
  for (const [name, property] of spread.kind === 'object' ? spread.properties : []) {
    const earlier = property.isOptional ? target.properties.get(name) : undefined
    target.properties.set(
      name,
      earlier ? { ...earlier, shape: lazy(() => unionOf([earlier.shape(), property.shape()])) } : property,
    )
  }
}

function ofCall(call: ts.CallExpression, types: TypeReader): Shape | undefined {
  const { expression, questionDotToken } = call
  const isName =
    ts.isIdentifier(expression) || (ts.isPropertyAccessExpression(expression) && ts.isIdentifier(expression.expression))
  const callee = isName && !questionDotToken ? types.names.valueAt(expression) : undefined
  const [result, ...others] = callee instanceof Closure && !callee.node.type ? effectsOf(callee.node).results : []
  const test = result && others.length === 0 ? filterOf(result) : undefined
  if (test) return filtered(types.checked()?.ofAwaited(call) ?? ANY, test)
  if (!(callee instanceof Closure) || !callee.node.type || callee.node.typeParameters || isOverloaded(callee.node))
    return undefined
  return ts.isClassLike(callee.node.parent) && callee.node.parent.typeParameters
    ? undefined
    : types.ofResult(callee.node.type)
}

function isOverloaded(node: ts.FunctionLikeDeclaration): boolean {
  const { statements, members } = node.parent as {
    statements?: readonly ts.NamedDeclaration[]
    members?: readonly ts.NamedDeclaration[]
  }
  return (statements ?? members ?? []).some(
    (other) => other !== node && other.kind === node.kind && other.name?.getText() === node.name?.getText(),
  )
}

/** A constant that holds a literal or a call's result. One of a union type may have been narrowed, which only the checker knows. */
function ofConstant(name: ts.Identifier, types: TypeReader): Shape | undefined {
  const declaration = localDeclarationOf(name) ?? outerConstantOf(name)
  const isConstant =
    declaration &&
    ts.isVariableDeclaration(declaration) &&
    ts.isIdentifier(declaration.name) &&
    declaration.parent.flags & ts.NodeFlags.Const
  if (!isConstant || !declaration.initializer || declaration.pos > name.pos || declaration.end > name.pos)
    return undefined
  const isBuiltUp =
    !declaration.type && (ts.isArrayLiteralExpression(declaration.initializer) || isChanged(name.text, declaration))
  const shape = declaration.type
    ? types.ofResult(declaration.type)
    : isBuiltUp
      ? undefined
      : bySyntax(declaration.initializer, types)
  return shape?.kind === 'union' ? undefined : shape
}

function outerConstantOf(name: ts.Identifier): ts.Node | undefined {
  const { text } = name
  return topLevelVariablesOf(name.getSourceFile()).find(
    (other) => ts.isIdentifier(other.name) && other.name.text === text,
  )
}

function isChanged(name: string, declaration: ts.VariableDeclaration): boolean {
  const { targets, calls } = effectsOf(declaration.parent.parent.parent)
  const isPart = (node: ts.Node | undefined): boolean =>
    node !== undefined &&
    (ts.isPropertyAccessExpression(node) ||
    ts.isElementAccessExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isParenthesizedExpression(node)
      ? isPart(node.expression)
      : ts.isIdentifier(node) && node.text === name)
  const changes = ({ expression: callee, arguments: args }: ts.CallExpression | ts.NewExpression): boolean =>
    ts.isPropertyAccessExpression(callee) &&
    (callee.name.text === 'assign'
      ? isPart(args?.[0])
      : /^(push|unshift|splice)$/.test(callee.name.text) && isPart(callee))
  return targets.some(isPart) || calls.some(changes)
}
