import { ts } from 'ts-morph'
import { References, splitRef } from '../../contract/references'
import { definitionOf, isFullyKnown } from '../../contract/schema'
import { valueOrigin } from '../../evaluate/values/provenance'
import { rename } from '../../generate/edits'
import { nearMiss } from '../../workspace/spelling'
import { fix, type Rule } from '../engine/rule'
import { code, schemaIsRefused } from '../engine/wording'

export const unresolvedRef: Rule = {
  name: 'unresolved-ref',
  concerns: ({ $ref }) => typeof $ref === 'string',
  usedSchema(schema, { route: { profile, registry }, declared, slot }) {
    const { $ref } = schema
    if (typeof $ref !== 'string' || !profile.resolvesRefs || registry.gap || (!slot && profile.responses === 'unknown'))
      return undefined
    const references = new References(declared.schema, registry)
    const { name } = splitRef($ref)
    // A pointer inside a registered schema is relative to that schema.
    if ($ref.startsWith('#') || name.includes('json-schema.org') || references.resolve(name) !== undefined)
      return undefined
    if (!isFullyKnown(declared.schema) || [...registry.entries.values()].some((entry) => !isFullyKnown(entry.schema)))
      return undefined
    const call = definitionOf(schema)
    const at =
      valueOrigin(schema, '$ref') ?? (call && ts.isCallExpression(call) ? call.arguments[0] : call) ?? declared.node
    const meant = nearMiss(name, references.names)
    return [
      {
        at,
        severity: 'error',
        message: `No schema named ${code(name)} is registered where this route can see it. ${schemaIsRefused(profile)}${meant ? ` Did you mean ${code(meant)}?` : ''}`,
        related: [[at === declared.node ? undefined : declared.node, 'The route uses it here.']],
        fixes: [
          meant !== undefined &&
            ts.isStringLiteralLike(at) &&
            fix(
              `Change to ${code(meant)}`,
              rename(
                at,
                at.text.replace(name, () => meant),
              ),
            ),
        ],
        subject: name,
      },
    ]
  },
}
