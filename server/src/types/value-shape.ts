import { ts } from 'ts-morph'
import { ANY, type ObjectShape, type Shape, UNDEFINED, unionOf, without } from '../contract/shape'
import { Closure } from '../evaluate/values'
import { lazy } from '../incremental/cached'
import { topLevelVariablesOf } from '../workspace/parse'
import { localDeclarationOf } from './local-declarations'
import { shapeOfLiteral, type TypeReader } from './type-reader'

/** The shape of the value that an expression gives. Literals and declared return types answer before the checker is asked. */
export function shapeOfValue(node: ts.Node, types: TypeReader): Shape {
  return bySyntax(node, types) ?? types.checked()?.ofAwaited(node) ?? ANY
}

function bySyntax(node: ts.Node, types: TypeReader): Shape | undefined {
  const inner = (part: ts.Node): Shape => shapeOfValue(part, types)
  if (ts.isIdentifier(node)) return node.text === 'undefined' ? UNDEFINED : ofConstant(node, types)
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

function ofCall({ expression, questionDotToken }: ts.CallExpression, types: TypeReader): Shape | undefined {
  const isName =
    ts.isIdentifier(expression) || (ts.isPropertyAccessExpression(expression) && ts.isIdentifier(expression.expression))
  const callee = isName && !questionDotToken ? types.names.valueAt(expression) : undefined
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
  const scope = declaration.parent.parent.parent.getText()
  for (let at = scope.indexOf(name); at >= 0; at = scope.indexOf(name, at + 1)) {
    const [before, after] = [scope.slice(Math.max(0, at - 7), at), scope.slice(at + name.length)]
    if (/\w$/.test(before) || /^\w/.test(after)) continue
    if (/(delete |assign\()$/.test(before) || /^(\.[\w.]+|\[[^\]]*\])\s*(=[^=]|\.push\()/.test(after)) return true
  }
  return false
}
