import { ts } from 'ts-morph'
import { isSchemaValue } from '../contract/named-schemas'
import { type Route, SLOT_NAMES } from '../contract/route'
import { isFullyKnown } from '../contract/schema'
import type { Value } from '../evaluate/values'
import { isTooLarge } from '../evaluate/values/size'
import { isBuiltSchema } from '../libraries/typebox/common-exports'
import type { Names } from '../types/names'
import { nodeAt, type TextEdit } from '../workspace/spans'
import { pascalCase } from './code'
import type { Draft } from './draft'
import { insertBefore, marginOf, replace } from './edits'
import { builderCodeOf } from './from-json-schema'

/** "Convert to TypeBox schema", for plain JSON Schema and for the rules of other validators. */

export interface PlainSchema {
  node: ts.ObjectLiteralExpression
  schema: Value
}

/** The outermost literal around the offset that is a JSON Schema. */
export function plainSchemaAt(source: ts.SourceFile, offset: number, names: Names): PlainSchema | undefined {
  let found: PlainSchema | undefined
  for (let node = nodeAt(source, offset); !ts.isSourceFile(node) && !ts.isFunctionLike(node); node = node.parent) {
    if (!ts.isObjectLiteralExpression(node) || !/type|Of\b/.test(node.getText())) continue
    const schema = names.valueAt(node)
    if (isSchemaValue(schema) && !isBuiltSchema(schema) && !isTooLarge(schema) && isFullyKnown(schema))
      found = { node, schema }
  }
  return found
}

export function plainSchemaEdits({ node, schema }: PlainSchema, draft: Draft): TextEdit[] {
  const whole = ts.isAsExpression(node.parent) && ts.isConstTypeReference(node.parent.type) ? node.parent : node
  return draft.finish([replace(whole, draft.print(builderCodeOf(schema, draft), marginOf(whole)))])
}

/** The rules stay, since the route's validator needs them. Their schemas go before the route. */
export function loweredInputEdits({ method, path, inputs, node }: Route, draft: Draft): TextEdit[] {
  const { lineEnd, semicolon } = draft.layout
  const constants = inputs
    .filter(({ isLowered }) => isLowered)
    .map(({ slot, schema }) => {
      const name = draft.imports.freshName(
        pascalCase(`${method.toLowerCase()} ${path.template} ${SLOT_NAMES[slot]} schema`),
      )
      return `const ${name} = ${draft.print(builderCodeOf(schema, draft))}${semicolon}`
    })
  return draft.finish([
    insertBefore(
      draft.source.statements.find(({ end }) => end >= node.end) as ts.Statement,
      constants.join(lineEnd + lineEnd),
    ),
  ])
}
