import { ts } from 'ts-morph'
import { definitionOf } from '../../contract/schema'
import { gapOf, isPlainObject } from '../../evaluate/values'
import { build } from '../../generate/code'
import { Draft } from '../../generate/draft'
import { builderCalled, replace } from '../../generate/edits'
import { placeOfSchema } from '../engine/places'
import { fix, type Rule } from '../engine/rule'

const OPENERS = ['additionalProperties', 'patternProperties', 'allOf', 'anyOf', 'oneOf', '$ref', 'if']

export const emptyResponseObject: Rule = {
  name: 'empty-response-object',
  concerns: ({ properties }) => isPlainObject(properties) && Object.keys(properties).length === 0,
  usedSchema(schema, { route: { profile }, slot, keyword, declared }, { modules }) {
    if (slot || schema.type !== 'object' || (keyword !== 'properties' && keyword !== 'items')) return undefined
    if ('status' in declared && declared.status === '204') return undefined
    const isStripped =
      (profile.responses === 'serialized' || profile.responses === 'validated') &&
      !('keepsExtraFields' in declared && declared.keepsExtraFields)
    const call =
      isStripped && !gapOf(schema) && OPENERS.every((opener) => schema[opener] === undefined)
        ? definitionOf(schema)
        : undefined
    const at = call && placeOfSchema(schema)
    if (!call || !at) return undefined
    const draft = new Draft(call.getSourceFile(), modules)
    const options = ts.isCallExpression(call) ? call.arguments.slice(1).map((argument) => argument.getText()) : []
    const record = build('Record', build('String'), build('Unknown'), ...options)
    return [
      {
        at,
        severity: 'warning',
        message: 'A response keeps only the properties that its schema lists, so this object is always sent as `{}`.',
        related: [[declared.keyNode ?? declared.node, 'A route uses it here.']],
        fixes: [
          builderCalled(call) === 'Object' && fix('Use a Record', draft.finish([replace(call, draft.print(record))])),
        ],
      },
    ]
  },
}
