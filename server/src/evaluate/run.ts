import type { ts } from 'ts-morph'
import { getOrCreate } from '../../../shared/collections'
import { currentComputation } from '../incremental/memo'
import type { Workspace } from '../workspace/workspace'
import { LimitExceeded, LIMITS } from './limits'
import { Copies, originalOf } from './program/copies'
import type { SharedState } from './program/shared-state'
import { Variable } from './scope'
import type { Attempt } from './uncertainty/attempt'
import { blur, joinSnapshots, restore, snapshot } from './uncertainty/snapshot'
import { type FunctionNode, Unknown, type Value } from './values'
import { adopt, provenanceOf } from './values/provenance'

/**
 * Marks when an object was made. Each undecided branch starts a new epoch, so that it can tell the objects that it made
 * from older ones, whose changes it must be able to undo.
 */
export interface Epoch {
  run: Run
  serial: number
}

/** Code that may or may not run. */
export class Branch {
  /** What each older object held before the branch first changed it. */
  readonly undo = new Map<object, object>()

  constructor(
    readonly condition: Unknown,
    readonly serial = 0,
  ) {}
}

/** Something a library noticed during a run, such as a new application. Frameworks read these afterwards. */
export type Fact = object

/** The module whose code a run evaluates. */
export interface Home {
  file: string
  modules: { shared: SharedState; workspace: Workspace }
}

interface RunOptions {
  isTopLevel?: boolean
  /** Functions that ran before this one, apart from the modules. */
  earlier?: readonly Run[]
}

/** A link between two objects that are the same one if `condition` turns out that way. */
interface Alias {
  other: object
  condition: Unknown
}

/** One cached piece of evaluation: a module's top level, a plugin, or a single expression. */
export class Run {
  readonly file: string
  readonly workspace: Workspace
  /** True for a module's top level. Any other run sees the state after all modules have loaded. */
  readonly isTopLevel: boolean
  readonly copies: Copies
  readonly facts: Fact[] = []
  /** The functions whose bodies were evaluated. */
  readonly entered = new Set<FunctionNode>()
  /** Code that was given up, so that its routes may be missing. */
  readonly abandoned: Unknown[] = []
  /** The memo that this run is part of. Code that keeps one of the run's values tracks it, to expire with it. */
  readonly computation = currentComputation()
  private readonly version = this.computation?.version
  epoch: Epoch = { run: this, serial: 0 }
  callDepth = 0
  speculativeDepth = 0
  /** Counts the operations that could throw, for `try` to see whether its `catch` can run. */
  possibleThrows = 0
  /** The `try` blocks that are running. */
  attempts: readonly Attempt[] = NONE
  /** Where the latest labelled `break` or `continue` is heading. */
  label: string | undefined
  /** When set, only the calls it accepts are followed into user code. */
  follows: ((args: Value[]) => boolean) | undefined
  /** Asked at each `return`, for state that differs between the paths through a function. */
  observe: (() => Value) | undefined

  private steps = 0
  private lastFruit = { facts: 0, steps: 0 }
  private serials = 0
  private readonly branches: Branch[] = []
  private aliases: Map<object, Alias[]> | undefined
  private postponed: (() => void)[] | undefined

  constructor({ file, modules }: Home, { isTopLevel = false, earlier = NONE }: RunOptions = {}) {
    this.file = file
    this.workspace = modules.workspace
    this.isTopLevel = isTopLevel
    this.copies = new Copies(this, modules.shared, earlier)
  }

  /** False once something that it read has changed. */
  get isCurrent(): boolean {
    return this.computation?.isFresh === true && this.computation.version === this.version
  }

  /** The innermost undecided branch. Two facts under the same one happen together or not at all. */
  get branch(): Branch | undefined {
    return this.branches.at(-1)
  }

  step(cost = 1): void {
    this.steps += cost
    if (this.steps > LIMITS.steps) throw new LimitExceeded(`takes more than ${LIMITS.steps} steps to evaluate`, true)
  }

  /** Like `step`, but never throws, for work that must finish even past the limit. */
  spend(cost: number): void {
    this.steps += cost
  }

  /** Whether it has gone on for long without anything that a framework or a rule would read. */
  get isFruitless(): boolean {
    const { facts, steps } = this
    if (facts.length > this.lastFruit.facts || steps < this.lastFruit.steps)
      this.lastFruit = { facts: facts.length, steps }
    return steps - this.lastFruit.steps > LIMITS.fruitlessSteps
  }

  /** Evaluates with a fresh budget, and turns an exceeded limit into an unknown. */
  guarded(node: ts.Node, evaluate: () => Value): Value {
    this.steps = 0
    try {
      const value = evaluate()
      if (!this.isTopLevel) this.resume()
      return value
    } catch (error) {
      if (!(error instanceof LimitExceeded) && !(error instanceof RangeError)) throw error
      const unknown = Unknown.about(node, error instanceof LimitExceeded ? error.message : 'nests too deeply')
      this.abandoned.push(unknown)
      this.steps = 0
      return unknown
    }
  }

  /** Keeps work for the next `await` or the end of the run, as a promise that nobody waits for does. */
  postpone(task: () => void): void {
    const { branch } = this
    ;(this.postponed ??= []).push(branch ? () => this.maybe(branch.condition, task) : task)
  }

  /** Does the postponed work. At an `await`, the real code may not have got to it yet. */
  resume(awaiting?: ts.Node): void {
    for (const task of this.postponed?.splice(0) ?? NONE) {
      if (awaiting) this.maybe(Unknown.about(awaiting, 'may end before or after other work that is under way'), task)
      else task()
    }
    if (!awaiting && this.postponed?.length) this.resume()
  }

  adopt<T>(value: T, node: ts.Node, sources?: object[]): T {
    return adopt(value, node, this.epoch, sources)
  }

  /** The object as this run, and the code before it, have changed it. */
  view<T>(value: T): T {
    return typeof value === 'object' && value !== null ? (this.copies.view(value) as T) : value
  }

  /** `view` at every depth, for code that reads a value without the interpreter. */
  deepView<T>(value: T): T {
    return typeof value === 'object' ? (this.copies.deepView(value) as T) : value
  }

  /** The object to write to. */
  writable<T extends object>(object: T): T {
    for (const { other, condition } of this.aliases?.get(originalOf(object)) ?? NONE)
      blur(this.journaled(other), condition)
    return this.journaled(object)
  }

  /** Notes that `joined` is in truth one of the others, so that a change on either side leaves the other unknown. */
  alias(joined: object, others: object[], condition: Unknown): void {
    const aliases = (this.aliases ??= new Map<object, Alias[]>())
    const link = (from: object, other: object): void =>
      void getOrCreate(aliases, from, (): Alias[] => []).push({ other, condition })
    const indirect = others.flatMap((other) => this.aliases?.get(other)?.map((alias) => alias.other) ?? [])
    for (const other of [...new Set([...others.map(originalOf), ...indirect])].slice(0, MAX_ALIASES)) {
      link(joined, other)
      link(other, joined)
    }
  }

  private journaled<T extends object>(object: T): T {
    const target = this.copies.target(object) as T
    const provenance = provenanceOf(target)
    const epoch = target instanceof Variable ? target.epoch : provenance?.epoch
    if (!epoch) return target
    if (provenance) provenance.size = undefined

    const original = originalOf(object)
    const { branch } = this
    const isOlder = branch && (epoch.run !== this || epoch.serial < branch.serial)
    if (isOlder && !branch.undo.has(original)) branch.undo.set(original, snapshot(target))
    for (const attempt of this.attempts) attempt.beforeWrite(original, target, epoch)
    return target
  }

  /** Evaluates code that may not run. Whatever it changes becomes unknown afterwards. */
  maybe<T>(condition: Unknown, evaluate: () => T): T {
    const branch = this.open(condition)
    try {
      return evaluate()
    } finally {
      this.closeUndecided(branch)
    }
  }

  /** Starts an epoch, and gives its serial. */
  advance(): number {
    this.epoch = { run: this, serial: ++this.serials }
    return this.serials
  }

  open(condition: Unknown): Branch {
    const branch = new Branch(condition, this.advance())
    this.branches.push(branch)
    return branch
  }

  closeUndecided(branch: Branch): void {
    this.merge(this.rollBack(branch), new Map(), branch.condition)
  }

  /** Evaluates both sides of a condition from the same state. A side that only throws leaves no trace. */
  either<T>(condition: Unknown, sides: [() => T, () => T], onlyThrows: (result: T) => boolean = () => false): [T, T] {
    const [left, right] = sides.map((evaluate) => {
      const branch = this.open(condition)
      try {
        return { result: evaluate(), changes: this.rollBack(branch) }
      } catch (error) {
        this.closeUndecided(branch)
        throw error
      }
    }) as [Side<T>, Side<T>]
    // A `catch` sees what was changed before the throw.
    const isLost = ({ result, changes }: Side<T>): boolean =>
      onlyThrows(result) && (this.attempts.forEach((attempt) => attempt.thrownWith(changes)), true)
    const [a, b] = [isLost(left) ? right : left, isLost(right) ? left : right]
    this.merge(a.changes, b.changes, condition)
    return [left.result, right.result]
  }

  private rollBack(branch: Branch): Map<object, object> {
    this.branches.splice(this.branches.indexOf(branch))
    const changes = new Map<object, object>()
    for (const [original, before] of branch.undo) {
      const target = this.copies.target(original)
      changes.set(original, snapshot(target))
      restore(target, before)
    }
    return changes
  }

  private merge(left: Map<object, object>, right: Map<object, object>, condition: Unknown): void {
    for (const original of new Set([...left.keys(), ...right.keys()])) {
      const current = this.view(original)
      const joined = joinSnapshots(left.get(original) ?? current, right.get(original) ?? current, condition, this)
      restore(this.journaled(original), joined)
    }
  }
}

const NONE: never[] = []
const MAX_ALIASES = 32

interface Side<T> {
  result: T
  changes: Map<object, object>
}
