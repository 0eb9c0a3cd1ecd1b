import type { Finding } from '../rules/engine/rule'
import type { TextEdit } from '../workspace/spans'

/** The edits of the fixes that cannot change intent. Of two that touch each other, the later waits for another round. */
export function safeEdits(findings: Finding[]): { edits: TextEdit[]; count: number } {
  const edits: TextEdit[] = []
  let count = 0
  for (const { fixes, span } of findings) {
    const own = fixes.find(({ isSafe }) => isSafe)?.edits ?? []
    const isFree = (edit: TextEdit): boolean =>
      edit.file === span.file && edits.every((other) => other.end < edit.start || edit.end < other.start)
    if (own.length === 0 || !own.every(isFree)) continue
    edits.push(...own)
    count++
  }
  return { edits, count }
}
