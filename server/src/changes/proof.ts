import type { Difference, Step } from '../contract/compare'
import { isDecidable, NOT_EVALUATED } from '../contract/constraints'
import { overlapIn } from '../contract/exact-algebra'
import { isJsonObject, type Json, type JsonObject } from '../contract/json'
import { membersOf, type Shape } from '../contract/shape'
import { counterExamplesOf } from '../samples/counter-example'
import { acceptorOf, type Leniency, textOfSchema } from '../samples/validator'
import { withTimeLimit } from '../workspace/time-limit'

export interface Judge {
  schema: JsonObject
  leniency: Leniency
}

/**
 * Whether a value can really fail by the difference. It is sure with an example that Ajv accepts for the source and
 * refuses for the target, and also where none can be built but only plain keywords are involved.
 */
export function proofOf(difference: Difference, source: Judge, target: Judge): { isSure: boolean; example?: Json } {
  const [isSent, isTaken] = [source, target].map(({ schema, leniency }) => acceptorOf(schema, leniency))
  // An overlap must be the only reason to refuse the value.
  const isOtherwiseTaken =
    difference.problem === 'overlap' ? acceptorOf(withoutOneOf(target.schema), target.leniency) : () => true
  let isRefuted = false
  try {
    const example = withTimeLimit(() => {
      for (const value of isSent && isTaken ? counterExamplesOf(difference) : []) {
        // Text cannot say an empty list.
        if (target.leniency.coerces && JSON.stringify(value).includes(':[]')) continue
        if (!isSent?.(value) || !isOtherwiseTaken?.(value)) continue
        if (!isTaken?.(value)) return value
        isRefuted = true
      }
      return undefined
    })
    if (example !== undefined) return { isSure: true, example }
  } catch {
    // A pattern that backtracks, or a schema that refers to itself without end.
  }
  return { isSure: !isRefuted && isPlain(difference) }
}

function withoutOneOf(schema: JsonObject): JsonObject {
  return JSON.parse(textOfSchema(schema), (_key, part: Json) => {
    if (!isJsonObject(part) || !Array.isArray(part.oneOf)) return part
    const { oneOf, allOf = [], ...others } = part
    return { ...others, allOf: [...(allOf as Json[]), { anyOf: oneOf }] }
  }) as JsonObject
}

function isPlain({ problem, source, constraint, hasRivals, via }: Difference): boolean {
  const holders: Shape[] = []
  for (let step: Step | undefined = via; step; step = step.outer) holders.push(step.holder)
  // Another kind of value is refused whatever else it must meet.
  const mayExclude = [...holders, ...(problem === 'kind' ? [] : membersOf(source))].flatMap(
    ({ constraints = [] }) => constraints,
  )
  const isAboutText = constraint?.keyword === 'pattern' || constraint?.keyword === 'format'
  return (
    !hasRivals &&
    problem !== 'overlap' &&
    overlapIn(source).kind === 'never' &&
    (!constraint || isDecidable(constraint) || (isAboutText && source.kind === 'literal')) &&
    mayExclude.every((other) => isDecidable(other) || other.keyword === NOT_EVALUATED)
  )
}
