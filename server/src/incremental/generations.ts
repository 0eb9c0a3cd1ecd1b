import { getOrCreate } from './cached'
import { Memo } from './memo'

export type KeyPart = string | number | boolean | object | undefined

const identities = new WeakMap<object, number>()
let lastIdentity = 0

/** A number that stands for the object in a key. */
export function identityOf(object: object | undefined): number {
  return object ? getOrCreate(identities, object, () => ++lastIdentity) : 0
}

const isObject = (part: KeyPart): part is object => typeof part === 'object' || typeof part === 'function'
const textOf = (key: KeyPart[]): string =>
  key.map((part) => (isObject(part) ? `#${identityOf(part)}` : part)).join('\0')
const forgotten = (): undefined => undefined

class Kept extends Memo<unknown> {
  /** The last pass that asked for it. */
  pass = 0

  constructor(readonly key: KeyPart[]) {
    super(forgotten)
  }

  has(key: KeyPart[]): boolean {
    if (key.length !== this.key.length) return false
    for (let index = 0; index < key.length; index++) if (key[index] !== this.key[index]) return false
    return true
  }

  /** One that was asked for inside another lives as long as that one, which does not ask again while it is fresh. */
  get isPartOfAnother(): boolean {
    for (const reader of this.readers ?? []) if (reader instanceof Kept) return true
    return false
  }

  /** The function is not kept, as it would keep all of its pass alive. */
  getWith(compute: () => unknown): unknown {
    this.compute = compute
    const value = this.get()
    this.compute = forgotten
    return value
  }
}

/** Memos that live for as long as each pass asks for their key again. */
export class Generations {
  /** By the first part of the key. Only keys that share it need the slower look-up by their text. */
  private readonly slots = new Map<KeyPart, Kept | Map<string, Kept>>()
  private pass = 0

  /**
   * The key must determine the result, apart from what `compute` reads through other memos.
   * Its first part should be the one that tells most keys apart.
   */
  remember<T>(key: KeyPart[], compute: () => T): T {
    const kept = this.keptFor(key)
    kept.pass = this.pass
    return kept.getWith(compute) as T
  }

  /** Ends a pass, and releases what it did not ask for. */
  advance(): void {
    const sweep = <K>(kept: Kept, key: K, holder: Map<K, unknown>): void => {
      if (kept.pass === this.pass || kept.isPartOfAnother) return
      kept.release()
      holder.delete(key)
    }
    this.slots.forEach((slot, first) => {
      if (slot instanceof Kept) return sweep(slot, first, this.slots)
      slot.forEach(sweep)
      if (slot.size === 0) this.slots.delete(first)
      else if (slot.size === 1) this.slots.set(first, slot.values().next().value as Kept)
    })
    this.pass++
  }

  private keptFor(key: KeyPart[]): Kept {
    const [first] = key
    let slot = getOrCreate(this.slots, first, () => new Kept(key))
    if (slot instanceof Kept) {
      if (slot.has(key)) return slot
      this.slots.set(first, (slot = new Map([[textOf(slot.key), slot]])))
    }
    return getOrCreate(slot, textOf(key), () => new Kept(key))
  }
}
