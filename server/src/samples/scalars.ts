import RandExp from 'randexp'
import { limitOf, meets, rounded, stepOf, valuesOf } from '../contract/constraints'
import type { Shape } from '../contract/shape'

/** Numbers and strings to try for a shape, the most natural first. `near` are bounds to cross. */

const FORMATTED: Record<string, string> = {
  'date-time': '2024-01-31T12:00:00Z',
  'iso-date-time': '2024-01-31T12:00:00Z',
  date: '2024-01-31',
  time: '12:00:00Z',
  'iso-time': '12:00:00Z',
  duration: 'P1D',
  email: 'user@example.com',
  hostname: 'example.com',
  ipv4: '192.0.2.1',
  ipv6: '2001:db8::1',
  uri: 'https://example.com',
  url: 'https://example.com',
  'uri-reference': '/text',
  'uri-template': '/text/{id}',
  'json-pointer': '/text',
  'json-pointer-uri-fragment': '#/text',
  'relative-json-pointer': '0/text',
  regex: 'text',
  byte: 'dGV4dA==',
  uuid: '00000000-0000-4000-8000-000000000000',
  binary: '(a file)',
  numeric: '1',
  integer: '1',
  boolean: 'true',
}
/** Among them, one fails most patterns and formats. */
const ODD_TEXTS = ['text', 'Some text!', '1', '(', '', '-', ' ', 'é\n']
const MAX_LENGTH = 100_000
const MAX_VARIATIONS = 300
const PATTERN_TRIES = 12

export function* numbersFor(shape: Shape, near: number[]): Iterable<number> {
  const [least, most] = [limitOf(shape, -1).value, limitOf(shape, 1).value]
  const unit = stepOf(shape)
  const step = unit ?? 1
  const onStep = (value: number): number => (unit ? Math.round(value / unit) * unit : value)
  const around = [...near, least, most].filter(Number.isFinite).map(onStep)
  const start = onStep(Math.min(Math.max(step, least), most))
  const natural = [start, start + step, ...around.flatMap((bound) => [bound, bound + step, bound - step, bound * 2])]
  const between = around.flatMap((a) => around.map((b) => onStep((a + b) / 2)))
  const fractions = unit ? [] : [start + 0.5, start - 0.5, start + 0.001, start - 0.001]
  yield* [...natural, ...fractions, ...between].map(rounded)
  for (let count = 1; count < MAX_VARIATIONS; count++) yield* [start + count * step, start - count * step].map(rounded)
}

export function* stringsFor(shape: Shape, near: number[]): Iterable<string> {
  const [least, most] = [limitOf(shape, -1).value, limitOf(shape, 1).value]
  const crossing = near.flatMap((bound) => [bound + 1, bound - 1]).filter((size) => size >= least && size <= most)
  const [formats, patterns] = [valuesOf(shape, 'format') as string[], valuesOf(shape, 'pattern') as string[]]
  const formatted = formats.flatMap((name) => (Object.hasOwn(FORMATTED, name) ? (FORMATTED[name] as string) : []))
  // Nothing can be made up for a format that only the application knows.
  if (formatted.length < formats.length) return
  const bases = [...formatted, ...patterns.flatMap(textsMatching), ...(formats.length > 0 ? [] : ODD_TEXTS)]
  const fitting = (text: string): number => Math.min(Math.max(text.length, least), most)
  for (const base of bases) for (const length of [fitting(base), ...crossing]) yield* resized(base, length, shape)
  const [first = 'text'] = bases
  const [base = first] = resized(first, fitting(first), shape)
  for (let count = 2; count < MAX_VARIATIONS; count++) {
    const suffix = String(count)
    yield base.length + suffix.length <= most && !/\d$/.test(base)
      ? base + suffix
      : base.slice(0, -suffix.length) + suffix
  }
}

/** The text at that length, stretched or cut where its patterns and formats allow. */
function* resized(text: string, length: number, { constraints = [] }: Shape): Iterable<string> {
  const growth = length - text.length
  if (growth === 0) return yield text
  if (length > MAX_LENGTH) return
  const places = Array.from({ length: Math.min(text.length, 40) }, (_, index) => index)
  const candidates =
    growth > 0
      ? [
          () => text.padEnd(length, 'x'),
          ...places.map((at) => () => text.slice(0, at) + text.charAt(at).repeat(growth) + text.slice(at)),
        ]
      : [() => text.slice(0, length), ...places.map((at) => () => text.slice(0, at) + text.slice(at - growth))]
  for (const make of candidates) {
    const candidate = make()
    if (candidate.length === length && constraints.every((constraint) => meets(candidate, constraint) !== false))
      return yield candidate
  }
}

/** The same for each call. */
function textsMatching(pattern: string): string[] {
  // The generator does not know Unicode's classes, and would try to spell out any count.
  if (/\{\d*,?\d{5,}/.test(pattern)) return []
  const plain = pattern.replace(/\\p\{(\w+)\}/g, (_whole, name: string) =>
    name.startsWith('N') ? '\\d' : name === 'Lu' ? 'A' : 'a',
  )
  try {
    const generator = new RandExp(plain)
    let state = 1
    return Array.from({ length: PATTERN_TRIES }, (_, attempt) => {
      generator.max = attempt < PATTERN_TRIES - 2 ? 3 : 0
      generator.randInt = (from, to) => from + ((state = (state * 48271) % 2147483647) % (to - from + 1))
      return generator.gen()
    })
  } catch {
    return []
  }
}
