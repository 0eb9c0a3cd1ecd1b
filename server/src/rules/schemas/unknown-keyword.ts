import { ts } from 'ts-morph'
import { words } from '../../../../shared/text'
import type { Schema } from '../../contract/schema'
import { keysOf } from '../../evaluate/values'
import { keyOrigin } from '../../evaluate/values/provenance'
import { rename, wrap } from '../../generate/edits'
import { nearMiss } from '../../workspace/spelling'
import { type Context, type Fix, fix, type Report, type Rule } from '../engine/rule'
import { isRegistered } from '../engine/vocabulary'
import { code, schemaIsRefused } from '../engine/wording'

/** What Ajv knows by default. */
const AJV_KEYWORDS = new Set(
  words(`$schema $id $ref $defs $comment $async $vocabulary definitions type nullable enum const multipleOf maximum minimum
   exclusiveMaximum exclusiveMinimum maxLength minLength pattern format items additionalItems maxItems minItems
   uniqueItems contains maxProperties minProperties required properties patternProperties additionalProperties
   dependencies propertyNames if then else allOf anyOf oneOf not title description default deprecated readOnly
   writeOnly examples contentMediaType contentEncoding contentSchema`),
)

/** Keywords of later drafts, of OpenAPI and of common tools, which are no slips. */
const OTHER_KEYWORDS = new Set(
  words(`example prefixItems minContains maxContains unevaluatedProperties unevaluatedItems dependentRequired dependentSchemas
   discriminator externalDocs xml id error errors errorMessage maxSize minSize extension headers content defaults types
   formats patterns titles source flags`),
)

const SYNONYMS: Record<string, string> = {
  regex: 'pattern',
  desc: 'description',
  defaultValue: 'default',
  example: 'examples',
}
const BOUND_NAMES: Record<string, string> = { string: 'Length', array: 'Items', number: 'imum', integer: 'imum' }

function meantBy(keyword: string, { type }: Schema): string | undefined {
  if ((keyword === 'min' || keyword === 'max') && typeof type === 'string' && BOUND_NAMES[type])
    return keyword + BOUND_NAMES[type]
  return Object.hasOwn(SYNONYMS, keyword) ? SYNONYMS[keyword] : nearMiss(keyword, AJV_KEYWORDS)
}

function correction(at: ts.Node, keyword: string, meant: string | undefined, schema: Schema): Fix | undefined {
  if (meant === undefined || meant in schema) return undefined
  const value = ts.isPropertyAssignment(at.parent) ? at.parent.initializer : undefined
  if (keyword === 'example')
    return value && fix('Change to `examples`', [rename(at, meant), ...wrap(value, '[', ']')], true)
  return fix(`Change to ${code(meant)}`, rename(at, meant))
}

export const unknownKeyword: Rule = {
  name: 'unknown-keyword',
  concerns: (schema) => keysOf(schema).some((keyword) => !AJV_KEYWORDS.has(keyword)),
  usedSchema(schema, { route: { profile }, slot }, context) {
    const strangers = keysOf(schema).filter(
      (keyword) => !AJV_KEYWORDS.has(keyword) && !profile.keywords.includes(keyword),
    )
    const refusal = slot && profile.refusesUnknownKeywords ? schemaIsRefused(profile) : undefined
    return strangers.length > 0
      ? strangers.flatMap((keyword) => check(keyword, schema, refusal, context) ?? [])
      : undefined
  },
}

/** `refusal` says what a strict validator does. Without one, only a slip is reported. */
function check(keyword: string, schema: Schema, refusal: string | undefined, context: Context): Report | undefined {
  const at = keyOrigin(schema, keyword)
  const meant = meantBy(keyword, schema)
  if (!at || schema[keyword] === undefined || (!refusal && (meant === undefined || OTHER_KEYWORDS.has(keyword))))
    return undefined
  if (isRegistered(keyword, context.vocabulary(at).keywords)) return undefined
  const statement = refusal
    ? `Ajv's strict mode refuses the unknown keyword ${code(keyword)}. ${refusal}`
    : `${code(keyword)} is not a keyword, so it checks nothing.`
  return {
    at,
    severity: refusal ? 'error' : 'warning',
    message: statement + (meant ? ` Did you mean ${code(meant)}?` : ''),
    fixes: [correction(at, keyword, meant, schema)],
  }
}
