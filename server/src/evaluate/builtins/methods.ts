import { callBack, invoke } from '../language/calls'
import { itemsOf } from '../language/members'
import { hasKey, toText } from '../language/operators'
import { isUnawaited } from '../language/promises'
import { forgetCallOf } from '../uncertainty/forget'
import {
  awaited,
  type Call,
  Closure,
  isArray,
  isCallable,
  isPlainObject,
  Native,
  Promised,
  Unknown,
  type Value,
} from '../values'
import { ARRAY_METHODS } from './array'
import { COLLECTION_METHODS } from './collections'
import { NUMBER_METHODS, REGEXP_METHODS, STRING_METHODS } from './text'

const then = new Native((call) => {
  const [value, { args, run, node }] = [awaited(call.thisValue), call]
  if (args[1] !== undefined) onRejection.invoke({ ...call, args: [args[1]] })
  if (!isCallable(args[0])) return new Promised(value)
  if (run.follows || !isUnawaited(node)) return new Promised(awaited(callBack(args[0], [value], call)))
  run.postpone(() => void callBack(args[0], [value], call))
  return new Promised(undefined)
})

const onRejection = new Native((call) => {
  const { args, thisValue, node, run } = call
  const error = Unknown.about(node, 'may handle an error')
  if (args[0] instanceof Closure) forgetCallOf(args[0], undefined, [], error, run)
  return thisValue
})

const onSettling = new Native((call) => (then.invoke({ ...call, args: [call.args[0]] }), call.thisValue))

const PROMISE_METHODS = new Map([
  ['then', then],
  ['catch', onRejection],
  ['finally', onSettling],
])

function callWith(argumentsOf: (call: Call) => Value[]): Native {
  return new Native((call) => invoke(call.thisValue, { ...call, thisValue: call.args[0], args: argumentsOf(call) }))
}

const callMethod = callWith(({ args }) => args.slice(1))

const FUNCTION_METHODS = new Map([
  ['call', callMethod],
  ['apply', callWith((call) => itemsOf(call.args[1] ?? [], call))],
  [
    'bind',
    new Native(({ thisValue: target, args: [thisValue, ...args] }) => {
      if (target instanceof Native)
        return new Native((call) => target.invoke({ ...call, thisValue, args: [...args, ...call.args] }))
      if (!(target instanceof Closure)) return target
      const bound = target.bound ? { ...target.bound, args: [...target.bound.args, ...args] } : { thisValue, args }
      return new Closure(target.node, target.scope, target.home, bound)
    }),
  ],
])

export const hasOwnProperty = new Native(
  ({ thisValue, args: [key], node, run }) => hasKey(run.view(thisValue), key, node),
  { call: callMethod },
)

/** A callback given to an unknown promise or list may declare routes, so it is evaluated with an unknown argument. */
const visitUnknown = new Native((call) => {
  const unknown = (call.thisValue as Unknown).at(call.node)
  const [callback] = call.args
  if (callback instanceof Closure && (!call.run.follows || callback.scope.epoch.run === call.run))
    forgetCallOf(callback, undefined, [], unknown, call.run)
  if (!call.run.follows) call.run.maybe(unknown, () => callBack(callback, [unknown, unknown], call))
  return unknown
})

const urlText = new Native(({ thisValue, node }) => toText(thisValue, node))

const VISITING = /^(forEach|map|flatMap|filter)$/

export function builtInMethod(target: Value, key: PropertyKey): Native | undefined {
  if (typeof key !== 'string') return undefined
  if (isPlainObject(target) && key === 'toString' && 'href' in target) return urlText
  if (isPlainObject(target)) return key === 'hasOwnProperty' ? hasOwnProperty : undefined
  if (target instanceof Unknown && target.candidates.some(isArray) && VISITING.test(key)) return ARRAY_METHODS.get(key)
  if (target instanceof Unknown) return key === 'then' || key === 'forEach' ? visitUnknown : undefined
  if (isArray(target)) return ARRAY_METHODS.get(key)
  if (typeof target === 'string') return STRING_METHODS.get(key)
  if (typeof target === 'number' || typeof target === 'bigint' || typeof target === 'boolean')
    return NUMBER_METHODS.get(key)
  if (target instanceof RegExp) return REGEXP_METHODS.get(key)
  if (target instanceof Map || target instanceof Set) return COLLECTION_METHODS.get(key)
  if (target instanceof Promised) return PROMISE_METHODS.get(key)
  return target instanceof Closure || target instanceof Native ? FUNCTION_METHODS.get(key) : undefined
}
