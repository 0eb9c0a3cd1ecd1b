import { ts } from 'ts-morph'
import type { Field } from '../../contract/fields'
import type { PathPart } from '../../contract/path'
import type { Declared, Route } from '../../contract/route'
import { definitionOf, type Schema } from '../../contract/schema'
import { keyOrigin, originOf, valueOrigin } from '../../evaluate/values/provenance'
import { contains, spanInside } from '../../generate/edits'
import { type Span, spanOf } from '../../workspace/spans'

/** Where findings go: the smallest range that the user would edit. */

/** The name of the builder that made the schema, or its literal. */
export function placeOfSchema(schema: Schema): ts.Node | undefined {
  const node = definitionOf(schema)
  return node && ts.isCallExpression(node) ? node.expression : node
}

export function placeOfKeyword(schema: Schema, keyword: string): ts.Node | undefined {
  return keyOrigin(schema, keyword) ?? placeOfSchema(schema)
}

export function placeOfValue(schema: Schema, keyword: string): ts.Node | undefined {
  return valueOrigin(schema, keyword) ?? originOf(schema[keyword]) ?? placeOfSchema(schema)
}

/** A declared schema's key, such as `body`, when the schema itself is written out there. */
export function placeOfDeclared({ node, keyNode }: Declared): ts.Node {
  return ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? node : (keyNode ?? node)
}

/** The field's key when the route writes it itself. A shared schema may be right for its other routes. */
export function placeOfField(field: Field, declared: Declared & { nameNode?: ts.Node }): ts.Node {
  return (
    declared.nameNode ?? (field.node && contains(declared.node, field.node) ? field.node : placeOfDeclared(declared))
  )
}

export function placeOfPath({ parts, anchor }: Route): ts.Node {
  const own = parts.at(-1)?.node
  return own && !ts.isCallExpression(own) ? own : anchor
}

function parameterPattern(name: string): RegExp {
  return new RegExp(String.raw`(?<=[:{*])${name.replace(/\W/g, '\\$&')}(?!\w)`)
}

/** The prefix or path that has the parameter, and the range of its name. */
export function placeOfParameter(route: Route, name: string): { part?: PathPart; span: Span; isExact: boolean } {
  const pattern = parameterPattern(name)
  const part = route.parts.findLast(({ text }) => typeof text === 'string' && pattern.test(text))
  const span = spanInside(part?.node ?? placeOfPath(route), pattern)
  return { part, span, isExact: part !== undefined && span.start !== spanOf(part.node).start }
}

/** The first line of a long expression says enough. */
export function headOf(node: ts.Node): Span {
  const span = spanOf(node)
  const lineEnd = node.getText().search(/\r?\n/)
  return lineEnd < 0 ? span : { ...span, end: span.start + lineEnd }
}

/** The name of a member of a type or an object literal, or the node itself. */
export function nameOf(node: ts.Node): ts.Node {
  return (node as ts.NamedDeclaration).name ?? node
}
