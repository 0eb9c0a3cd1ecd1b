import { getOrCreate } from '../../../shared/collections'

/** Remembers a pure function's result for as long as its immutable argument lives. */
export function cachedByIdentity<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>()
  return (key) => getOrCreate(results, key, () => compute(key))
}

let lastIdentity = 0

/** A number that stands for the object in a key. */
export const identityOf = cachedByIdentity((_object: object): number => ++lastIdentity)

export function lazy<T>(compute: () => T): () => T {
  let result: { value: T } | undefined
  return () => (result ??= { value: compute() }).value
}
