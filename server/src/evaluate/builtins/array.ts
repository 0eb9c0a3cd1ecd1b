import { callBack, invoke } from '../language/calls'
import { itemsOf } from '../language/members'
import { joinText, toText, withinLimits } from '../language/operators'
import { forgetCallOf } from '../uncertainty/forget'
import { oneOf } from '../uncertainty/join'
import { blur } from '../uncertainty/snapshot'
import {
  type Call,
  Closure,
  firstUnknown,
  gapOf,
  isArray,
  markGap,
  Native,
  possibilities,
  Unknown,
  type Value,
} from '../values'

type ArrayMethod = (items: Value[], call: Call) => Value

/** Calls the callback on each item. An unknown item may stand for no items at all, so its call counts as undecided. */
function visit(items: Value[], call: Call): Value[] {
  const { args, run, thisValue, node } = call
  const [callback, receiver] = args
  return [...items].map((first, index) => {
    // The callback may have changed the list.
    const current = isArray(thisValue) ? run.view(thisValue) : items
    const [gap, item] = [gapOf(current), index < current.length ? current[index] : first]
    if (index >= current.length && !gap) return Unknown.about(node, 'has shortened its own list')
    const apply = (value: Value): Value =>
      invoke(callback, { ...call, args: [value, gap ?? index, thisValue], thisValue: receiver })
    if (!gap || !(item instanceof Unknown)) return apply(item)
    const candidates = possibilities(item)
    if (callback instanceof Closure && firstUnknown(candidates)) forgetCallOf(callback, receiver, [], item, run)
    const results = candidates.map((candidate) => run.maybe(item, () => apply(candidate)))
    return new Unknown(item.reason, item.node, item.cause, item.candidates.length > 0 ? results : [])
  })
}

/** After a method has stopped short at an unknown, its callback may yet be called for the other items. */
function stoppedAt(unknown: Unknown | undefined, { args, run, node }: Call): Unknown | undefined {
  if (unknown && args[0] instanceof Closure) forgetCallOf(args[0], undefined, args.slice(1), unknown, run)
  return unknown?.at(node)
}

function flattened(item: Unknown, { run }: Call): Unknown {
  return item.candidates.some(isArray)
    ? oneOf(
        item.candidates.flatMap((candidate) => run.view(candidate)),
        item,
      )
    : item
}

function flatten(items: Value[], depth: number, call: Call): Value[] {
  const flat: Value[] = markGap([], gapOf(items))
  for (const item of items.map((member) => call.run.view(member))) {
    const parts = isArray(item) && depth > 0 ? flatten(item, depth - 1, call) : [item]
    call.run.step(parts.length)
    for (const part of parts) flat.push(part instanceof Unknown && depth > 0 ? flattened(part, call) : part)
    // An unknown item may be a list of any length.
    markGap(withinLimits(flat), gapOf(parts) ?? (item instanceof Unknown && depth > 0 ? item : undefined))
  }
  return flat
}

/** What is picked from a list in an unknown way may be any of its objects. */
function anyOf(items: Value[], why: Unknown): Unknown {
  const objects = items.filter((item) => typeof item === 'object' && item !== null)
  return objects.length > 0 ? oneOf([...objects, why], why) : why
}

/** Finds the first item whose test has the wanted outcome. An undecided test before it makes the answer unknown. */
function search(
  wanted: boolean,
  answer: (index: number, items: Value[]) => Value,
  { fromEnd = false } = {},
): ArrayMethod {
  return (items, call) => {
    const indexes = fromEnd ? [...items.keys()].reverse() : items.keys()
    for (const index of indexes) {
      const outcome = callBack(call.args[0], [items[index], index, items], call)
      const doubt = firstUnknown([outcome]) ?? (items[index] instanceof Unknown ? gapOf(items) : undefined)
      if (doubt) return anyOf(items, stoppedAt(doubt, call) as Unknown)
      if (Boolean(outcome) === wanted) return answer(index, items)
    }
    return stoppedAt(gapOf(items), call) ?? answer(-1, items)
  }
}

function blurred(items: Value[], why: Unknown): Value[] {
  const copy = [...items]
  blur(copy, why)
  return copy
}

function sorted(items: Value[], call: Call): Value[] {
  const [comparator] = call.args
  let unknown = gapOf(items)
  const compare = (a: Value, b: Value): number => {
    call.run.step()
    const operands = comparator ? [callBack(comparator, [a, b], call), 0] : [toText(a, call.node), toText(b, call.node)]
    unknown ??= firstUnknown(operands)
    const [left, right] = operands as [number, number]
    return unknown || typeof left === 'object' ? 0 : left < right ? -1 : left > right ? 1 : 0
  }
  const result = items.toSorted(compare)
  return unknown ? blurred(items, unknown.at(call.node)) : result
}

function reducing(fromEnd: boolean): ArrayMethod {
  return (items, call) => {
    const entries = fromEnd ? [...items.entries()].reverse() : [...items.entries()]
    const initial = call.args.length > 1 ? call.args[1] : entries.shift()?.[1]
    const result = entries.reduce(
      (total, [index, item]) => callBack(call.args[0], [total, item, index, items], call),
      initial,
    )
    return stoppedAt(gapOf(items), call) ?? result
  }
}

/** A method whose result depends on positions, which a gap or an unknown index hides. */
function positional(compute: (items: Value[], ...args: never[]) => Value, numericArguments = 2): ArrayMethod {
  return (items, { args, node }) => {
    const indexes = args.slice(0, numericArguments)
    const unknown = gapOf(items) ?? firstUnknown(indexes)
    if (unknown) return anyOf(items, unknown.at(node))
    return indexes.every((index) => typeof index === 'number' || index === undefined)
      ? compute(items, ...(args as never[]))
      : Unknown.about(node, 'is not evaluated')
  }
}

function locating(compute: (items: Value[], wanted: Value) => Value): ArrayMethod {
  return (items, { args: [wanted, from], node }) => {
    if (from !== undefined) return Unknown.about(node, 'is not evaluated')
    const result = compute(items, wanted)
    const isCertain = result === true && !(wanted instanceof Unknown)
    return (isCertain ? undefined : (firstUnknown([wanted, ...items]) ?? gapOf(items))?.at(node)) ?? result
  }
}

/** Changes the array. If that cannot be done exactly, the array gets a gap. */
function mutating(method: ArrayMethod): ArrayMethod {
  return (_items, call) => {
    const target = call.run.writable(call.thisValue as Value[])
    const result = method(target, call)
    markGap(withinLimits(target), gapOf(call.args))
    if (result instanceof Unknown && [result.node, result.cause?.node].includes(call.node)) blur(target, result)
    if (typeof result === 'number' && gapOf(target)) return gapOf(target)?.at(call.node)
    return result === target ? call.thisValue : result
  }
}

const METHODS: Record<string, ArrayMethod> = {
  map: (items, call) => markGap(visit(items, call), gapOf(items)),
  flatMap: (items, call) => flatten(markGap(visit(items, call), gapOf(items)), 1, call),
  forEach: (items, call) => void visit(items, call),
  filter: (items, call) => {
    const tests = visit(items, call)
    const kept = items.flatMap((item, index) => {
      const test = tests[index]
      if (!(test instanceof Unknown)) return test ? [item] : []
      return [
        new Unknown(
          'the filter is decided at run time',
          call.node,
          test,
          item instanceof Unknown ? possibilities(item).filter(Boolean) : [item],
        ),
      ]
    })
    return markGap(kept, gapOf(items) ?? firstUnknown(tests))
  },
  find: search(true, (index, items) => items[index]),
  findIndex: search(true, (index) => index),
  findLast: search(true, (index, items) => items[index], { fromEnd: true }),
  findLastIndex: search(true, (index) => index, { fromEnd: true }),
  some: search(true, (index) => index >= 0),
  every: search(false, (index) => index < 0),
  reduce: reducing(false),
  reduceRight: reducing(true),
  includes: locating((items, wanted) => items.includes(wanted)),
  indexOf: locating((items, wanted) => items.indexOf(wanted)),
  lastIndexOf: locating((items, wanted) => items.lastIndexOf(wanted)),
  concat: (items, call) => flatten([items, ...call.args], 1, call),
  flat: (items, call) => flatten(items, typeof call.args[0] === 'number' ? Math.min(call.args[0], 100) : 1, call),
  join: (items, { args: [separator = ','], node }) => {
    const text = toText(separator, node)
    return text instanceof Unknown ? text : joinText(items, text, node)
  },
  toString: (items: Value[], { node }: Call) => joinText(items, ',', node),
  slice: positional((items, start: number, end: number) => items.slice(start, end)),
  at: positional((items, index: number) => items.at(index)),
  keys: positional((items) => [...items.keys()]),
  entries: positional((items) => [...items.entries()]),
  values: (items) => items,
  toReversed: (items) => markGap(items.toReversed(), gapOf(items)),
  toSpliced: positional((items, ...args: [number, number]) => items.toSpliced(...args)),
  toSorted: sorted,
  push: mutating((items, { args }) => args.reduce((_length, item) => items.push(item), items.length)),
  unshift: mutating((items, { args }) => args.reduceRight((_length, item) => items.unshift(item), items.length)),
  pop: mutating(positional((items) => items.pop())),
  shift: mutating(positional((items) => items.shift())),
  splice: mutating(positional((items, ...args: [number, number]) => items.splice(...args))),
  fill: mutating((items, call) =>
    positional((_items, start: number, end: number) => items.fill(call.args[0], start, end))(items, {
      ...call,
      args: call.args.slice(1),
    }),
  ),
  with: positional((items, index: number, value: Value) => items.with(index, value), 1),
  reverse: mutating((items) => items.reverse()),
  sort: mutating((items, call) => {
    const result = sorted(items, call)
    items.length = 0
    return Object.assign(items, result)
  }),
}

const CHANGING = /^(push|unshift|pop|shift|splice|fill|reverse|sort)$/
const CONSTANT_TIME = new Set(['push', 'pop', 'at'])

export const ARRAY_METHODS = new Map(
  Object.entries(METHODS).map(([name, method]) => [
    name,
    new Native((call) => {
      const items = itemsOf(call.thisValue, call)
      if (!CONSTANT_TIME.has(name)) call.run.step(items.length >> 2)
      const isOnArray = isArray(call.thisValue) || !CHANGING.test(name)
      return isOnArray ? call.run.adopt(method(items, call), call.node) : Unknown.about(call.node, 'is not evaluated')
    }),
  ]),
)
