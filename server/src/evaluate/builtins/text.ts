import { words } from '../../../../shared/text'
import { callBack } from '../calls'
import { LIMITS } from '../limits'
import { toText, withinLimits } from '../operators'
import { type Call, firstUnknown, isCallable, isPrimitive, Native, Unknown, type Value } from '../values'
import { attempt } from './pure'

const STRING_NAMES = `at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf localeCompare match
  normalize padEnd padStart repeat replace replaceAll search slice split startsWith substr substring toLowerCase
  toLocaleLowerCase toUpperCase toLocaleUpperCase toString trim trimEnd trimStart valueOf`
const TAKES_PATTERN = new Set(['match', 'search', 'test', 'exec'])

type HostMethods = Record<string, (...args: Value[]) => Value>

/** A fresh copy, because matching moves a shared expression's `lastIndex`. */
const detached = (value: Value): Value => (value instanceof RegExp ? new RegExp(value) : value)

function callOnPrimitive(name: string, call: Call): Value {
  const { thisValue, args, node } = call
  const unknown = firstUnknown(args)
  if (unknown) return unknown.at(node)
  const operands = [thisValue, ...args].map(detached)
  const [receiver, pattern, replacement] = operands
  if (name.startsWith('replace') && typeof receiver === 'string' && isCallable(replacement)) {
    return replaceWithCallback(name, receiver, pattern, call)
  }
  if (!operands.every((operand) => isPrimitive(operand) || operand instanceof RegExp))
    return Unknown.about(node, 'is not evaluated')
  if (expectedLength(name, operands) > 50 * LIMITS.stringLength) return Unknown.about(node, 'builds too long a string')

  const maySpin =
    TAKES_PATTERN.has(name) || operands.some((operand) => operand instanceof RegExp && mayBacktrack(operand))
  const result = attempt(call, () => (receiver as HostMethods)[name]?.(...operands.slice(1)), { maySpin })
  // A match's `groups` has no prototype, and so would not count as data.
  const match = result as { groups?: object } | null
  if (match?.groups) match.groups = call.run.adopt({ ...match.groups }, node)
  return result
}

/** A pattern with at most one repetition and no group matches in polynomial time, so it needs no watchdog. */
function mayBacktrack({ source }: RegExp): boolean {
  return source.includes('(') || (source.match(/[*+?{]/g)?.length ?? 0) > 1
}

function expectedLength(name: string, [receiver, first, second]: Value[]): number {
  const { length } = String(receiver)
  if (name === 'repeat') return length * Number(first)
  if (name.startsWith('pad')) return Number(first)
  return name.startsWith('replace') && typeof second === 'string'
    ? length * (/\$[`']/.test(second) ? length : second.length)
    : 0
}

/** Finds the matches first, so that user code does not run under the watchdog. */
function replaceWithCallback(name: string, text: string, pattern: Value, call: Call): Value {
  if (typeof pattern !== 'string' && !(pattern instanceof RegExp)) return Unknown.about(call.node, 'is not evaluated')
  const matches: Value[][] = []
  const collect = (...match: Value[]): string => String(matches.push(match))
  const failure = attempt(call, () => void (text as unknown as HostMethods)[name]?.(pattern, collect), {
    maySpin: true,
  })
  if (failure) return failure

  let result = ''
  let copied = 0
  for (const match of matches) {
    const offset = match.find((part) => typeof part === 'number') as number
    const replacement = toText(callBack(call.args[1], match.filter(isPrimitive), call), call.node)
    if (replacement instanceof Unknown) return replacement
    result = withinLimits(result + text.slice(copied, offset) + replacement)
    copied = offset + (match[0] as string).length
  }
  return result + text.slice(copied)
}

function methodsNamed(names: string): Map<string, Native> {
  return new Map(words(names).map((name) => [name, new Native((call) => callOnPrimitive(name, call))]))
}

export const STRING_METHODS = methodsNamed(STRING_NAMES)
export const NUMBER_METHODS = methodsNamed('toString toFixed toPrecision valueOf')
export const REGEXP_METHODS = methodsNamed('test exec toString')
