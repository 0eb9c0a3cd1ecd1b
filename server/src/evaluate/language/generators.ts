import { ts } from 'ts-morph'
import { LimitExceeded, LIMITS } from '../limits'
import type { Run } from '../run'
import { type Scope, Variable } from '../scope'
import { effectsOf, isLocal } from '../uncertainty/effects'
import { forgetCallOf } from '../uncertainty/forget'
import { isSameValue } from '../uncertainty/join'
import { type Call, type Closure, gapOf, HostObject, markGap, Native, Unknown, type Value } from '../values'
import { enter } from './calls'
import { evaluate } from './expressions'
import { itemsOf, type Site } from './members'

class Suspended extends Error {}

/** A generator's body cannot be paused, so it is evaluated from its start for as many values as are wanted. */
export class Generator extends HostObject {
  private readonly taken: Variable
  private first: Value[] | undefined

  constructor(
    private readonly closure: Closure,
    private readonly creation: Call,
  ) {
    super()
    this.taken = new Variable(0, creation.run.epoch)
  }

  get(key: PropertyKey, node: ts.Node): Value {
    if (key === 'next') return new Native((call) => this.next(call))
    if (key === 'toArray') return new Native((call) => this.items(call))
    return key === Symbol.iterator ? new Native(() => this) : Unknown.about(node, 'is not evaluated')
  }

  override forget(why: Unknown, run: Run): void {
    run.writable(this.taken).value = why
  }

  /** The values that are left. */
  override items(site: Site): Value[] {
    const { node, run } = site
    const taken = run.view(this.taken).value
    // Only a spread or `Array.from` takes them all with nothing in between.
    const isDrained = taken === 0 && (ts.isSpreadElement(node) || ts.isCallExpression(node))
    const values = isDrained ? this.evaluate(LIMITS.yields, site) : this.replay(LIMITS.yields, site)
    const rest = Unknown.about(node, 'has used up an unknown part of a generator')
    run.writable(this.taken).value = isDrained ? Infinity : rest
    if (typeof taken !== 'number') return markGap([rest], rest)
    const gap = gapOf(values)
    return run.adopt(markGap(gap && taken > 0 ? [gap] : values.slice(taken), gap), node)
  }

  private next(call: Call): Value {
    const { node, run } = call
    const taken = run.view(this.taken).value
    if (typeof taken !== 'number') return (taken as Unknown).at(node)
    const values = this.replay(Math.min(taken + 1, LIMITS.yields), call)
    run.writable(this.taken).value = taken + 1
    const isDone = taken >= values.length
    const value = isDone ? Unknown.about(node, 'is what a generator returns') : values[taken]
    return gapOf(values)?.at(node) ?? run.adopt({ value, done: isDone }, node)
  }

  /** Its values hold only if the body changes nothing outside itself, and nothing changes what it reads. */
  private replay(count: number, site: Site): Value[] {
    const { closure, creation } = this
    const effects = effectsOf(closure.node)
    const unknown = Unknown.about(creation.node, 'runs in turns with the code that uses it')
    const isOuter = (node: ts.Node): boolean =>
      ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)
        ? isOuter(node.expression)
        : !ts.isIdentifier(node) || !isLocal(node, effects, closure.node)
    const hasEffects =
      effects.targets.some(isOuter) || effects.calls.some(({ parent }) => ts.isExpressionStatement(parent))
    const values = hasEffects ? undefined : this.evaluate(count, site)
    const first = site.run === creation.run ? (this.first ??= values) : this.first
    if (values && values.every((value, index) => index >= (first?.length ?? 0) || isSameValue(value, first?.[index])))
      return values
    forgetCallOf(closure, creation.thisValue, creation.args, unknown, site.run)
    return markGap([unknown], unknown)
  }

  private evaluate(count: number, { node, run }: Site): Value[] {
    const values = run.adopt<Value[]>([], node)
    const onYield = (added: Value[]): void => {
      const target = run.writable(values)
      for (const value of added) target.push(value)
      if (markGap(target, gapOf(added)).length >= count && !gapOf(target)) throw new Suspended()
    }
    if (run.callDepth >= LIMITS.callDepth) throw new LimitExceeded(`nests more than ${LIMITS.callDepth} calls deep`)
    run.callDepth++
    try {
      enter(this.closure, { ...this.creation, run }, onYield)
    } catch (error) {
      if (!(error instanceof Suspended)) throw error
      const gap = Unknown.about(this.creation.node, `yields more than ${LIMITS.yields} values`)
      if (count >= LIMITS.yields) markGap(values, gap).push(gap)
    } finally {
      run.callDepth--
    }
    return values
  }
}

export function evaluateYield(node: ts.YieldExpression, scope: Scope, run: Run): Value {
  const value = node.expression && evaluate(node.expression, scope, run)
  scope.frame?.onYield?.(node.asteriskToken ? itemsOf(value, { node, scope, run }) : [value])
  return Unknown.about(node, 'is given by the code that uses the generator')
}
