import { ts } from 'ts-morph'
import { enter, invoke, realParameters } from '../evaluate/language/calls'
import { DEFAULT_EXPORT } from '../evaluate/language/statements'
import type { Module } from '../evaluate/modules/module'
import { Run } from '../evaluate/run'
import { type Call, ClassValue, Closure, type FunctionNode, NotGiven, Unknown, type Value } from '../evaluate/values'
import { excerpt, hasModifier, walk } from '../workspace/parse'

/** Evaluation of functions that no evaluated code calls, such as an exported `buildApp` or a plugin. */

export type Uncalled = FunctionNode | ts.PropertyDeclaration

export function unknownArguments(node: Uncalled): Value[] {
  return (ts.isPropertyDeclaration(node) ? [] : realParameters(node)).map((parameter) =>
    // An omitted optional argument is how such functions are most often called.
    parameter.initializer
      ? undefined
      : new NotGiven(`\`${excerpt(parameter.name)}\` is given by a caller that was not found`, parameter),
  )
}

/** Evaluates a function's body in a run of its own. */
export function runClosure(
  closure: Closure,
  argumentsOf: (call: Call) => Value[],
  thisValue?: Value,
  earlier?: Run[],
): Run {
  const run = new Run(closure.scope.module, { earlier })
  const { node, scope, bound } = closure
  scope.epoch.run.computation?.track()
  const call: Call = { args: [], thisValue: bound?.thisValue ?? thisValue, node, scope, run }
  run.guarded(node, () => enter(closure, { ...call, args: [...(bound?.args ?? []), ...argumentsOf(call)] }))
  return run
}

/** Evaluates a top-level function, or a member of a top-level class on a new instance. */
export function runUncalled(node: Uncalled, module: Module, argumentsOf: (call: Call) => Value[]): Run {
  const { scope } = module
  const type = ts.isClassLike(node.parent) ? scope.findOwn(node.parent.name?.text ?? DEFAULT_EXPORT)?.value : undefined
  if (!(type instanceof ClassValue)) {
    return ts.isPropertyDeclaration(node)
      ? new Run(module)
      : runClosure(new Closure(node, scope), argumentsOf, Unknown.about(node, 'is called on an unknown object'))
  }
  const run = new Run(module)
  module.run.computation?.track()
  const call: Call = { args: [], thisValue: undefined, node, scope, run }
  run.guarded(node, () => {
    const constructor = type.node.members.find(ts.isConstructorDeclaration)
    const isStatic = hasModifier(node, ts.SyntaxKind.StaticKeyword)
    const thisValue = isStatic
      ? type
      : invoke(type, { ...call, args: constructor ? unknownArguments(constructor) : [] })
    // What a field or the constructor creates is set up by the methods that the class leaves to others to call.
    const isHeld = ts.isPropertyDeclaration(node) || ts.isConstructorDeclaration(node)
    for (const method of isHeld ? entryMethodsOf(type.node) : [node]) {
      if (!run.entered.has(method))
        enter(new Closure(method, type.scope, type), {
          ...call,
          thisValue,
          args: isHeld ? unknownArguments(method) : argumentsOf(call),
        })
    }
  })
  return run
}

function entryMethodsOf(node: ts.ClassLikeDeclaration): FunctionNode[] {
  const used = new Set<string>()
  walk(node, (part) => {
    if (ts.isPropertyAccessExpression(part) && part.expression.kind === ts.SyntaxKind.ThisKeyword)
      used.add(part.name.text)
  })
  return node.members.filter(ts.isMethodDeclaration).filter(({ name, body }) => body && !used.has(name.getText()))
}

export function isFunctionNode(node: ts.Node): node is FunctionNode {
  return ts.isFunctionLike(node) && 'body' in node && node.body !== undefined
}

/** The outermost code around the node that does not run when its module loads. */
export function uncalledAround(node: ts.Node): Uncalled | undefined {
  let found: Uncalled | undefined
  for (let current = node; !ts.isSourceFile(current); current = current.parent) {
    if (isFunctionNode(current) || (ts.isPropertyDeclaration(current) && !found)) found = current
  }
  return found
}
