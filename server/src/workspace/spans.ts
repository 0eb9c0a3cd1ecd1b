import { ts } from 'ts-morph'

/** A range of a file, in UTF-16 offsets. */
export interface Span {
  file: string
  start: number
  end: number
}

export interface TextEdit extends Span {
  text: string
}

export function spanOf(node: ts.Node): Span {
  const source = node.getSourceFile()
  return { file: source.fileName, start: node.getStart(source), end: node.end }
}

export function fileOf(node: ts.Node): string {
  return node.getSourceFile().fileName
}

export function spanKey({ file, start, end }: Span): string {
  return `${file}:${start}:${end}`
}

/** The innermost node that covers the range. */
export function nodeAt(source: ts.SourceFile, start: number, end = start): ts.Node {
  let node: ts.Node = source
  for (;;) {
    const child: ts.Node | undefined = ts.forEachChild(node, (candidate) =>
      candidate.end >= end && candidate.getStart(source) <= start ? candidate : undefined,
    )
    if (!child) return node
    node = child
  }
}

/** Applies edits that do not overlap. Insertions at one place keep their order. */
export function applyEdits(text: string, edits: TextEdit[]): string {
  let result = ''
  let copied = 0
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(copied, edit.start) + edit.text
    copied = edit.end
  }
  return result + text.slice(copied)
}
