import { ts } from 'ts-morph'
import { definitionOf, isEmptyContent } from '../../contract/schema'
import { Draft } from '../../generate/draft'
import { builderCalled, replace } from '../../generate/edits'
import { DATE_TIME } from '../../generate/from-shape'
import { placeOfSchema } from '../engine/places'
import { fix, type Rule } from '../engine/rule'
import { TYPEBOX_TYPES } from '../engine/validation'
import { code, schemaIsRefused } from '../engine/wording'

/** What a TypeBox validator knows, and no JSON body can hold. */
const NEVER_IN_JSON = ['Date', 'bigint']

export const nonJsonType: Rule = {
  name: 'non-json-type',
  concerns: ({ type }) => typeof type === 'string' && TYPEBOX_TYPES.includes(type),
  usedSchema(schema, { route: { profile }, slot, keyword, declared }, { modules }) {
    const type = schema.type as string
    const isRefused = slot
      ? profile.validator === 'ajv'
      : profile.responses === 'serialized' && !(keyword === undefined && isEmptyContent(schema))
    const isConverted = ('coerces' in declared && declared.coerces === true) || profile.dropsUndeclaredInput
    const isNeverMet =
      slot === 'body' &&
      profile.validator === 'typebox' &&
      NEVER_IN_JSON.includes(type) &&
      keyword !== 'anyOf' &&
      !isConverted
    const at = isRefused || isNeverMet ? placeOfSchema(schema) : undefined
    if (!at) return undefined
    const call = definitionOf(schema)
    const isPlainDate =
      call !== undefined && ts.isCallExpression(call) && builderCalled(call) === 'Date' && call.arguments.length === 0
    const draft = new Draft(at.getSourceFile(), modules)
    const effect = isRefused
      ? schemaIsRefused(profile)
      : `A request that has it will fail with ${profile.rejectionStatus}.`
    return [
      {
        at,
        severity: 'error',
        message: `JSON has no ${code(type)} type. ${effect}`,
        related: [[declared.keyNode ?? declared.node, 'A route uses it here.']],
        fixes: [isPlainDate && fix('Use a date-time string', draft.finish([replace(call, draft.print(DATE_TIME))]))],
      },
    ]
  },
}
