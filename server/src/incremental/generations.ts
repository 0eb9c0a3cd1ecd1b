import { flatMap } from '../../../shared/lists'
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

const BATCH_SIZE = 64

export function batchesOf<T>(items: readonly T[]): T[][] {
  const count = Math.ceil(items.length / BATCH_SIZE)
  return Array.from({ length: count }, (_unused, index) => items.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE))
}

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
  private sinceWholePass: Kept[] = []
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

  /**
   * `items.flatMap(compute)` for a long list, kept in batches of which an edit spoils few.
   * The key must tell this list from others, and determine `compute`.
   */
  flatMap<T extends KeyPart, R>(key: KeyPart[], items: readonly T[], compute: (item: T) => readonly R[]): R[] {
    const name = textOf(key)
    const results = batchesOf(items).map((batch, index) =>
      this.remember([`${name} ${index}`, ...batch], () => flatMap(batch, compute)),
    )
    return flatMap(results, (result) => result)
  }

  /** Counts as asking for the key, and computes nothing. */
  keep(key: KeyPart[]): void {
    this.keptFor(key).pass = this.pass
  }

  /** Ends a pass, and releases what it did not ask for. */
  advance(): void {
    this.slots.forEach((slot) => (slot instanceof Kept ? this.sweep(slot) : slot.forEach((kept) => this.sweep(kept))))
    this.sinceWholePass = []
    this.pass++
  }

  releaseAll(): void {
    this.slots.forEach((slot) => (slot instanceof Kept ? slot.release() : slot.forEach((kept) => kept.release())))
    this.slots.clear()
    this.sinceWholePass = []
  }

  /** Ends a pass that asked for only a part of the keys. Of the others, only those of earlier partial passes go. */
  advancePartly(): void {
    this.sinceWholePass = this.sinceWholePass.filter((kept) => !this.sweep(kept))
    this.pass++
  }

  /** Says whether it was released. */
  private sweep(kept: Kept): boolean {
    if (kept.pass === this.pass || kept.isPartOfAnother) return false
    kept.release()
    const [first] = kept.key
    const slot = this.slots.get(first)
    if (slot instanceof Map) slot.delete(textOf(kept.key))
    if (!(slot instanceof Map) || slot.size === 0) this.slots.delete(first)
    else if (slot.size === 1) this.slots.set(first, slot.values().next().value as Kept)
    return true
  }

  private create(key: KeyPart[]): Kept {
    const kept = new Kept(key)
    this.sinceWholePass.push(kept)
    return kept
  }

  private keptFor(key: KeyPart[]): Kept {
    const [first] = key
    let slot = getOrCreate(this.slots, first, () => this.create(key))
    if (slot instanceof Kept) {
      if (slot.has(key)) return slot
      this.slots.set(first, (slot = new Map([[textOf(slot.key), slot]])))
    }
    return getOrCreate(slot, textOf(key), () => this.create(key))
  }
}
