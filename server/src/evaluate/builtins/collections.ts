import { callBack } from '../language/calls'
import { getMember, itemsOf } from '../language/members'
import { forgetCallOf } from '../uncertainty/forget'
import { blur, restore, widen } from '../uncertainty/snapshot'
import { type Call, Closure, gapOf, isArray, markGap, Native, Unknown, type Value } from '../values'
import { ARRAY_METHODS } from './array'

type Collection = Map<Value, Value> | Set<Value>
type CollectionMethod = (collection: Collection, call: Call) => Value

function store(collection: Collection, key: Value, value: Value): void {
  if (key instanceof Unknown) (collection instanceof Set ? widen : blur)(collection, key)
  else if (collection instanceof Set) collection.add(key)
  else collection.set(key, value)
}

const add: CollectionMethod = (_collection, { thisValue, args: [key, value], run }) => {
  store(run.writable(thisValue as Collection), key, value)
  return thisValue
}

function lookUp(read: (collection: Collection, key: Value) => Value): CollectionMethod {
  return (collection, { args: [key], node }) =>
    (key instanceof Unknown ? key : collection.has(key) ? undefined : gapOf(collection))?.at(node) ??
    read(collection, key)
}

/** The unknown part of a collection lists the entries that may be there. This gives their keys, values or pairs. */
function partsOfGap(gap: Unknown, collection: Collection, name: 'keys' | 'values' | 'entries'): Unknown {
  const partOf = (entry: Value): Value => {
    if (collection instanceof Set) return name === 'entries' ? [entry, entry] : entry
    return name === 'entries' || !isArray(entry) ? entry : entry[name === 'keys' ? 0 : 1]
  }
  return new Unknown(gap.reason, gap.node, gap.cause, gap.candidates.map(partOf))
}

function listing(name: 'keys' | 'values' | 'entries'): CollectionMethod {
  return (collection, { run, node }) => {
    const gap = gapOf(collection)
    run.step(collection.size)
    return run.adopt(markGap([...collection[name](), ...(gap ? [partsOfGap(gap, collection, name)] : [])], gap), node)
  }
}

const METHODS: Record<string, CollectionMethod> = {
  add,
  set: add,
  has: lookUp((collection, key) => collection.has(key)),
  get: lookUp((collection, key) => (collection instanceof Map ? collection.get(key) : undefined)),
  keys: listing('keys'),
  values: listing('values'),
  entries: listing('entries'),
  clear: (_collection, { thisValue, run }) => restore(run.writable(thisValue as Collection), new Map()),
  delete: (_collection, { thisValue, args: [key], run }) => {
    const target = run.writable(thisValue as Collection)
    if (key instanceof Unknown) blur(target, key)
    return target.delete(key) || (gapOf(target) ?? false)
  },
  forEach: (collection, call) => {
    const visit = new Native(({ args: [entry] }) =>
      callBack(call.args[0], [getMember(entry, '1', call), getMember(entry, '0', call), call.thisValue], call),
    )
    const entries = listing('entries')(collection, call)
    if (gapOf(entries) && call.args[0] instanceof Closure)
      forgetCallOf(call.args[0], undefined, [], gapOf(entries) as Unknown, call.run)
    ARRAY_METHODS.get('forEach')?.invoke({ ...call, thisValue: entries, args: [visit] })
  },
}

export const COLLECTION_METHODS = new Map(
  Object.entries(METHODS).map(([name, method]) => [
    name,
    new Native((call) => {
      const collection = call.run.view(call.thisValue)
      const isCollection = collection instanceof Map || collection instanceof Set
      return isCollection ? method(collection, call) : Unknown.about(call.node, 'is not evaluated')
    }),
  ]),
)

export function collectionConstructor(create: () => Collection): Native {
  return new Native((call) => {
    const collection = call.run.adopt(create(), call.node)
    for (const item of itemsOf(call.args[0] ?? [], call)) {
      call.run.step()
      if (collection instanceof Set) store(collection, item, item)
      else store(collection, getMember(item, '0', call), getMember(item, '1', call))
    }
    return collection
  })
}
