import { membersOf, type Property, type Shape, without } from '../contract/shape'
import { build, type Code, codeOfJson, type Printer } from './code'

/** Shapes as schemas and as types, for the fixes that write a part of one. */

const MAX_DEPTH = 6
const BUILDERS: Partial<Record<Shape['kind'], string>> = {
  string: 'String',
  number: 'Number',
  boolean: 'Boolean',
  null: 'Null',
  never: 'Never',
}

export const DATE_TIME: Code = build('String', codeOfJson({ format: 'date-time' }))

export function isOptionalProperty({ isOptional, shape }: Property): boolean {
  return isOptional || membersOf(shape()).some(({ kind }) => kind === 'undefined')
}

/** With `widens`, a literal stands for its kind, as it does in a value. */
export function schemaOfShape(given: Shape, widens = false, depth = 0): Code {
  const shape = without(given, 'undefined')
  const inner = (part: Shape): Code => schemaOfShape(part, widens, depth + 1)
  if (depth > MAX_DEPTH) return build('Unknown')
  switch (shape.kind) {
    case 'literal':
      return widens ? inner({ kind: typeof shape.value as 'number' }) : build('Literal', codeOfJson(shape.value))
    case 'date':
      return DATE_TIME
    case 'array':
      return build('Array', shape.items().kind === 'never' ? build('Unknown') : inner(shape.items()))
    case 'tuple':
      return build('Tuple', { items: shape.items.map(inner) })
    case 'union': {
      const ordered = shape.members.toSorted((a, b) => Number(a.kind === 'null') - Number(b.kind === 'null'))
      const items = [...new Map(ordered.map(inner).map((member) => [JSON.stringify(member), member])).values()]
      return items.length > 1 ? build('Union', { items }) : (items[0] as Code)
    }
    case 'object':
      if (shape.rest && shape.properties.size === 0) return build('Record', build('String'), inner(shape.rest()))
      return build('Object', {
        entries: [...shape.properties].map(([key, property]) => ({
          key,
          value: schemaOfProperty(property, widens, depth + 1),
        })),
      })
    default:
      return build(BUILDERS[shape.kind] ?? 'Unknown')
  }
}

export function schemaOfProperty(property: Property, widens = false, depth = 0): Code {
  const schema = schemaOfShape(property.shape(), widens, depth)
  return isOptionalProperty(property) ? build('Optional', schema) : schema
}

export function typeOfShape(shape: Shape, printer: Printer, depth = 0): string {
  const inner = (part: Shape): string => typeOfShape(part, printer, depth + 1)
  if (depth > MAX_DEPTH) return 'unknown'
  switch (shape.kind) {
    case 'any':
      return 'unknown'
    case 'literal':
      return printer.print(codeOfJson(shape.value))
    case 'date':
      return 'Date'
    case 'array':
      return shape.items().kind === 'union' ? `(${inner(shape.items())})[]` : `${inner(shape.items())}[]`
    case 'tuple':
      return `[${shape.items.map(inner).join(', ')}]`
    case 'union':
      return [...new Set(shape.members.map(inner))].join(' | ')
    case 'object': {
      if (shape.rest && shape.properties.size === 0) return `Record<string, ${inner(shape.rest())}>`
      const members = [...shape.properties].map(([name, property]) => memberOfType(name, property, printer, depth + 1))
      return members.length > 0 ? `{ ${members.join('; ')} }` : 'object'
    }
    default:
      return shape.kind
  }
}

export function memberOfType(name: string, { isOptional, shape }: Property, printer: Printer, depth = 0): string {
  return `${printer.key(name)}${isOptional ? '?' : ''}: ${typeOfShape(shape(), printer, depth)}`
}
