import type { Difference } from '../contract/compare'
import { exactDifferences } from '../contract/compare-exactly'
import { exactShapeOf } from '../contract/exact-shape'
import { cachedByIdentity } from '../incremental/cached'
import { textOfSchema } from '../samples/validator'
import type { Verdict } from './change'
import type { Part } from './contract'
import { Judgement, type Passage } from './judgement'

const shapeOf = cachedByIdentity(exactShapeOf)

/** What one side sends must fit what the other takes: the old request the new schema, and the new response the old. */
export function schemaChanges(before: Part, after: Part, passage: Passage): Verdict[] {
  if (textOfSchema(before.schema) === textOfSchema(after.schema)) return []
  const isRequest = passage.in !== 'response'
  const verdictsFrom = (source: Part, target: Part): [Difference, Verdict][] =>
    exactDifferences(shapeOf(source.schema), shapeOf(target.schema), passage.isText).flatMap((difference) => {
      const verdict = new Judgement(difference, source === before, { before, after, passage }).verdict()
      return verdict ? [[difference, verdict] as [Difference, Verdict]] : []
    })
  const harmful = isRequest ? verdictsFrom(before, after) : verdictsFrom(after, before)
  // The other direction shows what was gained. Where both have something to say, it is one change.
  const told = new Set(harmful.filter(([{ problem }]) => problem !== 'deprecated').map(([{ path }]) => path.join()))
  const gained = isRequest ? verdictsFrom(after, before) : verdictsFrom(before, after)
  const isNew = ([{ path, problem }]: [Difference, Verdict]): boolean =>
    problem === 'deprecated' || !told.has(path.join())
  return [...harmful, ...gained.filter(isNew)].map(([, verdict]) => verdict)
}
