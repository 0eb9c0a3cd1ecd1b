import { TimeLimitExceeded, withTimeLimit } from '../../workspace/time-limit'
import { withinLimits } from '../language/operators'
import { LimitExceeded } from '../limits'
import { type Call, gapOf, isArray, isPlainObject, isPrimitive, Native, Opaque, Unknown, type Value } from '../values'
import { isTooLarge, TOO_LARGE } from '../values/size'

/** The first part of a value that is not known data. */
export function findUnknown(value: Value, { node }: Pick<Call, 'node'>): Unknown | undefined {
  if (isTooLarge(value)) return Unknown.about(node, `uses a value that ${TOO_LARGE}`)
  const pending = [value]
  while (pending.length > 0) {
    const part = pending.pop()
    const unknown = part instanceof Unknown ? part : gapOf(part)
    if (unknown) return unknown.at(node)
    if (part instanceof Opaque) return Unknown.about(node, 'uses a function as data')
    if (isArray(part) || isPlainObject(part)) for (const member of Object.values(part)) pending.push(member)
  }
  return undefined
}

/** Runs a host function, and turns what it throws into an unknown. */
export function attempt(call: Call, compute: () => Value, { maySpin = false } = {}): Value {
  try {
    const result = withinLimits(maySpin ? withTimeLimit(compute) : compute())
    call.run.step(typeof result === 'string' ? result.length >> 6 : isArray(result) ? result.length : 0)
    return call.run.adopt(result, call.node)
  } catch (error) {
    if (error instanceof LimitExceeded) throw error
    if (error instanceof TimeLimitExceeded)
      throw new LimitExceeded(`cannot be evaluated because ${error.message}`, true)
    call.run.possibleThrows++
    return Unknown.about(call.node, `throws: ${(error as Error).message}`)
  }
}

/** A host function that is safe on any data. Its result is unknown if any argument is. */
export function pure(compute: (...args: never[]) => Value, members?: Record<string, Value>): Native {
  return new Native((call) => {
    const args = call.args.map((argument) => call.run.deepView(argument))
    const unknown = args.every(isPrimitive) ? undefined : findUnknown(args, call)
    return unknown ?? attempt(call, () => compute(...(args as never[])))
  }, members)
}

/** The named functions of a host object, each as `pure`. */
export function pureMembers(host: object, names: string[]): Record<string, Native> {
  const functions = host as Record<string, (...args: Value[]) => Value>
  return Object.fromEntries(names.map((name) => [name, pure((...args: Value[]) => functions[name]?.(...args))]))
}
