import type { Epoch, Run } from '../run'
import { Variable } from '../scope'
import { isPrimitive, type Unknown, type Value } from '../values'
import { joinSnapshots, restore, snapshot } from './snapshot'

interface History {
  /** What it may have held when something threw. */
  thrown?: object
  /** The run's count of possible throws at its last change. */
  throws: number
  isOlder: boolean
}

/** Follows a `try` block, to tell in what state its `catch` may find things. */
export class Attempt {
  private readonly histories = new Map<object, History>()
  private readonly serial: number
  private readonly throwsBefore: number

  constructor(
    private readonly run: Run,
    private readonly error: Unknown,
  ) {
    this.serial = run.advance()
    this.throwsBefore = run.possibleThrows
  }

  get mayHaveThrown(): boolean {
    return this.run.possibleThrows > this.throwsBefore
  }

  beforeWrite(original: object, current: object, { run, serial }: Epoch): void {
    const isOlder = run !== this.run || serial < this.serial
    const history = this.histories.get(original) ?? { throws: this.throwsBefore, isOlder }
    this.histories.set(original, history)
    if (history.throws < this.run.possibleThrows) this.note(history, current)
    history.throws = this.run.possibleThrows
  }

  /** A branch that ends in a throw made these changes. */
  thrownWith(changes: Map<object, object>): void {
    for (const [original, content] of changes) {
      const history = this.histories.get(original)
      if (history) this.note(history, content)
    }
  }

  /** Puts each object that outlives the block into the state that a throw may have left it in. */
  rewind(): void {
    const lasting = this.lasting()
    for (const [original, history] of this.histories) {
      if (!history.thrown || !lasting.has(original)) continue
      if (history.throws < this.run.possibleThrows) this.note(history, this.run.view(original))
      restore(this.run.writable(original), history.thrown)
    }
  }

  private note(history: History, content: object): void {
    history.thrown = history.thrown ? joinSnapshots(history.thrown, content, this.error, this.run) : snapshot(content)
  }

  /** The changed objects that are older than the block, or that one of those now holds. */
  private lasting(): Set<Value> {
    const lasting = new Set<Value>(
      [...this.histories].flatMap(([original, { isOlder }]) => (isOlder ? [original] : [])),
    )
    for (const holder of lasting) {
      const content = this.run.view(holder) as object
      const members: Value[] = content instanceof Variable ? [content.value] : Object.values(content)
      for (const member of members)
        if (!isPrimitive(member) && this.histories.has(member as object)) lasting.add(member)
    }
    return lasting
  }
}
