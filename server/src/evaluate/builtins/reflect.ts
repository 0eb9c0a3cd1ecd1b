import { invoke } from '../language/calls'
import { deleteMember, getMember, hasMember, itemsOf, setMember, toKey } from '../language/members'
import { forgetCallOf, Mutator } from '../uncertainty/forget'
import { membersOf } from '../uncertainty/reach'
import {
  type Call,
  Closure,
  gapOf,
  HostRecord,
  isArray,
  isPlainObject,
  keysOf,
  markGap,
  Native,
  Unknown,
  type Value,
} from '../values'
import { OBJECT } from './object'

const keyIn = ({ args, node }: Call): string | symbol | Unknown => toKey(args[1], node)

const ownKeys = new Native((call) => {
  const target = call.run.view(call.args[0])
  if (!isPlainObject(target)) return Unknown.about(call.node, 'is not evaluated')
  const gap = gapOf(target)
  const hidden = Reflect.ownKeys(target).filter(
    (key) => typeof key === 'symbol' || !Object.prototype.propertyIsEnumerable.call(target, key),
  )
  return call.run.adopt(markGap([...keysOf(target), ...hidden, ...(gap ? [gap] : [])], gap), call.node)
})

const succeeding = (change: (call: Call) => Value): Mutator => new Mutator((call) => (change(call), true))

export const REFLECT = new HostRecord({
  has: new Native((call) => hasMember(call.args[0], call.args[1], call)),
  get: new Native((call) => {
    const key = keyIn(call)
    return key instanceof Unknown ? key : getMember(call.args[0], key, call)
  }),
  set: succeeding((call) => setMember(call.args[0], keyIn(call), call.args[2], call)),
  deleteProperty: succeeding((call) => deleteMember(call.args[0], keyIn(call), call)),
  defineProperty: succeeding((call) => invoke(OBJECT.members.defineProperty, call)),
  getOwnPropertyDescriptor: OBJECT.members.getOwnPropertyDescriptor,
  ownKeys,
  apply: new Native((call) =>
    invoke(call.args[0], { ...call, thisValue: call.args[1], args: itemsOf(call.args[2], call) }),
  ),
  construct: new Native((call) =>
    invoke(call.args[0], { ...call, thisValue: call.run.adopt({}, call.node), args: itemsOf(call.args[1], call) }),
  ),
})

/** Traps are not evaluated. What is written through a proxy may reach its target, and whatever a trap changes. */
export const PROXY = new Native(({ args: [target, traps], node, run }) => {
  const why = Unknown.about(node, 'is not evaluated')
  for (const trap of membersOf(traps, run))
    if (trap instanceof Closure) forgetCallOf(trap, traps, [target, why, why], why, run)
  return new Unknown(why.reason, node, undefined, isPlainObject(target) || isArray(target) ? [target, why] : [])
})
