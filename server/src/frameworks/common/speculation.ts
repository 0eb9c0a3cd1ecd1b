import { ts } from 'ts-morph'
import { enter, invoke, realParameters } from '../../evaluate/calls'
import type { Module } from '../../evaluate/modules'
import { Run } from '../../evaluate/run'
import { DEFAULT_EXPORT } from '../../evaluate/statements'
import { type Call, ClassValue, Closure, type FunctionNode, Unknown, type Value } from '../../evaluate/values'
import { excerpt, hasModifier } from '../../workspace/parse'

/** Evaluation of functions that no evaluated code calls, such as an exported `buildApp` or a plugin. */

export function unknownArguments(node: FunctionNode): Value[] {
  return realParameters(node).map((parameter) =>
    // An omitted optional argument is how such functions are most often called.
    parameter.initializer ? undefined : new Unknown(`\`${excerpt(parameter.name)}\` is given by a caller that was not found`, parameter),
  )
}

/** Evaluates a function's body in a run of its own. */
export function runClosure(closure: Closure, argumentsOf: (call: Call) => Value[], thisValue?: Value): Run {
  const run = new Run()
  const { node, scope, bound } = closure
  scope.epoch.run.computation?.track()
  const call: Call = { args: [], thisValue: bound?.thisValue ?? thisValue, node, scope, run }
  run.guarded(node, () => enter(closure, { ...call, args: [...(bound?.args ?? []), ...argumentsOf(call)] }))
  return run
}

/** Evaluates a top-level function, or a member of a top-level class on a new instance. */
export function runUncalled(node: FunctionNode, module: Module, argumentsOf: (call: Call) => Value[]): Run {
  const { scope } = module
  const type = ts.isClassLike(node.parent) ? scope.findOwn(node.parent.name?.text ?? DEFAULT_EXPORT)?.value : undefined
  if (!(type instanceof ClassValue)) {
    return runClosure(new Closure(node, scope), argumentsOf, Unknown.about(node, 'is called on an unknown object'))
  }
  const run = new Run()
  module.run.computation?.track()
  const call: Call = { args: [], thisValue: undefined, node, scope, run }
  run.guarded(node, () => {
    const constructor = type.node.members.find(ts.isConstructorDeclaration)
    const isStatic = hasModifier(node, ts.SyntaxKind.StaticKeyword)
    const thisValue = isStatic ? type : invoke(type, { ...call, args: constructor ? unknownArguments(constructor) : [] })
    if (!run.entered.has(node)) enter(new Closure(node, type.scope, type), { ...call, thisValue, args: argumentsOf(call) })
  })
  return run
}

export function isFunctionNode(node: ts.Node): node is FunctionNode {
  return ts.isFunctionLike(node) && 'body' in node && node.body !== undefined
}

export function outermostFunction(node: ts.Node): FunctionNode | undefined {
  let found: FunctionNode | undefined
  for (let current = node; !ts.isSourceFile(current); current = current.parent) if (isFunctionNode(current)) found = current
  return found
}
