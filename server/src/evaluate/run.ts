import type { ts } from 'ts-morph'
import { currentComputation, type Signal } from '../incremental/memo'
import { LimitExceeded, LIMITS } from './limits'
import { adopt, provenanceOf, stamp } from './provenance'
import { Variable } from './scope'
import { joinSnapshots, restore, snapshot } from './snapshot'
import { type FunctionNode, Unknown, type Value } from './values'

/** A stretch of one run. A new one starts with each undecided branch, which tells new objects from older ones. */
export interface Epoch {
  run: Run
  serial: number
}

/** Code that may or may not run. */
export interface Branch {
  condition: Unknown
  serial: number
  /** What each older object held before the branch first changed it. */
  undo: Map<object, object>
}

/** Something a library noticed during a run, such as a new application. Frameworks read these afterwards. */
export type Fact = object

/** One cached piece of evaluation: a module's top level, a plugin, or a single expression. */
export class Run {
  readonly facts: Fact[] = []
  /** The functions whose bodies were evaluated. */
  readonly entered = new Set<FunctionNode>()
  /** Statements that hit a limit, so that their routes may be missing. */
  readonly abandoned: Unknown[] = []
  /** Whatever reads a value of this run on its own account tracks this. */
  readonly computation: Signal | undefined = currentComputation()
  epoch: Epoch = { run: this, serial: 0 }
  callDepth = 0
  speculativeDepth = 0
  /** Counts the calls that could throw, for `try` to see whether its `catch` can run. */
  possibleThrows = 0
  /** Where the latest labelled `break` or `continue` is heading. */
  label: string | undefined
  /** When set, only the calls it accepts are followed into user code. */
  follows: ((args: Value[]) => boolean) | undefined
  /** Asked at each `return`, for state that differs between the paths through a function. */
  observe: (() => Value) | undefined

  private steps = 0
  private serials = 0
  private readonly branches: Branch[] = []
  private shadows: Map<object, object> | undefined

  /** The innermost undecided branch. Two facts under the same one happen together or not at all. */
  get branch(): Branch | undefined {
    return this.branches.at(-1)
  }

  step(cost = 1): void {
    this.steps += cost
    if (this.steps > LIMITS.steps) throw new LimitExceeded(`takes more than ${LIMITS.steps} steps to evaluate`, true)
  }

  /** Evaluates with a fresh budget, and turns an exceeded limit into an unknown. */
  guarded(node: ts.Node, evaluate: () => Value): Value {
    this.steps = 0
    try {
      return evaluate()
    } catch (error) {
      if (!(error instanceof LimitExceeded) && !(error instanceof RangeError)) throw error
      const unknown = Unknown.about(node, error instanceof LimitExceeded ? error.message : 'nests too deeply')
      this.abandoned.push(unknown)
      return unknown
    }
  }

  adopt<T>(value: T, node: ts.Node, sources?: object[]): T {
    return adopt(value, node, this.epoch, sources)
  }

  /** The object as this run has changed it. */
  view<T>(value: T): T {
    return (this.shadows?.get(value as object) as T | undefined) ?? value
  }

  /** The object to write to. Another run's object is cached and shared, so this run gets its own copy. */
  writable<T extends object>(original: T): T {
    let target = this.view(original)
    const provenance = provenanceOf(target)
    const epoch = target instanceof Variable ? target.epoch : provenance?.epoch
    if (!epoch) return target
    if (epoch.run !== this && target === original) {
      target = snapshot(original)
      if (provenance) stamp(target, { ...provenance, keys: undefined, sources: [original] })
      ;(this.shadows ??= new Map()).set(original, target)
    } else if (provenance) provenance.size = undefined

    const { branch } = this
    const isOlder = branch && (epoch.run !== this || epoch.serial < branch.serial)
    if (isOlder && !branch.undo.has(original)) branch.undo.set(original, snapshot(target))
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

  open(condition: Unknown): Branch {
    const branch = { condition, serial: ++this.serials, undo: new Map<object, object>() }
    this.epoch = { run: this, serial: branch.serial }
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
    const [a, b] = [onlyThrows(left.result) ? right : left, onlyThrows(right.result) ? left : right]
    this.merge(a.changes, b.changes, condition)
    return [left.result, right.result]
  }

  private rollBack(branch: Branch): Map<object, object> {
    this.branches.splice(this.branches.indexOf(branch))
    const changes = new Map<object, object>()
    for (const [original, before] of branch.undo) {
      changes.set(original, snapshot(this.view(original)))
      restore(this.view(original), before)
    }
    return changes
  }

  private merge(left: Map<object, object>, right: Map<object, object>, condition: Unknown): void {
    for (const original of new Set([...left.keys(), ...right.keys()])) {
      const current = this.view(original)
      const joined = joinSnapshots(left.get(original) ?? current, right.get(original) ?? current, condition)
      restore(this.writable(original), joined)
    }
  }
}

interface Side<T> {
  result: T
  changes: Map<object, object>
}
