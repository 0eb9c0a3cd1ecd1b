import type { ts } from 'ts-morph'
import { type Json, toJson } from '../../contract/json'
import { allSchemasIn, alternativesOf, builderOf, type Schema, takesAnything } from '../../contract/schema'
import { findUnknown } from '../../evaluate/builtins/pure'
import { isArray, isPlainObject, Unknown, type Value } from '../../evaluate/values'
import { entryOrigin, valueOrigin } from '../../evaluate/values/provenance'
import { codeOfJson, Printer } from '../../generate/code'
import { replace } from '../../generate/edits'
import { layoutOf } from '../../generate/style'
import { cachedByIdentity } from '../../incremental/cached'
import { isCodec } from '../../libraries/typebox/markers'
import { isAddedBuilder, isUploadBuilder } from '../../libraries/wrappers'
import { excuse, fix, type Report, type Rule } from '../engine/rule'
import { validatorOf } from '../engine/validation'
import { code, FAILS_TO_START } from '../engine/wording'

interface Failure {
  at: ts.Node
  value: Json
  problem: string
  /** What a coercing validator makes of it, when that passes. */
  coerced?: Json
}

/** Why a value that the user wrote in the schema fails it. */
function failureOf(schema: Schema, given: Value, at: ts.Node | undefined): Failure | undefined {
  const value = at && given !== undefined && !findUnknown(given, { node: at }) ? toJson(given) : undefined
  if (!at || value === undefined || given instanceof RegExp || isUploadBuilder(builderOf(schema))) return undefined
  // Beside a codec, the value may be in its decoded form.
  if (allSchemasIn(schema).some((part) => isCodec(part) && !isAddedBuilder(builderOf(part)))) return undefined
  const validate = validatorOf(schema)
  const problem = validate?.(value, false)?.problem
  if (problem === undefined) return undefined
  const coerced = value === null ? undefined : validate?.(value, true)
  return { at, value, problem, coerced: coerced && !coerced.problem ? coerced.value : undefined }
}

const defaultFailure = cachedByIdentity((schema: Schema): Failure | undefined => {
  // An empty object makes a validator go on to fill in the defaults of the properties.
  const isSeed = isPlainObject(schema.default) && Object.keys(schema.default).length === 0
  return schema.default === undefined || isSeed
    ? undefined
    : failureOf(schema, schema.default, valueOrigin(schema, 'default'))
})

/** An example such as `0x...`, or one with some of the keys, shows what a value looks like and is not meant to pass. */
function isAbbreviated({ value, problem }: Failure): boolean {
  if (/must have required property|matches no member/.test(problem) && typeof value === 'object') return true
  return /must match (pattern|format)/.test(problem) && /\.\.\.|…|\{\w+\}/.test(JSON.stringify(value))
}

function reportOf(
  { at, value, problem, coerced }: Failure,
  kind: string,
  severity: Report['severity'],
  effect = '',
): Report {
  const corrected =
    coerced === undefined ? undefined : new Printer(layoutOf(at.getSourceFile()), () => '').print(codeOfJson(coerced))
  const isLiteral = typeof value !== 'object' && at.getText().replace(/^['"`]|['"`]$/g, '') === String(value)
  return {
    at,
    severity,
    message: `The ${kind} ${code(JSON.stringify(value))} does not fit its own schema: ${problem}.${effect}`,
    fixes: [corrected !== undefined && isLiteral && fix(`Change to ${code(corrected)}`, replace(at, corrected), true)],
  }
}

function defaultsInMembersOf(schema: Schema): ts.Node[] {
  const alternatives = alternativesOf(schema)
  if (!alternatives || takesAnything(schema)) return []
  const properties = alternatives
    .flatMap(allSchemasIn)
    .flatMap((part) => (isPlainObject(part.properties) ? Object.values(part.properties) : []))
  return properties
    .filter(
      (property) => isPlainObject(property) && property.default !== undefined && !(property.default instanceof Unknown),
    )
    .map((property) => entryOrigin(property, 'default'))
    .filter((entry) => entry !== undefined)
}

function* checkValues(schema: Schema): Iterable<Report> {
  const { example, examples } = schema
  const ownDefault = defaultFailure(schema)
  if (ownDefault) yield reportOf(ownDefault, 'default', ownDefault.coerced === undefined ? 'warning' : 'hint')
  const listed = isArray(examples)
    ? examples.map((value, index) =>
        failureOf(schema, value, valueOrigin(examples, String(index)) ?? valueOrigin(schema, 'examples')),
      )
    : []
  for (const failure of [failureOf(schema, example, valueOrigin(schema, 'example')), ...listed]) {
    if (failure)
      yield reportOf(failure, 'example', failure.coerced === undefined && !isAbbreviated(failure) ? 'warning' : 'hint')
  }
}

/** Excuses a member's default that fails the member but fits the whole union, as it is only misplaced. */
function* excusesIn(union: Schema): Iterable<Report> {
  for (const member of alternativesOf(union)?.filter(isPlainObject) ?? []) {
    const failure = defaultFailure(member)
    if (failure && !validatorOf(union)?.(failure.value, false)?.problem) yield excuse(failure.at)
  }
}

export const invalidDefault: Rule = {
  name: 'invalid-default',
  schema: (schema) =>
    schema.default === undefined && schema.example === undefined && schema.examples === undefined
      ? alternativesOf(schema) && excusesIn(schema)
      : [...checkValues(schema), ...excusesIn(schema)],
  concerns: (schema) => schema.default !== undefined || defaultsInMembersOf(schema).length > 0,
  *usedSchema(schema, { route: { profile }, slot, keyword, declared }) {
    if (!slot || profile.validator === 'unknown' || !profile.fillsDefaults.includes(slot)) return
    const isFilled = keyword === 'properties' || (keyword === undefined && 'name' in declared)
    const failure = isFilled ? defaultFailure(schema) : undefined
    if (failure && (failure.coerced === undefined || !profile.coerces.includes(slot))) {
      yield reportOf(
        failure,
        'default',
        'error',
        ` A request that leaves it out will fail with ${profile.rejectionStatus}.`,
      )
    }
    if (!profile.refusesUnknownKeywords) return
    for (const at of defaultsInMembersOf(schema))
      yield { at, severity: 'error', message: `Ajv refuses a default inside a member of a union. ${FAILS_TO_START}` }
  },
}
