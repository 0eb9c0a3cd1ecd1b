import { ts } from 'ts-morph'
import { moduleSyntaxOf } from '../evaluate/modules/module-syntax'

/** For `Static<typeof X>` and its relatives, the name `X` and whether codecs are decoded. */
export function staticTypeOf(type: ts.Node): { name: ts.EntityName; isDecoded: boolean } | undefined {
  if (ts.isTypeQueryNode(type) && ts.isQualifiedName(type.exprName) && type.exprName.right.text === 'static') {
    return { name: type.exprName.left, isDecoded: true }
  }
  const reference = ts.isTypeReferenceNode(type)
    ? type.typeName
    : ts.isExpressionWithTypeArguments(type)
      ? type.expression
      : undefined
  const [argument] = (type as ts.TypeReferenceNode).typeArguments ?? []
  if (!reference || !argument || !ts.isTypeQueryNode(argument)) return undefined
  const text = ts.isIdentifier(reference) ? reference.text : reference.getText()
  const written = text.slice(text.lastIndexOf('.') + 1)
  const name = moduleSyntaxOf(type.getSourceFile()).imports.get(written)?.name ?? written
  if (!/^(Static(Decode|Encode)?|UnwrapSchema|FromSchema)$/.test(name)) return undefined
  return { name: argument.exprName, isDecoded: name === 'StaticDecode' || name === 'UnwrapSchema' }
}
