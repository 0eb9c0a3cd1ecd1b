import { ts } from 'ts-morph'
import { allSchemasIn, isFullyKnown, JSON_TYPES, type Schema, typesOf } from '../../contract/schema'
import { MONGODB_KEYWORDS, toMongoValidator } from '../../emit/mongodb'
import { gapOf, isPlainObject, keysOf } from '../../evaluate/values'
import { codeOfJson } from '../../generate/code'
import { Draft } from '../../generate/draft'
import { marginOf, replace } from '../../generate/edits'
import { walk } from '../../workspace/parse'
import { headOf, placeOfKeyword } from '../engine/places'
import { fix, type Report, type Rule } from '../engine/rule'
import { listed } from '../engine/wording'

export const mongodbUnsupported: Rule = {
  name: 'mongodb-unsupported',
  module({ source }, { types, modules }) {
    const reports: Report[] = []
    if (!source.text.includes('$jsonSchema')) return reports
    walk(source, (node) => {
      if (!ts.isPropertyAssignment(node) || node.name.getText().replace(/['"]/g, '') !== '$jsonSchema') return
      const schema = types.names.valueAt(node.initializer)
      if (!isPlainObject(schema)) return
      const refused = allSchemasIn(schema).flatMap((part) => refusedIn(part).map((what) => ({ part, what })))
      const lacksId =
        schema.additionalProperties === false &&
        isPlainObject(schema.properties) &&
        !gapOf(schema.properties) &&
        !('_id' in schema.properties)
      if (refused.length === 0 && !lacksId) return
      const converted = new Draft(source, modules).print(
        codeOfJson(toMongoValidator(schema).validator.$jsonSchema),
        marginOf(node),
      )
      reports.push({
        at: headOf(node.initializer),
        severity: 'error',
        message:
          refused.length > 0
            ? `MongoDB refuses ${listed([...new Set(refused.map(({ what }) => what))])} in a \`$jsonSchema\`, so the command will fail.`
            : 'This schema is closed and lacks `_id`, which every document has. Every insert will fail.',
        related: refused.slice(0, 5).map(({ part, what }) => [placeOfKeyword(part, what), `\`${what}\` is here.`]),
        fixes: [isFullyKnown(schema) && fix('Insert the converted validator', replace(node.initializer, converted))],
      })
    })
    return reports
  },
}

function refusedIn(schema: Schema): string[] {
  const keywords = keysOf(schema).filter((keyword) => !MONGODB_KEYWORDS.has(keyword) && schema[keyword] !== undefined)
  const types = typesOf(schema).filter((type) => type === 'integer' || !JSON_TYPES.includes(type))
  const bounds = ['exclusiveMinimum', 'exclusiveMaximum'].filter((keyword) => typeof schema[keyword] === 'number')
  return [...keywords, ...types.map((type) => `type: ${type}`), ...bounds]
}
