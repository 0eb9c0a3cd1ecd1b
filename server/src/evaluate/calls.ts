import { ts } from 'ts-morph'
import { hasModifier, unwrap } from '../workspace/parse'
import { declarePattern, restOfArray } from './assignment'
import { callSuperConstructor, construct, superMember } from './classes'
import { evaluate, type MemberAccess, readMember } from './expressions'
import { Flow } from './flow'
import { join } from './join'
import { LimitExceeded, LIMITS } from './limits'
import { evaluateList } from './literals'
import type { Site } from './members'
import { isNullish } from './operators'
import type { Run } from './run'
import type { Frame, Scope } from './scope'
import { executeStatements } from './statements'
import {
  awaited,
  type Call,
  ClassValue,
  Closure,
  gapOf,
  HostObject,
  isArray,
  isCallable,
  isPlainObject,
  Promised,
  Unknown,
  type Value,
} from './values'

const { SyntaxKind } = ts

export function evaluateCall(node: ts.CallExpression, scope: Scope, run: Run): Value {
  const target = unwrap(node.expression)
  if (isMemberAccess(target)) return evaluateChain(node, scope, run)

  const call = (): Call => ({ args: evaluateList(node.arguments, scope, run), thisValue: undefined, node, scope, run })
  if (target.kind === SyntaxKind.ImportKeyword) return new Promised(scope.module.importDynamically(call()))
  if (target.kind === SyntaxKind.SuperKeyword) return callSuperConstructor(call())
  const callee = evaluate(target, scope, run)
  return isNullish(callee) && ts.isOptionalChain(node) ? undefined : invoke(callee, call())
}

/** Walks `a.b().c().d()` in a loop, since a chain of routes can be longer than the stack is deep. */
function evaluateChain(last: ts.CallExpression, scope: Scope, run: Run): Value {
  const calls: ts.CallExpression[] = []
  let start: ts.Node = last
  while (ts.isCallExpression(start)) {
    const access = unwrap(start.expression)
    if (!isMemberAccess(access)) break
    calls.push(start)
    start = access.expression
  }

  let isSuper = start.kind === SyntaxKind.SuperKeyword
  let value = isSuper ? scope.frame?.thisValue : evaluate(start, scope, run)
  for (let node = calls.pop(); node; node = calls.pop(), isSuper = false) {
    const access = unwrap(node.expression) as MemberAccess
    const callee = isSuper ? superMember(access, scope, run) : readMember(value, access, scope, run)
    if (isNullish(callee) && ts.isOptionalChain(node)) value = undefined
    else value = invoke(callee, { args: evaluateList(node.arguments, scope, run), thisValue: value, node, scope, run })
  }
  return value
}

function isMemberAccess(node: ts.Node): node is MemberAccess {
  const { kind } = node
  return kind === SyntaxKind.PropertyAccessExpression || kind === SyntaxKind.ElementAccessExpression
}

export function evaluateNew(node: ts.NewExpression, scope: Scope, run: Run): Value {
  const callee = evaluate(node.expression, scope, run)
  const call = { args: evaluateList(node.arguments ?? [], scope, run), thisValue: undefined, node, scope, run }
  if (!(callee instanceof Closure)) return invoke(callee, call)
  const instance = run.adopt({}, node)
  return invoke(callee, { ...call, thisValue: instance }) ?? instance
}

export function invoke(callee: Value, call: Call): Value {
  if (callee instanceof Closure) return callClosure(callee, call)
  if (callee instanceof HostObject && callee.invoke) return callee.invoke(call)
  if (callee instanceof ClassValue) return construct(callee, call)
  call.run.possibleThrows++
  if (!(callee instanceof Unknown)) return Unknown.about(call.node, 'calls something that is not a function')
  const candidates = callee.candidates.filter(isCallable)
  if (candidates.length === 0) return escape(call, callee.at(call.node))
  const results = candidates.map((candidate) => call.run.maybe(callee, () => invoke(candidate, call)))
  if (candidates.length < callee.candidates.length) results.push(callee.at(call.node))
  return results.reduce((a, b) => join(a, b, callee))
}

/** Tells live objects that unknown code has had them. */
function escape(call: Call, result: Unknown): Unknown {
  for (const argument of call.args) if (argument instanceof HostObject) argument.escaped?.(result, call)
  return result
}

/** Calls a function value from a built-in or a library. */
export function callBack(callee: Value, args: Value[], { node, scope, run }: Site): Value {
  return invoke(callee, { args, thisValue: undefined, node, scope, run })
}

/** Whether the value is a live object, or holds one directly as in `{ app }`. */
function holdsLiveObject(value: Value): boolean {
  const isLive = (member: Value): boolean => member instanceof HostObject && member.isLive
  return isLive(value) || ((isPlainObject(value) || isArray(value)) && Object.values(value).some(isLive))
}

function callClosure(closure: Closure, call: Call): Value {
  const { node } = closure
  const { run } = call
  const args = closure.bound ? [...closure.bound.args, ...call.args] : call.args
  const isAsync = hasModifier(node, SyntaxKind.AsyncKeyword)
  if (!node.body || node.asteriskToken) return Unknown.about(call.node, 'calls a function that is not evaluated')
  if (run.follows && !run.follows(args)) return escape(call, Unknown.atRunTime(call.node))

  // Start-up code fans out into databases and queues, so only what handles an application is followed to any depth.
  const isSpeculative = (isAsync || run.branch !== undefined) && !args.some(holdsLiveObject)
  const { source, modules } = closure.scope.module
  const depthLimit = isAsync && !modules.libraries.maySetUp(source) ? 1 : LIMITS.speculativeDepth
  if (isSpeculative && run.speculativeDepth >= depthLimit) {
    return Unknown.about(call.node, 'is too deep in conditional or asynchronous code to follow')
  }
  if (run.callDepth >= LIMITS.callDepth)
    return Unknown.about(call.node, `nests more than ${LIMITS.callDepth} calls deep`)

  const { speculativeDepth } = run
  run.callDepth++
  if (isSpeculative) run.speculativeDepth++
  else if (isAsync) run.speculativeDepth = 0
  try {
    const thisValue = closure.bound ? closure.bound.thisValue : call.thisValue
    const result = resultOf(enter(closure, { args, thisValue, run }), call)
    return isAsync ? new Promised(awaited(result)) : result
  } catch (error) {
    if (!(error instanceof LimitExceeded) || error.isFatal) throw error
    return Unknown.about(call.node, error.message)
  } finally {
    run.callDepth--
    run.speculativeDepth = speculativeDepth
  }
}

/** Evaluates a function's body, and gives the frame with all that it may return. */
export function enter(
  { node, scope: outer, home }: Closure,
  { args, thisValue, run }: Pick<Call, 'args' | 'thisValue' | 'run'>,
): Frame {
  const lexical = ts.isArrowFunction(node) ? outer.frame : { thisValue, home, args }
  const frame: Frame = { thisValue: lexical?.thisValue, home: lexical?.home, args: lexical?.args ?? args, returns: [] }
  const scope = outer.child(run.epoch, frame)
  run.entered.add(node)
  declareParameters(node, args, scope, run)

  const { body } = node
  if (body && !ts.isBlock(body))
    frame.returns.push({ value: evaluate(body, scope, run), node: body, observed: run.observe?.() })
  else if (body && executeStatements(body.statements, scope, run) & Flow.Next)
    frame.returns.push({ value: undefined, node: body, observed: run.observe?.() })
  return frame
}

export function realParameters(node: ts.SignatureDeclarationBase): readonly ts.ParameterDeclaration[] {
  const first = node.parameters[0]
  return first && ts.isIdentifier(first.name) && first.name.text === 'this' ? node.parameters.slice(1) : node.parameters
}

function declareParameters(node: Closure['node'], args: Value[], scope: Scope, run: Run): void {
  const gap = gapOf(args)
  realParameters(node).forEach((parameter, index) => {
    let value = gap && index >= args.length ? gap : args[index]
    if (parameter.dotDotDotToken) value = restOfArray(args, index, { node: parameter, scope, run })
    else if (value === undefined && parameter.initializer) value = evaluate(parameter.initializer, scope, run)
    declarePattern(parameter.name, value, scope, run)
    if (parameter.modifiers?.some(ts.isModifier) && ts.isIdentifier(parameter.name)) {
      const instance = scope.frame?.thisValue
      if (isPlainObject(instance)) run.writable(instance)[parameter.name.text] = value
    }
  })
}

function resultOf({ returns }: Frame, { node, run }: Call): Value {
  const [first] = returns
  if (!first) {
    // A throw stops at the call: our picture of start-up state is partial, so the real call may well succeed.
    run.possibleThrows++
    return Unknown.about(node, 'throws')
  }
  if (returns.length === 1) return first.value
  const condition = Unknown.about(node, 'returns a value that depends on a run-time condition')
  return returns.slice(1).reduce((joined, { value }) => join(joined, value, condition), first.value)
}
