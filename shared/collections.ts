interface Store<K, V> {
  has(key: K): boolean
  get(key: K): V | undefined
  set(key: K, value: V): unknown
}

export function getOrCreate<K, V>(store: Store<K, V>, key: K, create: () => V): V {
  const known = store.get(key)
  if (known !== undefined || store.has(key)) return known as V
  const created = create()
  store.set(key, created)
  return created
}

export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>()
  for (const item of items) getOrCreate(groups, keyOf(item), (): V[] => []).push(item)
  return groups
}
