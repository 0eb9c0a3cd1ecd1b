import { ts } from 'ts-morph'
import { assignPattern, declarePattern } from './assignment'
import { evaluate } from './expressions'
import { Flow, type Flows, Sequence } from './flow'
import { LimitExceeded, LIMITS } from './limits'
import { itemsOf, listKeys } from './members'
import type { Run } from './run'
import type { Scope } from './scope'
import { declareVariables, execute } from './statements'
import { awaited, gapOf, possibilities, Unknown, type Value } from './values'

/** Once it is undecided whether a loop goes on, this many further turns show what it may change. */
const UNDECIDED_TURNS = 2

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
    for (let turn = 0, undecided = 0; undecided < UNDECIDED_TURNS; turn++) {
      if (turn > LIMITS.loopIterations) throw new LimitExceeded(`loops more than ${LIMITS.loopIterations} times`)
      const goesOn = !condition || (turn === 0 && ts.isDoStatement(loop)) || evaluate(condition, scope, run)
      if (!goesOn) return true
      if (goesOn instanceof Unknown) sequence.doubt(goesOn)
      if (!sequence.proceeds(executeTurn(loop, scope, run), loop)) return goesOn instanceof Unknown
      if (goesOn instanceof Unknown) return true
      if (sequence.isUndecided) undecided++
      scope = scope.nextIteration(run.epoch)
      if (incrementor) evaluate(incrementor, scope, run)
    }
    return true
  })
}

export function executeForEach(loop: ts.ForInOrOfStatement, outer: Scope, run: Run): Flows {
  const source = evaluate(loop.expression, outer, run)
  const site = { node: loop.expression, scope: outer, run }
  const listed = ts.isForInStatement(loop) ? listKeys(source, site) : undefined
  const items = listed ? [...listed.keys, ...(listed.gap ? [listed.gap] : [])] : itemsOf(source, site)
  const hasGap = listed?.gap ?? gapOf(items)

  const executeWith = (item: Value): Flows => {
    const scope = outer.child(run.epoch)
    const { initializer } = loop
    if (!ts.isVariableDeclarationList(initializer)) assignPattern(initializer, item, scope, run)
    else for (const { name } of initializer.declarations) declarePattern(name, item, scope, run)
    return executeTurn(loop, scope, run)
  }
  const isAwaited = ts.isForOfStatement(loop) && loop.awaitModifier
  return executeLoop(run, (sequence) =>
    [...items].every((item) => {
      if (!hasGap || !(item instanceof Unknown))
        return sequence.proceeds(executeWith(isAwaited ? awaited(item) : item), loop)
      return possibilities(item).every((candidate) =>
        sequence.proceeds(run.maybe(item, () => executeWith(candidate)) | Flow.Next, loop),
      )
    }),
  )
}
