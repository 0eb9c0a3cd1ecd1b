import { ts } from 'ts-morph'
import { LimitExceeded, LIMITS } from '../limits'
import {
  ClassValue,
  firstUnknown,
  gapOf,
  HostObject,
  isArray,
  isCallable,
  isPlainObject,
  isPrimitive,
  Opaque,
  Unknown,
  type Value,
} from '../values'
import { provenanceOf } from '../values/provenance'

const { SyntaxKind } = ts

// The casts are for the compiler only: operands are primitives, and JavaScript's own conversions apply.
type Arithmetic = (left: number, right: number) => Value
const ARITHMETIC: Partial<Record<ts.SyntaxKind, Arithmetic>> = {
  [SyntaxKind.PlusToken]: (a, b) => a + b,
  [SyntaxKind.MinusToken]: (a, b) => a - b,
  [SyntaxKind.AsteriskToken]: (a, b) => a * b,
  [SyntaxKind.SlashToken]: (a, b) => a / b,
  [SyntaxKind.PercentToken]: (a, b) => a % b,
  [SyntaxKind.AsteriskAsteriskToken]: (a, b) => a ** b,
  [SyntaxKind.AmpersandToken]: (a, b) => a & b,
  [SyntaxKind.BarToken]: (a, b) => a | b,
  [SyntaxKind.CaretToken]: (a, b) => a ^ b,
  [SyntaxKind.LessThanLessThanToken]: (a, b) => a << b,
  [SyntaxKind.GreaterThanGreaterThanToken]: (a, b) => a >> b,
  [SyntaxKind.GreaterThanGreaterThanGreaterThanToken]: (a, b) => a >>> b,
  [SyntaxKind.LessThanToken]: (a, b) => a < b,
  [SyntaxKind.LessThanEqualsToken]: (a, b) => a <= b,
  [SyntaxKind.GreaterThanToken]: (a, b) => a > b,
  [SyntaxKind.GreaterThanEqualsToken]: (a, b) => a >= b,
}
const MAX_BIGINT = 2n ** 4096n

export function applyBinary(operator: ts.SyntaxKind, left: Value, right: Value, node: ts.Node): Value {
  const unknown = firstUnknown([left, right])
  if (unknown) return unknown.at(node)
  switch (operator) {
    case SyntaxKind.EqualsEqualsEqualsToken:
      return isIdentical(left, right)
    case SyntaxKind.ExclamationEqualsEqualsToken:
      return !isIdentical(left, right)
    case SyntaxKind.EqualsEqualsToken:
    case SyntaxKind.ExclamationEqualsToken:
      // An object would be turned into a primitive.
      if (isPrimitive(left) !== isPrimitive(right) && !isNullish(left) && !isNullish(right))
        return Unknown.about(node, 'is not evaluated')
      return looselyEqual(left, right) === (operator === SyntaxKind.EqualsEqualsToken)
    case SyntaxKind.InstanceOfKeyword:
      return isInstance(left, right, node)
  }
  const apply = ARITHMETIC[operator]
  const [a, b] = [left, right].map((operand) => (isPrimitive(operand) ? operand : toText(operand, node)))
  const isExplosive = operator === SyntaxKind.AsteriskAsteriskToken || operator === SyntaxKind.LessThanLessThanToken
  const isHuge = [a, b].some((n) => typeof n === 'bigint' && (n > MAX_BIGINT || -n > MAX_BIGINT))
  if (!apply || firstUnknown([a, b]) || isHuge || (isExplosive && typeof b === 'bigint' && b > 4096n)) {
    return Unknown.about(node, 'is not evaluated')
  }
  try {
    return withinLimits(apply(a as number, b as number))
  } catch (error) {
    if (error instanceof LimitExceeded) throw error
    return Unknown.about(node, 'throws')
  }
}

export function withinLimits<T>(value: T): T {
  if (typeof value === 'string' && value.length > LIMITS.stringLength) {
    throw new LimitExceeded(`builds a string of more than ${LIMITS.stringLength} characters`)
  }
  if (isArray(value) && value.length > LIMITS.arrayLength) {
    throw new LimitExceeded(`builds an array of more than ${LIMITS.arrayLength} items`)
  }
  return value
}

function looselyEqual(left: Value, right: Value): boolean {
  return isPrimitive(left) && isPrimitive(right) ? left == right : isIdentical(left, right)
}

function isIdentical(left: Value, right: Value): boolean {
  return (provenanceOf(left)?.original ?? left) === (provenanceOf(right)?.original ?? right)
}

export function hasKey(object: Value, key: Value, node: ts.Node): boolean | Unknown {
  if ((!isPlainObject(object) && !isArray(object)) || !isPrimitive(key)) return Unknown.about(node, 'is not evaluated')
  if (isArray(object) && gapOf(object)) return (gapOf(object) as Unknown).at(node)
  if (!Object.hasOwn(object, key as PropertyKey)) return gapOf(object)?.at(node) ?? false
  const value = (object as Record<PropertyKey, Value>)[key as PropertyKey]
  return value instanceof Unknown && value.candidates.includes(undefined) ? value.at(node) : true
}

/** The built-in classes that `instanceof` can test for. */
export const INSTANCE_TESTS = new Map<Value, (value: Value) => boolean>()

function isInstance(value: Value, type: Value, node: ts.Node): Value {
  if (isPrimitive(value)) return false
  if (type instanceof ClassValue && !(value instanceof HostObject))
    return provenanceOf(value)?.instanceOf?.lineage.includes(type) ?? false
  return INSTANCE_TESTS.get(type)?.(value) ?? Unknown.about(node, 'is not evaluated')
}

export function typeOf(value: Value, node: ts.Node): Value {
  if (value instanceof Unknown) return value.at(node)
  if (isCallable(value) && !(value instanceof HostObject && value.isLive)) return 'function'
  return value instanceof Opaque ? 'object' : typeof value
}

/** `String(value)`, without calling anything of the user's. */
export function toText(value: Value, node: ts.Node, depth = 0): string | Unknown {
  if (value instanceof Unknown) return value.at(node)
  if (isPrimitive(value) || value instanceof RegExp) return String(value)
  if (isPlainObject(value) && typeof value.href === 'string' && 'pathname' in value) return value.href
  if (isArray(value) && depth < 3) return joinText(value, ',', node, depth + 1)
  return Unknown.about(node, 'turns an object into text')
}

export function joinText(items: Value[], separator: string, node: ts.Node, depth = 0): string | Unknown {
  let text = ''
  for (const [index, item] of items.entries()) {
    const part = toText(item ?? '', node, depth)
    if (part instanceof Unknown) return part
    text = withinLimits(index === 0 ? part : text + separator + part)
  }
  return gapOf(items)?.at(node) ?? text
}

export function isNullish(value: Value): value is null | undefined {
  return value === undefined || value === null
}
