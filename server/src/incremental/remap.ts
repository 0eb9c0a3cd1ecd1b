/**
 * Maps a long list that differs from the last one in a single stretch. Only that stretch is computed, and the other
 * items are not even looked into, which is what costs time in a large heap.
 */
export function remapping<T, R>(compute: (item: T) => R): (items: readonly T[]) => readonly R[] {
  let [before, results]: [readonly T[], readonly R[]] = [[], []]
  return (items) => {
    const shorter = Math.min(before.length, items.length)
    let [head, tail] = [0, 0]
    while (head < shorter && before[head] === items[head]) head++
    while (head + tail < shorter && before[before.length - 1 - tail] === items[items.length - 1 - tail]) tail++
    const changed = items.slice(head, items.length - tail).map((item) => compute(item))
    results = results.slice(0, head).concat(changed, results.slice(results.length - tail))
    before = items
    return results
  }
}
