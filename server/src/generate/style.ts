import { ts } from 'ts-morph'
import { cachedByIdentity } from '../incremental/cached'
import { walk } from '../workspace/parse'

/** How a file is laid out. */
export interface Layout {
  quote: string
  indent: string
  semicolon: string
  /** What follows the last member of a list that spans lines. */
  trailingComma: string
  lineEnd: string
}

export const layoutOf = cachedByIdentity((source: ts.SourceFile): Layout => {
  const { text } = source
  const votes = { double: 0, semicolon: 0, trailingComma: 0 }
  walk(source, (node) => {
    if (ts.isStringLiteral(node) && !ts.isJsxAttribute(node.parent)) votes.double += text[node.end - 1] === '"' ? 1 : -1
    if (
      ts.isObjectLiteralExpression(node) &&
      node.properties.length > 0 &&
      text.slice(node.properties.end, node.end).includes('\n')
    )
      votes.trailingComma += node.properties.hasTrailingComma ? 1 : -1
    const isTerminated =
      ts.isImportDeclaration(node) ||
      ts.isVariableStatement(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isExpressionStatement(node)
    const isMember = ts.isPropertySignature(node) && /^[ \t]*(\/\/.*)?\r?\n/.test(text.slice(node.end, node.end + 200))
    if (isTerminated || isMember) votes.semicolon += text[node.end - 1] === ';' ? 1 : -1
  })
  return {
    quote: votes.double > 0 ? '"' : "'",
    indent: /[{[(]\r?\n(\t| {2,8})(?=\S)/.exec(text)?.[1] ?? '  ',
    semicolon: votes.semicolon > 0 ? ';' : '',
    trailingComma: votes.trailingComma < 0 ? '' : ',',
    lineEnd: text.includes('\r\n') ? '\r\n' : '\n',
  }
})
