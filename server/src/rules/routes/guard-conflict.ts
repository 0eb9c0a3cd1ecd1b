import { ts } from 'ts-morph'
import { differences } from '../../contract/compare'
import { type Declared, SLOT_NAMES } from '../../contract/route'
import { shapeOfSchema } from '../../contract/schema-shape'
import type { Shape } from '../../contract/shape'
import { addMembers } from '../../generate/edits'
import { layoutOf } from '../../generate/style'
import { fix, type Rule } from '../engine/rule'

export const guardConflict: Rule = {
  name: 'guard-conflict',
  *route({ oddities, registry }) {
    for (const oddity of oddities) {
      if (oddity.kind !== 'overridden') continue
      const { slot, winner, loser, guard, guardWins } = oddity
      const [kept, dropped] = [winner, loser].map(({ schema }: Declared) => shapeOfSchema(schema, { registry })) as [
        Shape,
        Shape,
      ]
      const hasEveryKey =
        kept.kind !== 'object' ||
        dropped.kind !== 'object' ||
        kept.isPartlyUnknown ||
        [...dropped.properties.keys()].every((key) => kept.properties.has(key))
      if (hasEveryKey && differences(kept, dropped, { demands: 'every' }).length === 0) continue
      const [own, guarding] = guardWins ? [loser, winner] : [winner, loser]
      const { quote } = layoutOf(guard.getSourceFile())
      const name = SLOT_NAMES[slot]
      yield {
        at: own.keyNode ?? own.node,
        severity: 'warning',
        message: guardWins
          ? `A guard declares ${name} too, and replaces this schema once the instance is mounted. This one is never checked.`
          : `This schema replaces the guard's ${name} schema, which is not checked for this route.`,
        related: [[guarding.keyNode ?? guarding.node, "The guard's schema is here."]],
        fixes: [
          ts.isObjectLiteralExpression(guard) &&
            !/\bschema\s*:/.test(guard.getText()) &&
            fix(
              'Make the guard standalone, so that both apply',
              addMembers(guard, [() => `schema: ${quote}standalone${quote}`]),
            ),
        ],
      }
    }
  },
}
