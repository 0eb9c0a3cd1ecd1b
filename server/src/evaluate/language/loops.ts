import { ts } from 'ts-morph'
import { LimitExceeded, LIMITS } from '../limits'
import type { Run } from '../run'
import type { Scope } from '../scope'
import { forgetEffectsOf } from '../uncertainty/forget'
import { awaited, gapOf, isArray, markGap, possibilities, Unknown, type Value } from '../values'
import { assignPattern, declarePattern } from './assignment'
import { evaluate } from './expressions'
import { Flow, type Flows, Sequence } from './flow'
import { hasMember, itemsOf, listKeys, type Site } from './members'
import { declareVariables, execute } from './statements'

/** Turns to evaluate after a loop may have left early. If it has not ended by then, the rest is unknown. */
const UNDECIDED_TURNS = 20

/** Runs the body once. `continue` then counts as reaching its end. */
function executeTurn(loop: ts.IterationStatement, scope: Scope, run: Run): Flows {
  const flows = execute(loop.statement, scope, run)
  const isOwnLabel = ts.isLabeledStatement(loop.parent) && run.label === `continue ${loop.parent.label.text}`
  const continues = isOwnLabel ? Flow.Continue | Flow.Labelled : Flow.Continue
  return flows & continues ? (flows & ~continues) | Flow.Next : flows
}

/** `turns` says whether the loop can run to its end. */
function executeLoop(run: Run, turns: (sequence: Sequence) => boolean): Flows {
  const sequence = new Sequence(run)
  try {
    const canFinish = turns(sequence) || sequence.exits & Flow.Break
    return (sequence.exits & ~Flow.Break) | (canFinish ? Flow.Next : 0)
  } finally {
    sequence.close()
  }
}

export function executeCountedLoop(
  loop: ts.ForStatement | ts.WhileStatement | ts.DoStatement,
  outer: Scope,
  run: Run,
): Flows {
  const { initializer, condition, incrementor } = ts.isForStatement(loop)
    ? loop
    : { initializer: undefined, condition: loop.expression, incrementor: undefined }
  let scope = outer.child(run.epoch)
  if (initializer && ts.isVariableDeclarationList(initializer)) declareVariables(initializer, scope, run)
  else if (initializer) evaluate(initializer, scope, run)

  return executeLoop(run, (sequence) => {
    for (let turn = 0, undecided = 0; ; turn++) {
      if (turn > LIMITS.loopIterations) throw new LimitExceeded(`loops more than ${LIMITS.loopIterations} times`)
      const isEndless = undecided >= UNDECIDED_TURNS
      const goesOn = isEndless
        ? Unknown.about(loop, 'ends as decided at run time')
        : !condition || (turn === 0 && ts.isDoStatement(loop)) || evaluate(condition, scope, run)
      if (!goesOn) return true
      if (goesOn instanceof Unknown) {
        // One turn from a state that is unknown in all that the loop changes stands for any number of them.
        for (const part of [condition, incrementor, loop.statement]) if (part) forgetEffectsOf(part, scope, goesOn, run)
        sequence.doubt(goesOn)
        sequence.proceeds(executeTurn(loop, scope, run), loop)
        return true
      }
      if (!sequence.proceeds(executeTurn(loop, scope, run), loop)) return false
      if (sequence.isUndecided) undecided += condition && !run.follows && !run.isFruitless ? 1 : UNDECIDED_TURNS
      scope = scope.nextIteration(run.epoch)
      if (incrementor) evaluate(incrementor, scope, run)
    }
  })
}

export function executeForEach(loop: ts.ForInOrOfStatement, outer: Scope, run: Run): Flows {
  const source = evaluate(loop.expression, outer, run)
  const site = { node: loop.expression, scope: outer, run }
  const listed = ts.isForInStatement(loop) ? listKeys(source, site) : undefined
  const initial = listed
    ? markGap([...listed.keys, ...(listed.gap ? [listed.gap] : [])], listed.gap)
    : itemsOf(source, site)
  // An array, a Set and a Map are walked as they grow and shrink.
  const isLive = !listed && (isArray(source) || source instanceof Set || source instanceof Map)
  const itemsNow = (): Value[] => (isLive ? itemsOf(source, site) : initial)

  const executeWith = (item: Value): Flows => {
    const scope = outer.child(run.epoch)
    const { initializer } = loop
    if (!ts.isVariableDeclarationList(initializer)) assignPattern(initializer, item, scope, run)
    else for (const { name } of initializer.declarations) declarePattern(name, item, scope, run)
    return executeTurn(loop, scope, run)
  }
  const isAwaited = ts.isForOfStatement(loop) && loop.awaitModifier
  return executeLoop(run, (sequence) => {
    const cursor = new Cursor(source, isLive, itemsNow)
    const firstGap = gapOf(initial)
    for (let turn = 0; cursor.advance() || gapOf(itemsNow()) !== firstGap; turn++) {
      if (turn > LIMITS.arrayLength) throw new LimitExceeded(`loops more than ${LIMITS.arrayLength} times`)
      // Once the body has changed the list in an unknown way, one unknown item stands for the rest.
      const newGap = gapOf(itemsNow()) === firstGap ? undefined : gapOf(itemsNow())
      const item = newGap ? newGap.at(loop.expression) : cursor.item
      if (listed && typeof item === 'string' && hasMember(source, item, site) === false) continue
      const doubt = item instanceof Unknown && gapOf(itemsNow()) ? item : listed && mayBeAbsent(source, item, site)
      if (!doubt) {
        if (sequence.proceeds(executeWith(isAwaited ? awaited(item) : item), loop)) continue
        return false
      }
      if (doubt === item) forgetRepeated(loop, item, outer, run)
      for (const candidate of possibilities(item))
        sequence.proceeds(run.maybe(doubt, () => executeWith(candidate)) | Flow.Next, loop)
      if (newGap) return true
    }
    return true
  })
}

function mayBeAbsent(holder: Value, key: Value, site: Site): Unknown | undefined {
  const isPresent = typeof holder === 'object' && hasMember(holder, key, site)
  return isPresent instanceof Unknown ? isPresent : undefined
}

/** An array is walked by position, and a Set or Map by the keys that were not seen yet. */
class Cursor {
  item: Value
  private index = 0
  private readonly seen = new Set<Value>()

  constructor(
    private readonly source: Value,
    private readonly isLive: boolean,
    private readonly items: () => Value[],
  ) {}

  advance(): boolean {
    const items = this.items()
    const keyOf = (item: Value): Value => (this.source instanceof Map && isArray(item) ? item[0] : item)
    const isByKey = this.isLive && !isArray(this.source)
    const index = isByKey ? items.findIndex((item) => !this.seen.has(keyOf(item))) : this.index++
    this.item = items[index]
    if (isByKey) this.seen.add(keyOf(this.item))
    return index >= 0 && index < items.length
  }
}

/** An unknown item stands for any number of turns, of which one is evaluated. */
function forgetRepeated(loop: ts.ForInOrOfStatement, item: Value, scope: Scope, run: Run): void {
  const unknown = item as Unknown
  if (possibilities(unknown).some((candidate) => candidate instanceof Unknown))
    forgetEffectsOf(loop, scope, unknown, run)
}
