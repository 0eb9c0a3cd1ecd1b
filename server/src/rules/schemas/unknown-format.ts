import { rename } from '../../generate/edits'
import { nearMiss } from '../../workspace/spelling'
import { placeOfValue } from '../engine/places'
import { fix, type Rule } from '../engine/rule'
import { isRegistered } from '../engine/vocabulary'
import { code, schemaIsRefused } from '../engine/wording'

export const unknownFormat: Rule = {
  name: 'unknown-format',
  concerns: ({ format }) => typeof format === 'string',
  usedSchema(schema, { route: { profile }, slot }, context) {
    const { format } = schema
    if (typeof format !== 'string' || !profile.unknownFormat || profile.formats.includes(format)) return undefined
    // `binary` describes an upload, which is no string in the body.
    if (format === 'binary' && profile.unknownFormat === 'rejects') return undefined
    const isChecked =
      (slot !== undefined || profile.responses === 'validated') &&
      (profile.validator === 'ajv' || schema.type === 'string')
    const at = isChecked ? placeOfValue(schema, 'format') : undefined
    const registered = at && context.vocabulary(at).formats
    if (!at || !registered || isRegistered(format, registered)) return undefined
    const meant = nearMiss(format, [...profile.formats, ...registered])
    const effect = {
      throws: schemaIsRefused(profile),
      rejects: `Every value will be rejected with ${profile.rejectionStatus}.`,
      skips: 'It is not checked.',
    }[profile.unknownFormat]
    return [
      {
        at,
        severity: profile.unknownFormat === 'skips' ? 'warning' : 'error',
        message: `The format ${code(format)} is not registered. ${effect}${meant ? ` Did you mean ${code(meant)}?` : ''}`,
        fixes: [meant !== undefined && fix(`Change to ${code(meant)}`, rename(at, meant))],
      },
    ]
  },
}
