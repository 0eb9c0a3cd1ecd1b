import { ts } from 'ts-morph'

/** `undefined` when the text nests too deeply for the parser's stack. */
export function parseSource(path: string, text: string): ts.SourceFile | undefined {
  const kind = path.endsWith('.json') ? ts.ScriptKind.JSON : undefined
  try {
    return withParents(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, false, kind))
  } catch (error) {
    // The parser keeps its state in module variables, and only a finished parse clears them.
    ts.createSourceFile('reset.ts', '', ts.ScriptTarget.Latest)
    if (error instanceof RangeError) return undefined
    throw error
  }
}

/** The parser can do this too, in twice the time. */
function withParents(source: ts.SourceFile): ts.SourceFile {
  const hasComments = source.text.includes('/**')
  const pending: ts.Node[] = []
  let parent: ts.Node | undefined = source
  const adopt = (child: ts.Node): void => {
    ;(child as { parent?: ts.Node }).parent = parent
    if (hasComments || child.kind > ts.SyntaxKind.LastToken) pending.push(child)
  }
  for (; parent; parent = pending.pop()) {
    ts.forEachChild(parent, adopt)
    if (hasComments) (parent as { jsDoc?: ts.JSDoc[] }).jsDoc?.forEach(adopt)
  }
  return source
}

/** The offsets of a file's syntax errors. */
export function syntaxErrorsOf(source: ts.SourceFile): number[] {
  const { parseDiagnostics } = source as unknown as { parseDiagnostics: ts.DiagnosticWithLocation[] }
  return parseDiagnostics.map(({ start }) => start)
}

/** Looks through parentheses, `as`, `satisfies` and `!`, which leave a value as it is. */
export function unwrap(node: ts.Node): ts.Node {
  let inner = node
  while (isWrapper(inner.kind)) inner = (inner as ts.ParenthesizedExpression).expression
  return inner
}

function isWrapper(kind: ts.SyntaxKind): boolean {
  return (
    kind === ts.SyntaxKind.ParenthesizedExpression ||
    kind === ts.SyntaxKind.AsExpression ||
    kind === ts.SyntaxKind.TypeAssertionExpression ||
    kind === ts.SyntaxKind.SatisfiesExpression ||
    kind === ts.SyntaxKind.NonNullExpression
  )
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return (node as ts.HasModifiers).modifiers?.some((modifier) => modifier.kind === kind) ?? false
}

/** The names that a declaration or destructuring pattern binds. */
export function boundNames(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text]
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []))
}

export function topLevelVariablesOf({ statements }: ts.SourceFile): ts.VariableDeclaration[] {
  return statements.flatMap((statement) =>
    ts.isVariableStatement(statement) ? statement.declarationList.declarations : [],
  )
}

/** A short, single-line quotation of the code, for messages. */
export function excerpt(node: ts.Node): string {
  const text = node.getText().slice(0, 400).replace(/\s+/g, ' ')
  return text.length > 60 ? `${text.slice(0, 57)}…` : text
}

/** The code without its layout, comments and style of quotes. */
export function tokensOf(node: ts.Node): string {
  const tokens: string[] = []
  const note = (part: ts.Node): void => void tokens.push((part as ts.Identifier).text ?? String(part.kind))
  if (ts.isSourceFile(node)) return node.fileName
  note(node)
  walk(node, note)
  return tokens.join(' ')
}

/** Visits descendants in source order. Returning `false` skips a node's children. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const pending = [root]
  const queue = (child: ts.Node): void => void pending.push(child)
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node !== root && visit(node) === false) continue
    const firstChild = pending.length
    ts.forEachChild(node, queue)
    for (let low = firstChild, high = pending.length - 1; low < high; low++, high--) {
      const first = pending[low] as ts.Node
      pending[low] = pending[high] as ts.Node
      pending[high] = first
    }
  }
}

/** Whether the expression is a statement of its own, awaited or not, so that its value is not used. */
export function isDiscarded(node: ts.Node): boolean {
  const { parent } = node
  if (!parent || ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return parent !== undefined
  return (ts.isAwaitExpression(parent) || isWrapper(parent.kind)) && isDiscarded(parent)
}
