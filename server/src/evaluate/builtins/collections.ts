import { callBack } from '../calls'
import { getMember, itemsOf } from '../members'
import { type Call, gapOf, markGap, Native, Unknown, type Value } from '../values'

type Collection = Map<Value, Value> | Set<Value>
type CollectionMethod = (collection: Collection, call: Call) => Value

function store(collection: Collection, key: Value, value: Value): void {
  if (key instanceof Unknown) markGap(collection, key)
  else if (collection instanceof Set) collection.add(key)
  else collection.set(key, value)
}

const add: CollectionMethod = (_collection, { thisValue, args: [key, value], run }) => {
  store(run.writable(thisValue as Collection), key, value)
  return thisValue
}

function lookUp(read: (collection: Collection, key: Value) => Value): CollectionMethod {
  return (collection, { args: [key], node }) =>
    (key instanceof Unknown ? key : gapOf(collection))?.at(node) ?? read(collection, key)
}

function listing(name: 'keys' | 'values' | 'entries'): CollectionMethod {
  return (collection, { run, node }) => {
    const gap = gapOf(collection)
    run.step(collection.size)
    return run.adopt(markGap([...collection[name](), ...(gap ? [gap] : [])], gap), node)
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
  clear: (_collection, { thisValue, run }) => run.writable(thisValue as Collection).clear(),
  delete: (_collection, { thisValue, args: [key], run }) => {
    const target = run.writable(thisValue as Collection)
    return key instanceof Unknown ? gapOf(markGap(target, key)) : target.delete(key)
  },
  forEach: (collection, call) => {
    for (const [key, value] of [...collection.entries()]) callBack(call.args[0], [value, key, call.thisValue], call)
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
