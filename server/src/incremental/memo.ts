/** Cached computations that remember what they read, so that a change recomputes only its readers. */

let running: Memo<unknown> | undefined
const awaitingComparison = new Set<Memo<unknown>>()

/** Something a computation can depend on. */
export class Signal {
  readonly readers = new Set<Memo<unknown>>()

  track(): void {
    if (!running) return
    this.readers.add(running)
    running.dependencies.add(this)
  }
}

export class Memo<T> extends Signal {
  readonly dependencies = new Set<Signal>()
  private state: 'empty' | 'running' | 'fresh' | 'suspect' = 'empty'
  private value: T | undefined

  /** With `equals`, a recomputation that gives the same value leaves the readers alone. */
  constructor(
    private readonly compute: () => T,
    private readonly equals?: { compare(before: T, after: T): boolean }['compare'],
  ) {
    super()
  }

  get isRunning(): boolean {
    return this.state === 'running'
  }

  get(): T {
    if (this.state !== 'fresh') this.recompute()
    this.track()
    return this.value as T
  }

  /** Forgets the value. Returns whether the readers must forget theirs too. */
  expire(): boolean {
    if (this.state !== 'fresh') return false
    for (const dependency of this.dependencies) dependency.readers.delete(this)
    this.dependencies.clear()
    if (this.equals && this.readers.size > 0) {
      this.state = 'suspect'
      awaitingComparison.add(this)
      return false
    }
    this.state = 'empty'
    this.value = undefined
    return true
  }

  private recompute(): void {
    if (this.state === 'running') throw new Error('A computation depends on itself.')
    const wasSuspect = this.state === 'suspect'
    this.state = 'running'
    try {
      const value = runAs(this, this.compute)
      if (!wasSuspect || !this.equals?.(this.value as T, value)) {
        this.value = value
        if (wasSuspect) expireReaders([this])
      }
      this.state = 'fresh'
    } finally {
      if (this.state === 'running') this.state = 'empty'
    }
  }
}

function runAs<T>(memo: Memo<unknown> | undefined, compute: () => T): T {
  const outer = running
  running = memo
  try {
    return compute()
  } finally {
    running = outer
  }
}

function expireReaders(signals: Signal[]): void {
  const pending = [...signals]
  for (let signal = pending.pop(); signal; signal = pending.pop()) {
    for (const reader of [...signal.readers]) if (reader.expire()) pending.push(reader)
  }
}

/** Announces that these inputs changed. A memo among them is recomputed from its source. */
export function invalidate(changed: Signal[]): void {
  expireReaders(changed.filter((signal) => !(signal instanceof Memo) || signal.expire()))
  for (const memo of awaitingComparison) {
    awaitingComparison.delete(memo)
    runAs(undefined, () => memo.get())
  }
}

/** The computation in progress, for a value that must later be tied to whatever produced it. */
export function currentComputation(): Signal | undefined {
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
    let memo = this.memos.get(key)
    if (!memo) this.memos.set(key, (memo = new Memo(() => this.compute(key), this.equals)))
    return memo.get()
  }

  existing(key: K): Memo<T> | undefined {
    return this.memos.get(key)
  }

  entries(): Iterable<[K, Memo<T>]> {
    return this.memos
  }
}
