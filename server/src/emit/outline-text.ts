import { words } from '../../../shared/text'
import { fieldsOf } from '../contract/fields'
import { toJson } from '../contract/json'
import { References, splitRef } from '../contract/references'
import { labelOf, type Route, SLOT_NAMES } from '../contract/route'
import { alternativesOf, isEmptyContent, otherValuesOf, type Schema, typesOf } from '../contract/schema'
import { gapOf, isArray, isPlainObject, type Value } from '../evaluate/values'
import { unknownSchema } from '../libraries/typebox/markers'
import { parsedFormOf } from '../libraries/wrappers'
import { componentNameOf } from './schema-writer'

/** Schemas and routes as short, TypeScript-like text, for hovers. */

const CONSTRAINTS =
  words(`format pattern minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength
  minItems maxItems uniqueItems default deprecated`)
const MAX_DEPTH = 3
const MAX_MEMBERS = 30

function constraintsOf(schema: Value): string {
  if (!isPlainObject(schema)) return ''
  const parts = [schema, ...(alternativesOf(schema) ?? []), schema.items]
    .filter(isPlainObject)
    .filter((part) => part === schema || !parsedFormOf(schema))
  const listed = parts.flatMap((part) =>
    CONSTRAINTS.flatMap((keyword) =>
      toJson(part[keyword]) === undefined
        ? []
        : [`${part === schema.items ? 'item ' : ''}${keyword}: ${JSON.stringify(toJson(part[keyword])).slice(0, 60)}`],
    ),
  )
  return listed.length > 0 ? ` // ${[...new Set(listed)].join(', ')}` : ''
}

function typeText(given: Value, references: References, margin: string, depth: number): string {
  const schema = isPlainObject(given) ? (parsedFormOf(given) ?? given) : given
  if (unknownSchema(schema)) return '/* not evaluated */ unknown'
  if (!isPlainObject(schema)) return 'unknown'
  const name = typeof schema.$ref === 'string' ? splitRef(schema.$ref).name || 'this' : componentNameOf(schema)
  const isNamed = schema.$ref !== undefined || schema.type === 'object' || schema.allOf !== undefined
  if (name && isNamed && depth > 0) return name
  const inner = (part: Value): string => typeText(part, references, margin, depth + 0.5)
  if (depth > MAX_DEPTH) return '…'
  if (schema.$ref !== undefined)
    return references.follow(schema)
      ? typeText(references.follow(schema), references, margin, depth)
      : (name ?? 'unknown')
  const values = 'const' in schema ? [schema.const] : schema.enum
  const members = isArray(values)
    ? values.map((value) => JSON.stringify(toJson(value)) ?? '…')
    : alternativesOf(schema)?.map(inner)
  if (members) return [...members.slice(0, MAX_MEMBERS), ...(members.length > MAX_MEMBERS ? ['…'] : [])].join(' | ')
  if (schema.type === 'array')
    return isArray(schema.items) ? `[${schema.items.map(inner).join(', ')}]` : `Array<${inner(schema.items)}>`
  if (schema.type === 'object' || schema.allOf !== undefined) return objectText(schema, references, margin, depth)
  return typesOf(schema).join(' | ') || (schema.not ? 'never' : 'unknown')
}

function objectText(schema: Schema, references: References, margin: string, depth: number): string {
  const { list, isComplete } = fieldsOf(schema, references)
  const inside = `${margin}  `
  const lines = list
    .slice(0, MAX_MEMBERS)
    .map(
      ({ name, schema: field, isRequired }) =>
        `${/^[\w$]+$/.test(name) ? name : JSON.stringify(name)}${isRequired ? '' : '?'}: ${typeText(field, references, inside, depth + 1)}${constraintsOf(field)}`,
    )
  const rest = otherValuesOf(schema).find(isPlainObject)
  if (rest) lines.push(`[key: string]: ${typeText(rest, references, inside, depth + 1)}`)
  if (list.length > MAX_MEMBERS) lines.push(`// ${list.length - MAX_MEMBERS} more`)
  if (!isComplete && (schema.allOf ?? gapOf(schema.properties))) lines.push('// more that are not evaluated')
  return lines.length > 0 ? `{\n${lines.map((line) => `${inside}${line}\n`).join('')}${margin}}` : '{}'
}

export function describeSchema(schema: Value, references = new References(schema)): string {
  return typeText(schema, references, '', 0) + constraintsOf(schema)
}

/** The effective contract, with what prefixes and guards add. */
export function describeRoute(route: Route): string {
  const { parts, inputs, responses, registry, operation } = route
  const prefixes = parts.slice(0, -1).flatMap(({ text }) => (typeof text === 'string' ? text || [] : '(unknown)'))
  const text = (schema: Value, isInherited = false): string =>
    `${isInherited ? '/* inherited */ ' : ''}${isEmptyContent(schema) ? 'void' : describeSchema(schema, new References(schema, registry))}`
  const schemes = (operation.security ?? []).flatMap((requirement) => Object.keys(requirement.schemes))
  const notes = [
    labelOf(route),
    prefixes.length > 0 && `Prefix: ${prefixes.join(' + ')}`,
    schemes.length > 0 && `Security: ${schemes.join(', ')}`,
  ]
  return [
    ...notes.flatMap((note) => (note ? `// ${note.replace(/\s+/g, ' ')}` : [])),
    ...inputs.map(
      ({ slot, name, schema, isRequired, isInherited }) =>
        `${SLOT_NAMES[slot]}${name === undefined ? '' : `.${name}`}${isRequired === false ? '?' : ''}: ${text(schema, isInherited)}`,
    ),
    ...responses.map(
      ({ status, servedAs, schema, isInherited }) => `${servedAs ?? status}: ${text(schema, isInherited)}`,
    ),
  ].join('\n')
}
