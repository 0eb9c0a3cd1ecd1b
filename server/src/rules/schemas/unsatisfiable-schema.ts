import { ts } from 'ts-morph'
import { fieldsOf } from '../../contract/fields'
import { builderOf, definitionOf, type Schema, typesOf } from '../../contract/schema'
import { gapOf, isArray, isPlainObject } from '../../evaluate/values'
import { builderCalled, replace } from '../../generate/edits'
import { typeBoxLineOf } from '../../libraries/typebox/markers'
import { placeOfSchema, placeOfValue } from '../engine/places'
import { excuse, type Fix, fix, type Report, type Rule } from '../engine/rule'
import { code, listed } from '../engine/wording'

const BOUNDS = [
  { low: 'minimum', high: 'maximum' },
  { low: 'exclusiveMinimum', high: 'maximum' },
  { low: 'minimum', high: 'exclusiveMaximum' },
  { low: 'exclusiveMinimum', high: 'exclusiveMaximum' },
  { low: 'minLength', high: 'maxLength' },
  { low: 'minItems', high: 'maxItems' },
  { low: 'minProperties', high: 'maxProperties' },
] as const

const KEYWORDS = new Set<string>([...BOUNDS.map(({ low }) => low), 'enum', 'anyOf', 'oneOf', 'allOf', 'not'])

export const unsatisfiableSchema: Rule = {
  name: 'unsatisfiable-schema',
  schema: (schema) => (Object.keys(schema).some((keyword) => KEYWORDS.has(keyword)) ? check(schema) : undefined),
  concerns: (schema) => schema.allOf !== undefined && refusedKeys(membersOf(schema)).length > 0,
  usedSchema(schema, { route: { profile }, slot }) {
    const at = placeOfSchema(schema)
    // A serializer merges the members, and checks nothing.
    return at && !slot && profile.responses !== 'validated' && !kindConflict(membersOf(schema))
      ? [excuse(at)]
      : check(schema)
  },
}

const membersOf = ({ allOf }: Schema): Schema[] => (isArray(allOf) ? allOf.filter(isPlainObject) : [])

function* check(schema: Schema): Iterable<Report> {
  const report = (at: ts.Node | undefined, cause: string, fixes?: Report['fixes']): Report[] =>
    at ? [{ at, severity: 'error', message: cause, fixes }] : []
  for (const { low, high } of BOUNDS) {
    const from = schema[low]
    if (typeof from !== 'number') continue
    const to = schema[high]
    if (typeof to !== 'number' || from < to || (from === to && !/exclusive/.test(low + high))) continue
    yield* report(placeOfValue(schema, low), `No value has a ${code(low)} of ${from} and a ${code(high)} of ${to}.`)
  }
  const isEmpty = [schema.enum, schema.anyOf, schema.oneOf].some(
    (list) => isArray(list) && list.length === 0 && !gapOf(list),
  )
  if (
    isEmpty ||
    (schema.not !== undefined && /^(Union|Enum)$/.test(builderOf(schema) ?? '') && isWrittenEmpty(schema))
  ) {
    yield* report(placeOfSchema(schema), 'This has no members, so no value fits it.')
  }
  if (!isArray(schema.allOf)) return
  const members = membersOf(schema)
  const conflict = kindConflict(members)
  if (conflict) yield* report(placeOfSchema(schema), conflict)
  const refused = refusedKeys(members)
  if (refused.length > 0) {
    yield* report(
      placeOfSchema(schema),
      `One member is closed by \`additionalProperties: false\` and refuses ${listed(refused)}, which another one declares.`,
      [merge(schema)],
    )
  }
}

/** A helper may build a union from a list that is empty in one use. */
function isWrittenEmpty(schema: Schema): boolean {
  const call = definitionOf(schema)
  return (
    call !== undefined && ts.isCallExpression(call) && /^(\[\s*\]|\{\s*\})$/.test(call.arguments[0]?.getText() ?? '')
  )
}

function areDisjoint(schemas: Schema[]): string[] | undefined {
  const kinds = schemas
    .filter(({ nullable }) => !nullable)
    .map((schema) => typesOf(schema).map((type) => (type === 'integer' ? 'number' : type)))
    .filter((types) => types.length > 0)
  return kinds.length > 1 && !kinds[0]?.some((kind) => kinds.every((types) => types.includes(kind)))
    ? [...new Set(kinds.flat())]
    : undefined
}

function kindConflict(members: Schema[]): string | undefined {
  const kinds = areDisjoint(members)
  if (kinds) return `No value is ${listed(kinds)} at once.`
  const fields = members.flatMap((member) => fieldsOf(member).list)
  for (const { name } of fields.filter(({ isRequired }) => isRequired)) {
    const conflicting = areDisjoint(
      fields
        .filter((field) => field.name === name)
        .map(({ schema }) => schema)
        .filter(isPlainObject),
    )
    if (conflicting)
      return `${code(name)} would have to be ${listed(conflicting)} at once, so no value fits this intersection.`
  }
  return undefined
}

function refusedKeys(members: Schema[]): string[] {
  const keys = members.flatMap((member) => fieldsOf(member).list.map(({ name }) => name))
  const closed = members
    .filter((member) => member.additionalProperties === false)
    .map((member) => fieldsOf(member))
    .filter(({ isComplete, isOpen }) => isComplete && !isOpen)
  return [...new Set(keys.filter((key) => closed.some(({ list }) => list.every(({ name }) => name !== key))))]
}

function merge(schema: Schema): Fix | undefined {
  const call = definitionOf(schema)
  if (!call || !ts.isCallExpression(call) || builderCalled(call) !== 'Intersect' || call.arguments.length !== 1)
    return undefined
  const builders = call.expression.getText().slice(0, -'Intersect'.length)
  const members = call.arguments[0]?.getText()
  const merged =
    typeBoxLineOf(schema) === '1' ? `${builders}Interface(${members}, {}, ` : `${builders}Composite(${members}, `
  return builders
    ? fix('Merge into one closed object', replace(call, `${merged}{ additionalProperties: false })`))
    : undefined
}
