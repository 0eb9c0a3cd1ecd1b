import { callBack } from '../calls'
import { itemsOf } from '../members'
import { joinText, toText, withinLimits } from '../operators'
import { type Call, firstUnknown, gapOf, isArray, markGap, Native, possibilities, Unknown, type Value } from '../values'

type ArrayMethod = (items: Value[], call: Call) => Value

/** Calls the callback on each item. An item that stands for an unknown number of them only may be visited. */
function visit(items: Value[], call: Call): Value[] {
  const gap = gapOf(items)
  return [...items].map((item, index) => {
    const apply = (value: Value): Value => callBack(call.args[0], [value, gap ?? index, items], call)
    if (!gap || !(item instanceof Unknown)) return apply(item)
    const results = possibilities(item).map((candidate) => call.run.maybe(item, () => apply(candidate)))
    return new Unknown(item.reason, item.node, item.cause, item.candidates.length > 0 ? results : [])
  })
}

function flatten(items: Value[], depth: number, call: Call): Value[] {
  const flat: Value[] = markGap([], gapOf(items))
  for (const item of items.map((member) => call.run.view(member))) {
    const parts = isArray(item) && depth > 0 ? flatten(item, depth - 1, call) : [item]
    call.run.step(parts.length)
    for (const part of parts) flat.push(part)
    // An unknown item may be a list of any length.
    markGap(withinLimits(flat), gapOf(parts) ?? (item instanceof Unknown && depth > 0 ? item : undefined))
  }
  return flat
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
      if (outcome instanceof Unknown) return outcome.at(call.node)
      if (Boolean(outcome) === wanted) return answer(index, items)
    }
    return gapOf(items)?.at(call.node) ?? answer(-1, items)
  }
}

function sorted(items: Value[], call: Call): Value[] | Unknown {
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
  return unknown?.at(call.node) ?? result
}

function reducing(fromEnd: boolean): ArrayMethod {
  return (items, call) => {
    const entries = fromEnd ? [...items.entries()].reverse() : [...items.entries()]
    const initial = call.args.length > 1 ? call.args[1] : entries.shift()?.[1]
    const result = entries.reduce(
      (total, [index, item]) => callBack(call.args[0], [total, item, index, items], call),
      initial,
    )
    return gapOf(items)?.at(call.node) ?? result
  }
}

/** A method whose result depends on positions, which a gap or an unknown index hides. */
function positional(compute: (items: Value[], ...args: never[]) => Value, numericArguments = 2): ArrayMethod {
  return (items, { args, node }) => {
    const indexes = args.slice(0, numericArguments)
    const unknown = gapOf(items) ?? firstUnknown(indexes)
    if (unknown) return unknown.at(node)
    return indexes.every((index) => typeof index === 'number' || index === undefined)
      ? compute(items, ...(args as never[]))
      : Unknown.about(node, 'is not evaluated')
  }
}

function locating(compute: (items: Value[], wanted: Value) => Value, absent: Value): ArrayMethod {
  return (items, { args: [wanted], node }) => {
    const result = compute(items, wanted)
    return (
      (result === absent || wanted instanceof Unknown ? firstUnknown([wanted, ...items])?.at(node) : undefined) ??
      result
    )
  }
}

/** Changes the array. If that cannot be done exactly, the array gets a gap. */
function mutating(method: ArrayMethod): ArrayMethod {
  return (_items, call) => {
    const target = call.run.writable(call.thisValue as Value[])
    const result = method(target, call)
    markGap(withinLimits(target), gapOf(call.args))
    if (result instanceof Unknown && !target.includes(result) && result.node === call.node) markGap(target, result)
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
      return [new Unknown('the filter is decided at run time', call.node, test, possibilities(item).filter(Boolean))]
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
  includes: locating((items, wanted) => items.includes(wanted), false),
  indexOf: locating((items, wanted) => items.indexOf(wanted), -1),
  lastIndexOf: locating((items, wanted) => items.lastIndexOf(wanted), -1),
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
  fill: mutating(positional((items, value: Value) => items.fill(value), 0)),
  reverse: mutating((items) => items.reverse()),
  sort: mutating((items, call) => {
    const result = sorted(items, call)
    return result instanceof Unknown ? result : Object.assign(items, result)
  }),
}

const CONSTANT_TIME = new Set(['push', 'pop', 'at'])

export const ARRAY_METHODS = new Map(
  Object.entries(METHODS).map(([name, method]) => [
    name,
    new Native((call) => {
      const items = itemsOf(call.thisValue, call)
      if (!CONSTANT_TIME.has(name)) call.run.step(items.length >> 2)
      const isOnArray = isArray(call.thisValue) || name === 'forEach' || name === 'map'
      return isOnArray ? call.run.adopt(method(items, call), call.node) : Unknown.about(call.node, 'is not evaluated')
    }),
  ]),
)
