import { getOrCreate } from './cached'
import { Memo } from './memo'

const identities = new WeakMap<object, number>()
let lastIdentity = 0

/** A number that stands for the object in a key. */
export function identityOf(object: object | undefined): number {
  return object ? getOrCreate(identities, object, () => ++lastIdentity) : 0
}

class Kept {
  readonly memo = new Memo(() => this.compute())

  constructor(public compute: () => unknown) {}
}

/** Memos that live for as long as each pass asks for their key again. */
export class Generations<K> {
  private previous = new Map<K, Kept>()
  private current = new Map<K, Kept>()

  /** The key must determine the result, apart from what `compute` reads through other memos. */
  remember<T>(key: K, compute: () => T): T {
    const kept = getOrCreate(this.current, key, () => this.previous.get(key) ?? new Kept(compute))
    // An older closure would keep all of its pass alive.
    kept.compute = compute
    return kept.memo.get() as T
  }

  /** Ends a pass, and releases what it did not ask for. */
  advance(): void {
    for (const [key, { memo }] of this.previous) if (!this.current.has(key)) memo.expire()
    this.previous = this.current
    this.current = new Map()
  }
}
