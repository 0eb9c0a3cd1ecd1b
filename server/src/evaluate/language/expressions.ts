import { ts } from 'ts-morph'
import type { Run } from '../run'
import type { Scope } from '../scope'
import { isAssignment, isStep } from '../uncertainty/effects'
import { join } from '../uncertainty/join'
import { awaited, Closure, isPrimitive, Unknown, type Value } from '../values'
import { assign, evaluateAssignment, readReference } from './assignment'
import { evaluateCall, evaluateNew, invoke } from './calls'
import { defineClass } from './classes'
import { evaluateYield } from './generators'
import { evaluateArray, evaluateObject, evaluateRegExp, evaluateTemplate, templateArguments } from './literals'
import { anyMember, deleteMember, getMember, hasMember, toKey } from './members'
import { applyBinary, isNullish, typeOf } from './operators'

const { SyntaxKind } = ts

type Evaluator<N> = (node: N, scope: Scope, run: Run) => Value
export type MemberAccess = ts.PropertyAccessExpression | ts.ElementAccessExpression

export function evaluate(node: ts.Node, scope: Scope, run: Run): Value {
  run.step()
  const evaluator = EVALUATORS[node.kind] as Evaluator<ts.Node> | undefined
  return evaluator ? evaluator(node, scope, run) : Unknown.about(node, 'uses syntax that is not evaluated')
}

export function lookUp(name: string, node: ts.Node, scope: Scope, run: Run): Value {
  const variable = scope.find(name)
  if (variable) return run.view(variable).value
  if (scope.module.provides(name)) return scope.module.read(name, node, run)
  if (name === 'arguments' && scope.frame) return scope.frame.args
  const { globals } = scope.module.modules
  if (Object.hasOwn(globals, name)) return globals[name]
  return new Unknown(`\`${name}\` has a value only at run time`, node)
}

export function keyOfAccess(node: MemberAccess, scope: Scope, run: Run): string | symbol | Unknown {
  return ts.isPropertyAccessExpression(node)
    ? node.name.text
    : toKey(evaluate(node.argumentExpression, scope, run), node)
}

export function readMember(holder: Value, node: MemberAccess, scope: Scope, run: Run): Value {
  if (isNullish(holder) && ts.isOptionalChain(node)) return undefined
  const key = keyOfAccess(node, scope, run)
  return key instanceof Unknown ? anyMember(holder, key, run) : getMember(holder, key, { node, scope, run })
}

const evaluateAccess: Evaluator<MemberAccess> = (node, scope, run) =>
  readMember(evaluate(node.expression, scope, run), node, scope, run)

const evaluateInner: Evaluator<{ expression: ts.Expression }> = (node, scope, run) =>
  evaluate(node.expression, scope, run)

/** The value of `left && right`, `left || right` or `left ?? right`. */
export function shortCircuit(operator: ts.SyntaxKind, left: Value, evaluateRight: () => Value, run: Run): Value {
  if (left instanceof Unknown) {
    // Where `&&` stops early its value is falsy, which spreads to nothing and mounts nothing.
    const stopped = operator === SyntaxKind.AmpersandAmpersandToken ? undefined : left
    return join(stopped, run.maybe(left, evaluateRight), left, run) ?? left
  }
  if (operator === SyntaxKind.QuestionQuestionToken) return left ?? evaluateRight()
  return Boolean(left) === (operator === SyntaxKind.BarBarToken) ? left : evaluateRight()
}

const evaluateBinary: Evaluator<ts.BinaryExpression> = (node, scope, run) => {
  const operator = node.operatorToken.kind
  if (isAssignment(operator)) return evaluateAssignment(node, scope, run)
  const left = evaluate(node.left, scope, run)
  switch (operator) {
    case SyntaxKind.AmpersandAmpersandToken:
    case SyntaxKind.BarBarToken:
    case SyntaxKind.QuestionQuestionToken:
      return shortCircuit(operator, left, () => evaluate(node.right, scope, run), run)
    case SyntaxKind.CommaToken:
      return evaluate(node.right, scope, run)
    case SyntaxKind.InKeyword:
      return hasMember(evaluate(node.right, scope, run), left, { node, scope, run })
    default:
      return applyBinary(operator, run.view(left), run.view(evaluate(node.right, scope, run)), node)
  }
}

const evaluateUnary: Evaluator<ts.PrefixUnaryExpression | ts.PostfixUnaryExpression> = (node, scope, run) => {
  const { operator, operand } = node
  if (isStep(operator)) {
    const reference = readReference(operand, scope, run)
    const after = applyBinary(
      SyntaxKind.MinusToken,
      reference.value,
      operator === SyntaxKind.PlusPlusToken ? -1 : 1,
      node,
    )
    assign(reference, after, { node, scope, run })
    return ts.isPrefixUnaryExpression(node) ? after : reference.value
  }
  const value = evaluate(operand, scope, run)
  if (value instanceof Unknown) return value.at(node)
  if (operator === SyntaxKind.ExclamationToken) return !value
  if (!isPrimitive(value) || typeof value === 'symbol') return Unknown.about(node, 'is not evaluated')
  if (operator === SyntaxKind.PlusToken) return Number(value)
  return operator === SyntaxKind.MinusToken ? -(value as number) : ~(value as number)
}

const evaluateConditional: Evaluator<ts.ConditionalExpression> = (node, scope, run) => {
  const condition = evaluate(node.condition, scope, run)
  if (!(condition instanceof Unknown)) return evaluate(condition ? node.whenTrue : node.whenFalse, scope, run)
  const [whenTrue, whenFalse] = run.either(condition, [
    () => evaluate(node.whenTrue, scope, run),
    () => evaluate(node.whenFalse, scope, run),
  ])
  return join(whenTrue, whenFalse, condition, run)
}

const evaluateFunction: Evaluator<ts.FunctionExpression> = (node, scope, run) => {
  if (!node.name) return new Closure(node, scope)
  const named = scope.child(run.epoch)
  const closure = new Closure(node, named)
  named.declare(node.name.text, closure, run.epoch)
  return closure
}

const evaluateDelete: Evaluator<ts.DeleteExpression> = (node, scope, run) => {
  const reference = readReference(node.expression, scope, run)
  if (reference.member) deleteMember(reference.member.holder, reference.member.key, { node, scope, run })
  return true
}

const evaluateAwait: Evaluator<ts.AwaitExpression> = (node, scope, run) => {
  const value = awaited(evaluateInner(node, scope, run))
  if (value instanceof Unknown) run.possibleThrows++
  run.resume(node)
  return value
}

const evaluateTagged: Evaluator<ts.TaggedTemplateExpression> = (node, scope, run) =>
  invoke(evaluate(node.tag, scope, run), {
    args: templateArguments(node.template, scope, run),
    thisValue: undefined,
    node,
    scope,
    run,
  })

const EVALUATORS: Partial<Record<ts.SyntaxKind, Evaluator<never>>> = {
  [SyntaxKind.Identifier]: (node: ts.Identifier, scope, run) => lookUp(node.text, node, scope, run),
  [SyntaxKind.QualifiedName]: (node: ts.QualifiedName, scope, run) =>
    getMember(evaluate(node.left, scope, run), node.right.text, { node, scope, run }),
  [SyntaxKind.StringLiteral]: (node: ts.StringLiteral) => node.text,
  [SyntaxKind.NoSubstitutionTemplateLiteral]: (node: ts.NoSubstitutionTemplateLiteral) => node.text,
  [SyntaxKind.NumericLiteral]: (node: ts.NumericLiteral) => Number(node.text),
  [SyntaxKind.BigIntLiteral]: (node: ts.BigIntLiteral) => BigInt(node.text.slice(0, -1)),
  [SyntaxKind.RegularExpressionLiteral]: evaluateRegExp,
  [SyntaxKind.TrueKeyword]: () => true,
  [SyntaxKind.FalseKeyword]: () => false,
  [SyntaxKind.NullKeyword]: () => null,
  [SyntaxKind.OmittedExpression]: () => undefined,
  [SyntaxKind.ThisKeyword]: (_node, scope) => scope.frame?.thisValue,
  [SyntaxKind.MetaProperty]: (node: ts.MetaProperty, scope) =>
    node.keywordToken === SyntaxKind.ImportKeyword ? scope.module.importMeta : Unknown.about(node, 'is not evaluated'),
  [SyntaxKind.TemplateExpression]: evaluateTemplate,
  [SyntaxKind.TaggedTemplateExpression]: evaluateTagged,
  [SyntaxKind.ObjectLiteralExpression]: evaluateObject,
  [SyntaxKind.ArrayLiteralExpression]: evaluateArray,
  [SyntaxKind.ArrowFunction]: (node: ts.ArrowFunction, scope) => new Closure(node, scope),
  [SyntaxKind.FunctionExpression]: evaluateFunction,
  [SyntaxKind.ClassExpression]: (node: ts.ClassExpression, scope, run) =>
    defineClass(node, scope.child(run.epoch), run),
  [SyntaxKind.PropertyAccessExpression]: evaluateAccess,
  [SyntaxKind.ElementAccessExpression]: evaluateAccess,
  [SyntaxKind.CallExpression]: evaluateCall,
  [SyntaxKind.NewExpression]: evaluateNew,
  [SyntaxKind.BinaryExpression]: evaluateBinary,
  [SyntaxKind.PrefixUnaryExpression]: evaluateUnary,
  [SyntaxKind.PostfixUnaryExpression]: evaluateUnary,
  [SyntaxKind.ConditionalExpression]: evaluateConditional,
  [SyntaxKind.DeleteExpression]: evaluateDelete,
  [SyntaxKind.TypeOfExpression]: (node: ts.TypeOfExpression, scope, run) =>
    typeOf(evaluateInner(node, scope, run), node),
  [SyntaxKind.VoidExpression]: (node: ts.VoidExpression, scope, run) => void evaluateInner(node, scope, run),
  [SyntaxKind.AwaitExpression]: evaluateAwait,
  [SyntaxKind.YieldExpression]: evaluateYield,
  [SyntaxKind.ParenthesizedExpression]: evaluateInner,
  [SyntaxKind.AsExpression]: evaluateInner,
  [SyntaxKind.SatisfiesExpression]: evaluateInner,
  [SyntaxKind.TypeAssertionExpression]: evaluateInner,
  [SyntaxKind.NonNullExpression]: evaluateInner,
  [SyntaxKind.ExpressionWithTypeArguments]: evaluateInner,
}
