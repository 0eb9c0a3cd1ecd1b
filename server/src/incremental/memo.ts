/** Cached computations that remember what they read, so that a change recomputes only its readers. */

/** What the computation in progress has read so far. */
let reads: Signal[] | undefined
let running: Memo<unknown> | undefined
let isTracking = true
let lastMark = 0
const awaitingComparison = new Set<Memo<unknown>>()

/** For work during which nothing changes and after which nothing is kept, so that it need not note who read what. */
export function withoutTracking<T>(work: () => T): T {
  isTracking = false
  try {
    return work()
  } finally {
    isTracking = true
  }
}

/** Something a computation can depend on. */
export class Signal {
  /** An expired reader stays listed, as it will most likely read the same again. */
  readers: Set<Memo<unknown>> | undefined
  /** Scratch space, with which two lists of signals are compared without hashing. */
  mark = 0

  track(): void {
    if (reads && reads.at(-1) !== this) reads.push(this)
  }
}

const NO_SIGNALS: Signal[] = []

export class Memo<T> extends Signal {
  private dependencies = NO_SIGNALS
  private state: 'empty' | 'running' | 'fresh' | 'suspect' = 'empty'
  private value: T | undefined
  /** Counts its computations. */
  version = 0

  /** With `equals`, a recomputation that gives the same value leaves the readers alone. */
  constructor(
    private readonly compute: () => T,
    private readonly equals?: { compare(before: T, after: T): boolean }['compare'],
  ) {
    super()
  }

  get isFresh(): boolean {
    return this.state === 'fresh'
  }

  get(): T {
    if (this.state !== 'fresh') this.recompute()
    this.track()
    return this.value as T
  }

  /** Forgets the value. Returns whether the readers must forget theirs too. */
  expire(compares = true): boolean {
    if (this.state !== 'fresh') return false
    if (compares && this.equals && this.readers?.size) {
      this.state = 'suspect'
      awaitingComparison.add(this)
      return false
    }
    this.state = 'empty'
    this.value = undefined
    return true
  }

  /** For a memo that is no longer wanted: lets go of its value and of what it read. */
  release(): void {
    this.expire()
    this.dependOn(NO_SIGNALS)
  }

  private recompute(): void {
    if (this.state === 'running') throw new Error('A computation depends on itself.')
    const wasSuspect = this.state === 'suspect'
    const outer = running
    const outerReads = reads
    this.state = 'running'
    this.version++
    setRunning(this, isTracking ? [] : undefined)
    try {
      const value = this.compute()
      if (!wasSuspect || !this.equals?.(this.value as T, value)) {
        this.value = value
        if (wasSuspect) expireReaders([this])
      }
      this.state = 'fresh'
    } finally {
      if (this.state === 'running') this.state = 'empty'
      if (reads) this.dependOn(reads)
      setRunning(outer, outerReads)
    }
  }

  /** Touches only the signals that are new or gone: after an edit, a few among a workspace's thousands. */
  private dependOn(signals: Signal[]): void {
    const [before, now] = [++lastMark, ++lastMark]
    for (const signal of this.dependencies) signal.mark = before
    const distinct: Signal[] = []
    for (const signal of signals) {
      if (signal.mark === now) continue
      if (signal.mark !== before) (signal.readers ??= new Set()).add(this)
      signal.mark = now
      distinct.push(signal)
    }
    for (const signal of this.dependencies) if (signal.mark === before) signal.readers?.delete(this)
    this.dependencies = distinct
  }
}

function setRunning(memo: Memo<unknown> | undefined, itsReads: Signal[] | undefined): void {
  running = memo
  reads = itsReads
}

function expireReaders(signals: Signal[]): void {
  const pending = [...signals]
  for (let signal = pending.pop(); signal; signal = pending.pop()) {
    for (const reader of signal.readers ?? []) if (reader.expire()) pending.push(reader)
  }
}

/** Announces that these inputs changed. A memo among them is recomputed from its source. */
export function invalidate(changed: Signal[]): void {
  expireReaders(changed.filter((signal) => !(signal instanceof Memo) || signal.expire()))
  for (const memo of awaitingComparison) {
    awaitingComparison.delete(memo)
    memo.get()
  }
}

/** Forgets these values without comparing. Where reads are not tracked, their readers must be among them. */
export function discard(memos: Memo<unknown>[]): void {
  expireReaders(memos.filter((memo) => memo.expire(false)))
  invalidate([])
}

/** For a question whose answer decides only the order of work, and so is no dependency. */
export function untracked<T>(work: () => T): T {
  const outerReads = reads
  reads = undefined
  try {
    return work()
  } finally {
    reads = outerReads
  }
}

/** The computation in progress, for a value that must later be tied to whatever produced it. */
export function currentComputation(): Memo<unknown> | undefined {
  return running
}

/** One memo for each key. */
export class MemoMap<K, T> {
  private readonly memos = new Map<K, Memo<T>>()

  constructor(
    private readonly compute: (key: K) => T,
    private readonly equals?: (before: T, after: T) => boolean,
  ) {}

  get(key: K): T {
    return this.memoOf(key).get()
  }

  /** For a caller that asks again and again, and would spare itself the look-up. */
  memoOf(key: K): Memo<T> {
    let memo = this.memos.get(key)
    if (!memo) this.memos.set(key, (memo = new Memo(this.compute.bind(undefined, key), this.equals)))
    return memo
  }

  existing(key: K): Memo<T> | undefined {
    return this.memos.get(key)
  }

  entries(): Iterable<[K, Memo<T>]> {
    return this.memos
  }
}
