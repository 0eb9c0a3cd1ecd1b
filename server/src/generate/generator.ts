import type { ts } from 'ts-morph'
import { type Definition, Definitions } from './definitions'
import type { Draft } from './draft'
import { Plan } from './plan'
import { StatementWriter } from './statement-writer'

export interface Generated {
  draft: Draft
  definitions: Definitions
  /** What was asked for, in that order. */
  requested: Definition[]
  /** The statements of each definition or recursive group, with their comments, dependencies first. */
  blocks: { text: string; definitions: Definition[] }[]
  notes: string[]
}

const MAX_PASSES = 30

/** `request` adds the definitions that are wanted. It is called again for each pass, as is `newDraft`. */
export function generate(
  checker: ts.TypeChecker,
  newDraft: () => Draft,
  request: (definitions: Definitions) => Definition[],
): Generated {
  const plan = new Plan()
  for (let pass = 1; ; pass++) {
    const revision = plan.revision
    const definitions = new Definitions(checker, newDraft(), plan)
    const requested = request(definitions)
    definitions.complete()
    const { all, draft } = definitions
    plan.learn(new Map([...all].map(([subject, { uses }]) => [subject, uses])), (subject) =>
      Boolean(all.get(subject)?.parameters.length),
    )
    if (plan.revision !== revision && pass < MAX_PASSES) continue
    const blocks = new StatementWriter(definitions, requested).blocks()
    return { draft, definitions, requested, blocks, notes: [...definitions.notes] }
  }
}
