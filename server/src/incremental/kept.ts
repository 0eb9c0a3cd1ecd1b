import { getOrCreate } from '../../../shared/collections'
import { Memo } from './memo'

/** A computation to cache. It is looked up by identity, and must read only its arguments and other memos. */
export type Reader<Subject, Setting, Result> = (subject: Subject, setting: Setting) => Result

interface Entry {
  reader: unknown
  setting: unknown
  memo: Memo<unknown>
  isAskedFor: boolean
}

/** Results past this many for one subject are not cached, as entries are searched one by one. */
const MAX_ENTRIES_OF_SUBJECT = 16

/**
 * Caches a reader's result for a subject and a setting. An entry is recomputed when something that it read changes, and
 * dropped by `sweep` when a whole pass has not asked for it.
 */
export class Kept {
  private readonly entries = new Map<object, Entry[]>()

  constructor(private readonly isSameSetting: (before: unknown, now: unknown) => boolean = Object.is) {}

  get<S extends object, T, R>(reader: Reader<S, T, R>, subject: S, setting: T): R {
    const entries = getOrCreate(this.entries, subject, (): Entry[] => [])
    let entry = this.find(entries, reader, setting)
    if (!entry) {
      if (entries.length >= MAX_ENTRIES_OF_SUBJECT) return reader(subject, setting)
      entries.push((entry = entryFor(reader, subject)))
    }
    // An equal but older setting would keep an older evaluation alive.
    entry.setting = setting
    entry.isAskedFor = true
    return entry.memo.get() as R
  }

  /** Like `get`, but keeps nothing new. It is for work outside a pass, after which nothing is swept. */
  peek<S extends object, T, R>(reader: Reader<S, T, R>, subject: S, setting: T): R {
    const memo = this.find(this.entries.get(subject) ?? [], reader, setting)?.memo
    return memo?.isFresh ? (memo.get() as R) : reader(subject, setting)
  }

  /** Counts as asking about the subject, and computes nothing. */
  hold(subject: object): void {
    for (const entry of this.entries.get(subject) ?? []) entry.isAskedFor = true
  }

  /** Ends a pass, and releases what it did not ask for. */
  sweep(): void {
    this.entries.forEach((entries, subject) => {
      const wanted = entries.filter(({ isAskedFor }) => isAskedFor)
      for (const entry of entries) {
        if (!entry.isAskedFor) entry.memo.release()
        entry.isAskedFor = false
      }
      if (wanted.length === 0) this.entries.delete(subject)
      else if (wanted.length < entries.length) this.entries.set(subject, wanted)
    })
  }

  releaseAll(): void {
    for (const entries of this.entries.values()) for (const { memo } of entries) memo.release()
    this.entries.clear()
  }

  private find(entries: Entry[], reader: unknown, setting: unknown): Entry | undefined {
    return entries.find((entry) => entry.reader === reader && this.isSameSetting(entry.setting, setting))
  }
}

function entryFor<S, T, R>(reader: Reader<S, T, R>, subject: S): Entry {
  const memo = new Memo(() => reader(subject, entry.setting as T))
  const entry: Entry = { reader, setting: undefined, memo, isAskedFor: true }
  return entry
}
