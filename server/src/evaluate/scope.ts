import type { ts } from 'ts-morph'
import type { Module } from './modules/module'
import type { Epoch, Run } from './run'
import type { ClassValue, Closure, Value } from './values'

export class Variable {
  constructor(
    public value: Value,
    readonly epoch: Epoch,
  ) {}
}

export interface Returned {
  value: Value
  node: ts.Node
  /** What the run's `observe` gave at that moment. */
  observed?: Value
}

/** A call that has ended, with all that is needed to make it again. */
export interface Activation {
  closure: Closure
  args: Value[]
  thisValue: Value
  run: Run
  /** The stretch of the run's facts that it added. */
  start: number
  end: number
}

/** One call of a function. */
export interface Frame {
  activation?: Activation
  thisValue: Value
  args: Value[]
  home?: ClassValue
  /** Every value that a path through the function returned, with the expression that gave it. */
  returns: Returned[]
  /** In a generator, takes what it yields. */
  onYield?: (values: Value[]) => void
}

export class Scope {
  private variables: Map<string, Variable> | undefined

  constructor(
    readonly module: Module,
    readonly epoch: Epoch,
    readonly parent?: Scope,
    readonly frame: Frame | undefined = parent?.frame,
  ) {}

  child(epoch: Epoch, frame?: Frame): Scope {
    return new Scope(this.module, epoch, this, frame)
  }

  declare(name: string, value: Value, epoch: Epoch): void {
    ;(this.variables ??= new Map()).set(name, new Variable(value, epoch))
  }

  find(name: string): Variable | undefined {
    return this.variables?.get(name) ?? this.parent?.find(name)
  }

  findOwn(name: string): Variable | undefined {
    return this.variables?.get(name)
  }

  /** Where a `var` lands. */
  get functionScope(): Scope {
    return this.parent && this.parent.frame === this.frame ? this.parent.functionScope : this
  }

  /** A scope for the next turn of a `for` loop, so that closures keep the values of their own turn. */
  nextIteration(epoch: Epoch): Scope {
    const next = new Scope(this.module, epoch, this.parent, this.frame)
    for (const [name, variable] of this.variables ?? []) next.declare(name, epoch.run.view(variable).value, epoch)
    return next
  }
}
