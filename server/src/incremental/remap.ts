/**
 * Maps a long list that differs little from the last one. An item that kept its distance from the start or from the
 * end is not even looked into, which is what costs time in a large heap.
 */
export function remapping<T, R>(compute: (item: T) => R): (items: readonly T[]) => readonly R[] {
  let [before, results]: [readonly T[], readonly R[]] = [[], []]
  return (items) => {
    const shift = before.length - items.length
    const wasAt = (index: number, item: T): boolean => index >= 0 && index < before.length && before[index] === item
    results = items.map((item, index) => {
      if (wasAt(index, item)) return results[index] as R
      return wasAt(index + shift, item) ? (results[index + shift] as R) : compute(item)
    })
    before = items
    return results
  }
}
