import { distance } from 'fastest-levenshtein'

const MAX_NAME_LENGTH = 200

/** The candidate that `name` is most likely a slip for, if any is close enough. */
export function nearMiss(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined
  const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, '')
  const letters = (text: string): string => [...text].sort().join('')
  let best: string | undefined
  let bestDistance = Math.min(2, Math.floor(name.length / 4)) + 1
  for (const candidate of candidates) {
    if (candidate === name) continue
    const [typed, meant] = [plain(name), plain(candidate)]
    const edits = distance(typed, meant)
    // Two swapped letters are one slip.
    const slips = edits === 2 && letters(typed) === letters(meant) ? 1 : edits
    if (slips < bestDistance) [best, bestDistance] = [candidate, slips]
  }
  return best
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const meant = nearMiss(name, candidates)
  return meant === undefined ? '' : ` Did you mean \`${meant}\`?`
}
