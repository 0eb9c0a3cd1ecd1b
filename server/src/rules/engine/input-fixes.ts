import { ts } from 'ts-morph'
import { type Input, type Route, SLOT_NAMES } from '../../contract/route'
import { builderOf } from '../../contract/schema'
import { isPlainObject } from '../../evaluate/values'
import { build } from '../../generate/code'
import { Draft } from '../../generate/draft'
import { addMembers, rename } from '../../generate/edits'
import { propertiesLiteralOf } from '../../generate/reconcile'
import { type Context, type Fix, fix } from './rule'
import { code } from './wording'

/** Adds a string property to an input's object schema. */
export function addToSchema(
  name: string,
  { schema, slot }: Input,
  isOptional: boolean,
  { modules }: Context,
): Fix | undefined {
  const literal = isPlainObject(schema) && builderOf(schema) ? propertiesLiteralOf(schema) : undefined
  if (!literal) return undefined
  const draft = new Draft(literal.getSourceFile(), modules)
  const value = isOptional ? build('Optional', build('String')) : build('String')
  return fix(
    `Add ${code(name)} to the ${SLOT_NAMES[slot]} schema`,
    draft.finish(addMembers(literal, [() => `${draft.printer.key(name)}: ${draft.print(value)}`])),
  )
}

/** The name in `request.query.page`, `query['page']` or `const { page } = query`. */
export function keyOfRead(node: ts.Node): ts.Node {
  if (ts.isElementAccessExpression(node)) return node.argumentExpression
  if (ts.isBindingElement(node)) return node.propertyName ?? node.name
  return ts.isPropertyAccessExpression(node) ? node.name : node
}

/** Renames the slot's key, when the route has no query yet. */
export function moveToQuery({ keyNode, name, isInherited }: Input, route: Route): Fix | undefined {
  const isFree = name === undefined && !isInherited && route.inputs.every(({ slot }) => slot !== 'query')
  return isFree && keyNode && ts.isIdentifier(keyNode) && keyNode.text !== 'schema'
    ? fix('Move to the query', rename(keyNode, route.profile.queryKey))
    : undefined
}
