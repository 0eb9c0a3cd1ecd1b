import { ts } from 'ts-morph'
import { isDiscarded, unwrap } from '../../workspace/parse'
import { callBack } from '../language/calls'
import type { Run } from '../run'
import {
  type Call,
  Closure,
  HostObject,
  isArray,
  isLive,
  isPlainObject,
  isPrimitive,
  type PlainObject,
  possibilities,
  Unknown,
  type Value,
} from '../values'
import { forgetCallOf, forgetData, forgetMember, forgetMethodCall, LOGGING } from './forget'
import { membersOf } from './reach'

/** What becomes of values that reach code which is not evaluated. */

const MAX_SEARCHED = 40

/** Whether the value is an application or router, or holds one directly as in `{ app }`. */
export function holdsLiveObject(value: Value): boolean {
  if (!isArray(value) && !isPlainObject(value)) return possibilities(value).some(isLive)
  let searched = 0
  for (const key in isArray(value) && value.length > MAX_SEARCHED ? {} : value) {
    if (isLive((value as PlainObject)[key])) return true
    if (++searched > MAX_SEARCHED) break
  }
  return false
}

/** Tells stand-ins that code which is not evaluated has had them. */
export function notifyArguments(call: Call, result: Unknown): Unknown {
  for (const argument of call.args) if (argument instanceof HostObject) argument.escaped?.(result, call)
  return result
}

/** A call of an unknown function, which may call the functions and change the data that it is given. */
export function escape(call: Call, result: Unknown): Unknown {
  const { args, node, run, thisValue } = call
  const callee = ts.isCallExpression(node) ? unwrap(node.expression) : undefined
  const method = callee && ts.isPropertyAccessExpression(callee) ? callee.name.text : ''
  if (method === 'bind') return result
  if (thisValue instanceof Unknown) forgetMethodCall(thisValue.candidates, method, result, run)
  for (const argument of args) {
    if (isPlainObject(argument) && holdsLiveObject(argument))
      for (const member of Object.values(argument).filter(isLive)) member.escapedInside?.(result, call)
    if (argument instanceof Closure) mayBeCalled(argument, result, call)
    // A call whose result is not used is made for what it changes, and an empty container is given to be filled.
    else if (!isPrimitive(argument) && !LOGGING.test(method) && !run.follows) {
      const isEmpty = typeof argument === 'object' && membersOf(argument, run).length === 0
      if (isEmpty || isDiscarded(node)) forgetData(argument, result, call)
    }
  }
  return notifyArguments(call, result)
}

function mayBeCalled(callback: Closure, why: Unknown, call: Call): void {
  const { run } = call
  // A handler's callbacks matter only for the handler's own variables.
  if (run.follows && callback.scope.epoch.run !== run) return
  const live = forgetCallOf(callback, undefined, [], why, run)
  // It may declare routes on an application that it has captured.
  if (live.length > 0 && !run.follows && !run.entered.has(callback.node))
    run.maybe(why, () => callBack(callback, [why, why, why], call))
}

/** A write to an unknown value may have gone to any object that it is, or was read from. */
export function forgetBehind(unknown: Unknown, key: string | undefined, why: Unknown, run: Run): void {
  for (const candidate of unknown.candidates) if (!isPrimitive(candidate)) forgetMember(candidate, key, why, run)
}
