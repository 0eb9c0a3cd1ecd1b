import { ts } from 'ts-morph'
import { endOfLine } from '../workspace/lines'
import { walk } from '../workspace/parse'
import { type Span, spanOf, type TextEdit } from '../workspace/spans'
import { layoutOf } from './style'

/** Small edits of source text that keep the comments and the layout around them. */

export function insertAt(node: ts.Node, offset: number, text: string): TextEdit {
  return { file: node.getSourceFile().fileName, start: offset, end: offset, text }
}

/** Puts new statements before a top-level one and its comments. */
export function insertBefore(statement: ts.Statement, text: string): TextEdit {
  const source = statement.getSourceFile()
  const gap = layoutOf(source).lineEnd.repeat(2)
  return statement.pos === 0
    ? insertAt(source, 0, text + gap)
    : insertAt(source, endOfLine(source.text, statement.pos), gap + text)
}

export function marginOf(node: ts.Node): string {
  const { text } = node.getSourceFile()
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', node.getStart()) + 1, node.getStart() + 1))?.[0] ?? ''
}

/** The comments between a node's first and last token. */
export function commentsIn(node: ts.Node): string[] {
  const source = node.getSourceFile()
  if (!/\/[/*]/.test(node.getText())) return []
  const ranges = new Map<number, ts.CommentRange>()
  const collect = (parent: ts.Node): void => {
    for (const token of parent
      .getChildren(source)
      .flatMap((child) => (child.kind === ts.SyntaxKind.SyntaxList ? child.getChildren(source) : child))) {
      const found = ts.isJSDoc(token)
        ? []
        : [ts.getLeadingCommentRanges(source.text, token.pos), ts.getTrailingCommentRanges(source.text, token.pos)]
      for (const range of found.flatMap((list) => list ?? []))
        if (range.pos > node.getStart() && range.end < node.end) ranges.set(range.pos, range)
    }
  }
  collect(node)
  walk(node, collect)
  return [...ranges.values()].sort((a, b) => a.pos - b.pos).map(({ pos, end }) => source.text.slice(pos, end))
}

function asBlockComment(comment: string): string {
  return comment.startsWith('/*') ? comment : `/* ${comment.slice(2).trim().replaceAll('*/', '* /')} */`
}

/** Comments inside the node that the new text lacks stand before it. */
export function replace(node: ts.Node, text: string): TextEdit {
  const lost = commentsIn(node).filter((comment) => !text.includes(comment))
  return { ...spanOf(node), text: [...lost.map(asBlockComment), text].join(' ') }
}

export function wrap(node: ts.Node, before: string, after: string): TextEdit[] {
  return [insertAt(node, node.getStart(), before), insertAt(node, node.end, after)]
}

/** Where `text` stands inside a string literal, or else the whole node. */
export function spanInside(node: ts.Node, pattern: RegExp): Span {
  const span = spanOf(node)
  const match = ts.isStringLiteralLike(node) || ts.isTemplateExpression(node) ? pattern.exec(node.getText()) : null
  return match ? { ...span, start: span.start + match.index, end: span.start + match.index + match[0].length } : span
}

/** Changes the text of a key or string, in the quotes it has. `undefined` when the node is neither. */
export function rename(node: ts.Node, name: string): TextEdit | undefined {
  const isPlain = /^[A-Za-z_$][\w$]*$/.test(name)
  const quote = ts.isStringLiteralLike(node) ? node.getText().charAt(0) : layoutOf(node.getSourceFile()).quote
  const quoted =
    quote + name.replace(/[\\'"`\n]/g, (character) => (character === '\n' ? '\\n' : `\\${character}`)) + quote
  if (ts.isStringLiteralLike(node)) return replace(node, quoted)
  const { parent } = node
  if (ts.isShorthandPropertyAssignment(parent) || (ts.isBindingElement(parent) && !parent.propertyName)) {
    return insertAt(node, node.getStart(), `${isPlain ? name : quoted}: `)
  }
  if (ts.isPropertyAccessExpression(parent) && parent.name === node) return isPlain ? replace(node, name) : undefined
  const isKey = ts.isBindingElement(parent)
    ? parent.propertyName === node
    : (parent as ts.NamedDeclaration).name === node && !ts.isComputedPropertyName(node)
  return isKey ? replace(node, isPlain || /^\d+$/.test(name) ? name : quoted) : undefined
}

export type MemberList = ts.ObjectLiteralExpression | ts.TypeLiteralNode | ts.InterfaceDeclaration

/** Adds members at the end. Each is printed for the margin it gets. */
export function addMembers(list: MemberList, members: ((margin: string) => string)[]): TextEdit[] {
  const source = list.getSourceFile()
  const layout = layoutOf(source)
  const isValue = ts.isObjectLiteralExpression(list)
  const existing: ts.NodeArray<ts.Node> = isValue ? list.properties : list.members
  const last = existing.at(-1)
  if (!last)
    return [
      insertAt(list, existing.pos, ` ${members.map((print) => print(marginOf(list))).join(isValue ? ', ' : '; ')} `),
    ]
  const ending = isValue ? (existing.hasTrailingComma ? ',' : '') : (/[;,]$/.exec(last.getText())?.[0] ?? '')
  const texts = members.map((print) => print(marginOf(last)))
  if (!source.text.slice(existing.pos, last.getStart()).includes('\n')) {
    const separator = isValue ? ',' : ending || ';'
    return [
      insertAt(
        list,
        last.end,
        texts.map((text) => (isValue || !ending ? `${separator} ${text}` : ` ${text}${ending}`)).join(''),
      ),
    ]
  }
  const lines = texts.map(
    (text, index) => layout.lineEnd + marginOf(last) + text + (isValue && index < texts.length - 1 ? ',' : ending),
  )
  const added = insertAt(list, endOfLine(source.text, isValue ? existing.end : last.end), lines.join(''))
  return isValue && !ending ? [insertAt(list, last.end, ','), added] : [added]
}

/** Removes a property or member with its comma, and its line if nothing else is on it. Its comments stay. */
export function removeMember(member: ts.Node): TextEdit {
  const { text } = member.getSourceFile()
  const span = spanOf(member)
  const end = span.end + (/^\s*,/.exec(text.slice(span.end, span.end + 200))?.[0].length ?? 0)
  const comments = commentsIn(member).map(asBlockComment).join(' ')
  const lineStart = text.lastIndexOf('\n', span.start) + 1
  const rest = /^[ \t]*(\r?\n)?/.exec(text.slice(end, end + 200)) as RegExpExecArray
  if (comments) return { ...span, end, text: comments }
  const ownsLine = rest[1] !== undefined && text.slice(lineStart, span.start).trim() === ''
  return {
    ...span,
    start: ownsLine ? lineStart : span.start,
    end: end + (ownsLine || !rest[1] ? rest[0].length : 0),
    text: '',
  }
}

/** The builder's name, when the node is a call such as `Type.Optional(…)`. */
export function builderCalled(node: ts.Node | undefined): string | undefined {
  if (!node || !ts.isCallExpression(node)) return undefined
  return ts.isPropertyAccessExpression(node.expression) ? node.expression.name.text : node.expression.getText()
}

export function contains(outer: ts.Node, inner: ts.Node | undefined): boolean {
  return (
    inner !== undefined &&
    outer.getSourceFile() === inner.getSourceFile() &&
    outer.pos <= inner.pos &&
    inner.end <= outer.end
  )
}
