import { words } from '../../../../shared/text'
import { defineMember } from '../language/members'
import { toText } from '../language/operators'
import { BaseClass, type Call, isPlainObject, type Members, Unknown, type Value } from '../values'

/** Gives an error its members, which no listing of keys shows. */
export function initializeError(instance: Value, name: Value, message: Value, call: Call): void {
  const members = { name, message, stack: Unknown.atRunTime(call.node), cause: Unknown.atRunTime(call.node) }
  for (const [key, value] of isPlainObject(instance) ? Object.entries(members) : []) {
    defineMember(instance, key, value, call)
    Object.defineProperty(instance, key, { enumerable: false })
  }
}

export const ERROR_CLASSES: Members = Object.fromEntries(
  words('Error TypeError RangeError SyntaxError').map((name) => [
    name,
    new BaseClass((instance, call) => initializeError(instance, name, toText(call.args[0] ?? '', call.node), call)),
  ]),
)
