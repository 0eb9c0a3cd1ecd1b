import { enter } from '../evaluate/language/calls'
import { type Fact, Run } from '../evaluate/run'
import type { Activation, Scope } from '../evaluate/scope'
import { awaited, Closure, type Value } from '../evaluate/values'
import { functionIn } from './counterparts'

/** A stretch of an outdated run, and the run that takes its place. */
export interface Replay {
  before: readonly Fact[]
  run: Run
}

/** What must be evaluated again for some code: its module, or the outermost function around it. */
export function originOf(scope: Scope, run: Run): Run | Activation | undefined {
  return run === scope.module.run ? run : activationsAround(scope)[0]
}

/** Evaluates the origin of the scope in the current text. A function gets the arguments that it had. */
export function replay(scope: Scope, run: Run): Replay | undefined {
  const module = scope.module.modules.get(scope.module.file)
  if (!module) return undefined
  if (run === scope.module.run) return { before: run.facts, run: module.run }
  const [outermost, ...inner] = activationsAround(scope)
  const isAtTop = outermost?.closure.scope === scope.module.scope
  const node = isAtTop ? functionIn(module.source, outermost.closure.node) : undefined
  if (!outermost || !node) return undefined

  let last = callAgain(new Closure(node, module.scope, outermost.closure.home), outermost)
  // A factory's result is the function that declares the routes.
  for (const activation of inner) {
    if (!activation || !(last.result instanceof Closure)) break
    last = callAgain(last.result, activation)
  }
  return last
}

function callAgain(
  closure: Closure,
  { args, thisValue, run: old, start, end }: Activation,
): Replay & { result: Value } {
  const run = new Run(closure.scope.module, { earlier: old.copies.earlier })
  const result = run.guarded(closure.node, () => enter(closure, { args, thisValue, run }).returns.at(-1)?.value)
  return { before: old.facts.slice(start, end), run, result: awaited(result) }
}

/** Of the functions around the scope in the text, outermost first. */
function activationsAround({ frame, parent }: Scope): (Activation | undefined)[] {
  if (!frame || !parent) return []
  return frame === parent.frame ? activationsAround(parent) : [...activationsAround(parent), frame.activation]
}
