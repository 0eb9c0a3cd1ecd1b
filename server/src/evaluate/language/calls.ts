import { ts } from 'ts-morph'
import { excerpt, hasModifier, unwrap } from '../../workspace/parse'
import { LimitExceeded, LIMITS } from '../limits'
import type { Run } from '../run'
import type { Frame, Scope } from '../scope'
import { escape, holdsLiveObject, notifyArguments } from '../uncertainty/escape'
import { forgetCallOf } from '../uncertainty/forget'
import { join } from '../uncertainty/join'
import {
  awaited,
  type Call,
  ClassValue,
  Closure,
  gapOf,
  HostObject,
  isCallable,
  isPlainObject,
  isPrimitive,
  markGap,
  NotFollowed,
  Promised,
  Unknown,
  type Value,
} from '../values'
import { declarePattern, restOfArray, withDefault } from './assignment'
import { callSuperConstructor, construct, superMember } from './classes'
import { evaluate, type MemberAccess, readMember } from './expressions'
import { Flow } from './flow'
import { Generator } from './generators'
import { evaluateList } from './literals'
import type { Site } from './members'
import { isNullish } from './operators'
import { isUnawaited, splitAtAwait } from './promises'
import { executeStatements, hoistFunctions } from './statements'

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
  const result = invoke(callee, { ...call, thisValue: instance })
  return isPrimitive(result)
    ? markGap(run.writable(instance), Unknown.about(node, 'may inherit from a prototype'))
    : result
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
  if (candidates.length < callee.candidates.length) results.push(escape(call, callee.at(call.node)))
  return results.reduce((a, b) => join(a, b, callee, call.run))
}

/** Calls a function value from a built-in or a library. */
export function callBack(callee: Value, args: Value[], { node, scope, run }: Site): Value {
  return invoke(callee, { args, thisValue: undefined, node, scope, run })
}

/** A call that is not followed leaves unknown what it could have written, and any routes that it could have added. */
function skip(closure: Closure, call: Call, reason: string): Unknown {
  const unknown = new NotFollowed(() => `\`${excerpt(call.node)}\` ${reason}`, call.node)
  call.run.possibleThrows++
  for (const live of forgetCallOf(closure, call.thisValue, call.args, unknown, call.run)) live.escaped?.(unknown, call)
  return unknown
}

function isWorthAGuess({ scope: { module } }: Closure, isAsync: boolean, run: Run): boolean {
  const { file, modules } = module
  if (run.speculativeDepth >= LIMITS.speculativeDepth || (run.isFruitless && !modules.importsFramework(file)))
    return false
  return !isAsync || run.speculativeDepth === 0 || modules.maySetUp(file)
}

function callClosure(closure: Closure, call: Call): Value {
  const { node, bound } = closure
  const { run } = call
  const args = bound ? markGap([...bound.args, ...call.args], gapOf(call.args)) : call.args
  const thisValue = bound ? bound.thisValue : call.thisValue
  const isAsync = hasModifier(node, SyntaxKind.AsyncKeyword)
  if (!node.body) return Unknown.about(call.node, 'calls a function that is not evaluated')
  if (run.follows && !run.follows(args)) {
    const unknown = Unknown.atRunTime(call.node)
    run.possibleThrows++
    if (closure.scope.epoch.run === run) forgetCallOf(closure, thisValue, args, unknown, run)
    return notifyArguments(call, unknown)
  }
  if (node.asteriskToken) return new Generator(closure, { ...call, args, thisValue })

  // Start-up code fans out into databases and queues, so only what handles an application is followed to any depth.
  const isSpeculative =
    (isAsync || run.branch !== undefined) && !holdsLiveObject(thisValue) && !args.some(holdsLiveObject)
  if (isSpeculative && !isWorthAGuess(closure, isAsync, run))
    return skip(closure, call, 'is too deep in conditional or asynchronous code to follow')
  if (run.callDepth >= LIMITS.callDepth) return skip(closure, call, `nests more than ${LIMITS.callDepth} calls deep`)

  const { speculativeDepth } = run
  run.callDepth++
  if (isSpeculative) run.speculativeDepth++
  else if (isAsync) run.speculativeDepth = 0
  try {
    const isBackground = isAsync && !run.follows && isUnawaited(call.node)
    if (isBackground) return start(closure, { args, thisValue, run }, call)
    const result = resultOf(enter(closure, { args, thisValue, run }), call)
    return isAsync ? new Promised(awaited(result)) : result
  } catch (error) {
    if (!(error instanceof LimitExceeded) || error.isFatal) throw error
    return skip(closure, call, error.message)
  } finally {
    run.callDepth--
    run.speculativeDepth = speculativeDepth
  }
}

type Entering = Pick<Call, 'args' | 'thisValue' | 'run'>

function scopeFor(
  { node, scope: outer, home }: Closure,
  { args, thisValue, run }: Entering,
  onYield?: Frame['onYield'],
): Scope {
  const lexical = ts.isArrowFunction(node) ? outer.frame : { thisValue, home, args }
  const frame = {
    thisValue: lexical?.thisValue,
    home: lexical?.home,
    args: lexical?.args ?? args,
    returns: [],
    onYield,
    activation: undefined,
  }
  const scope = outer.child(run.epoch, frame)
  run.entered.add(node)
  declareParameters(node, args, scope, run)
  return scope
}

/** Evaluates a function's body, and gives the frame with all that it may return. */
export function enter(closure: Closure, entering: Entering, onYield?: Frame['onYield']): Frame {
  const start = entering.run.facts.length
  const scope = scopeFor(closure, entering, onYield)
  const [frame, { run, args, thisValue }, { body }] = [scope.frame as Frame, entering, closure.node]
  if (body && !ts.isBlock(body))
    frame.returns.push({ value: evaluate(body, scope, run), node: body, observed: run.observe?.() })
  else if (body && executeStatements(body.statements, scope, run) & Flow.Next)
    frame.returns.push({ value: undefined, node: body, observed: run.observe?.() })
  frame.activation = { closure, args, thisValue, run, start, end: run.facts.length }
  return frame
}

/** An `async` function that nobody waits for runs up to its first `await`, and goes on when its caller has ended. */
function start(closure: Closure, entering: Entering, call: Call): Value {
  const { body } = closure.node
  const { run } = entering
  const parts = body && ts.isBlock(body) ? splitAtAwait(body.statements) : undefined
  if (!parts) return new Promised(awaited(resultOf(enter(closure, entering), call)))
  const scope = scopeFor(closure, entering)
  const { speculativeDepth } = run
  hoistFunctions(parts.after, scope, run)
  const flows = executeStatements(parts.before, scope, run)
  const goOn = (): void => {
    const outerDepth = run.speculativeDepth
    run.speculativeDepth = speculativeDepth
    executeStatements(parts.after, scope, run)
    run.speculativeDepth = outerDepth
  }
  const doubt = Unknown.about(call.node, 'may have returned early')
  if (flows & Flow.Next) run.postpone(flows & Flow.Return ? () => run.maybe(doubt, goOn) : goOn)
  return new Promised(undefined)
}

export function realParameters(node: ts.SignatureDeclarationBase): readonly ts.ParameterDeclaration[] {
  const first = node.parameters[0]
  return first && ts.isIdentifier(first.name) && first.name.text === 'this' ? node.parameters.slice(1) : node.parameters
}

function declareParameters(node: Closure['node'], args: Value[], scope: Scope, run: Run): void {
  const gap = gapOf(args)
  const known = gap
    ? Math.max(
        0,
        args.findIndex((argument) => argument instanceof Unknown),
      )
    : args.length
  realParameters(node).forEach((parameter, index) => {
    let value = gap && index >= known ? gap : args[index]
    if (parameter.dotDotDotToken) value = restOfArray(args, index, { node: parameter, scope, run })
    else if (parameter.initializer) value = withDefault(value, parameter.initializer, scope, run)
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
  return returns.slice(1).reduce((joined, { value }) => join(joined, value, condition, run), first.value)
}
