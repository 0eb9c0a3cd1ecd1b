import { words } from '../../../../shared/text'
import { callBack } from '../language/calls'
import { toText, withinLimits } from '../language/operators'
import { positionOf } from '../language/regexp-state'
import { LIMITS } from '../limits'
import { escape } from '../uncertainty/escape'
import { type Call, firstUnknown, isArray, isCallable, isPrimitive, Native, Unknown, type Value } from '../values'
import { attempt } from './pure'

const STRING_NAMES = `at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf localeCompare match matchAll
  normalize padEnd padStart repeat replace replaceAll search slice split startsWith substr substring toLowerCase
  toLocaleLowerCase toUpperCase toLocaleUpperCase toString trim trimEnd trimStart valueOf`
const TAKES_PATTERN = new Set(['match', 'matchAll', 'search', 'test', 'exec'])

const MAX_UNTIMED_STEPS = 100_000_000

type HostMethods = Record<string, (...args: Value[]) => Value>

/** A fresh copy, because matching moves a shared expression's `lastIndex`. */
function detached(value: Value, { run }: Call): Value {
  if (!(value instanceof RegExp)) return value
  const position = run.view(positionOf(value))?.value ?? 0
  return position instanceof Unknown ? position : Object.assign(new RegExp(value), { lastIndex: Number(position) })
}

/** Keeps the place at which a match has left the expression. */
function moveOn(pattern: Value, position: Value, { run }: Call): void {
  const variable = pattern instanceof RegExp ? positionOf(pattern) : undefined
  if (variable && run.view(variable).value !== position) run.writable(variable).value = position
}

function callOnPrimitive(name: string, call: Call): Value {
  const { thisValue, args, node } = call
  const operands = [thisValue, ...args].map((operand) => detached(operand, call))
  const unknown = firstUnknown(operands)
  if (unknown) moveOn(thisValue, unknown, call)
  if (unknown) return escapeCallback(unknown.at(node), call)
  const [receiver, pattern, replacement] = operands
  if (name.startsWith('replace') && typeof receiver === 'string' && isCallable(replacement)) {
    return replaceWithCallback(name, receiver, pattern, call)
  }
  if (!operands.every((operand) => isPrimitive(operand) || operand instanceof RegExp))
    return Unknown.about(node, 'is not evaluated')
  if (expectedLength(name, operands) > 50 * LIMITS.stringLength) return Unknown.about(node, 'builds too long a string')

  const [expression, text] = receiver instanceof RegExp ? [receiver, pattern] : [pattern, receiver]
  const maySpin = (TAKES_PATTERN.has(name) || expression instanceof RegExp) && mayBacktrack(expression, String(text))
  const apply = (): Value => (receiver as HostMethods)[name]?.(...operands.slice(1))
  const result = attempt(call, name === 'matchAll' ? () => [...(apply() as Iterable<Value>)] : apply, { maySpin })
  for (const [index, operand] of operands.entries())
    if (operand instanceof RegExp) moveOn(index === 0 ? thisValue : args[index - 1], operand.lastIndex, call)
  // A match's `groups` has no prototype, and so would not count as data.
  for (const match of (name === 'matchAll' && isArray(result) ? result : [result]) as ({ groups?: object } | null)[])
    if (match?.groups) match.groups = call.run.adopt({ ...match.groups }, node)
  return result
}

function escapeCallback(result: Unknown, call: Call): Unknown {
  return call.args.some(isCallable) ? escape(call, result) : result
}

/** False when matching is sure to be quick. That spares it the time limit, which starts a thread. */
function mayBacktrack(expression: Value, text: string): boolean {
  const source = expression instanceof RegExp ? expression.source : String(expression)
  const countOf = (marks: RegExp): number => source.match(marks)?.length ?? 0
  // Unless a group is repeated, each quantifier tries at most every length, from each place in the text.
  const steps = source.length * (text.length + 1) ** (countOf(/[*+{]/g) + 1) * 2 ** countOf(/[?|]/g)
  return /\)[*+{]/.test(source) || steps > MAX_UNTIMED_STEPS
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

  const asData = (part: Value): Value => (isPrimitive(part) ? part : call.run.adopt({ ...(part as object) }, call.node))
  let result = ''
  let copied = 0
  for (const match of matches) {
    const offset = match.find((part) => typeof part === 'number') as number
    const replacement = toText(callBack(call.args[1], match.map(asData), call), call.node)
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
