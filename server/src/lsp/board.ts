import { causeOf, type Finding, type FindingsByFile, type Span } from '../service'

function without(findings: Finding[], others: Finding[]): Finding[] {
  const causes = new Set(others.map(causeOf))
  return findings.filter((finding) => !causes.has(causeOf(finding)))
}

/**
 * The findings on show. They come from passes of different speed, and those of a slower pass stay, moved along
 * with the text, until it has caught up. So nothing flickers, and nothing lands on the wrong line.
 */
export class Board {
  /** From checking an open file's own routes and schemas. */
  private readonly own: FindingsByFile = new Map()
  /** From checking the rest of the workspace. */
  private background: FindingsByFile = new Map()
  /** From the type checker. */
  private typed: FindingsByFile = new Map()
  /** From the comparison with an older version. */
  compared: FindingsByFile = new Map()

  get files(): Set<string> {
    return new Set([...this.own.keys(), ...this.background.keys(), ...this.typed.keys(), ...this.compared.keys()])
  }

  findingsIn(file: string): Finding[] {
    const fast = this.fastIn(file)
    return [...fast, ...without(this.typed.get(file) ?? [], fast), ...(this.compared.get(file) ?? [])].sort(
      (a, b) => a.span.start - b.span.start,
    )
  }

  private fastIn(file: string): Finding[] {
    const background = this.background.get(file) ?? []
    return [...without(this.own.get(file) ?? [], background), ...background]
  }

  setOwn(findings: FindingsByFile): void {
    for (const [file, own] of findings) this.own.set(file, own)
  }

  /** `findings` is everything that syntax and evaluation found. */
  setComplete(findings: FindingsByFile): void {
    for (const [file, own] of this.own) {
      const causes = new Set(own.map(causeOf))
      this.own.set(
        file,
        (findings.get(file) ?? []).filter((finding) => causes.has(causeOf(finding))),
      )
    }
    this.background = new Map([...findings].map(([file, all]) => [file, without(all, this.own.get(file) ?? [])]))
  }

  /** Without `files`, the findings are those of the whole workspace. */
  setTyped(findings: FindingsByFile, files?: string[]): void {
    if (!files) this.typed = new Map()
    for (const file of files ?? findings.keys())
      this.typed.set(file, without(findings.get(file) ?? [], this.fastIn(file)))
  }

  /** The file's text changed from `before` to `after`. Fixes worked out for the old text are withdrawn. */
  shift(file: string, before: string, after: string): void {
    let [head, tail] = [0, 0]
    const shorter = Math.min(before.length, after.length)
    while (head < shorter && before[head] === after[head]) head++
    while (tail < shorter - head && before[before.length - 1 - tail] === after[after.length - 1 - tail]) tail++
    const [changedEnd, growth] = [before.length - tail, after.length - before.length]
    const moved = (span: Span): Span | undefined => {
      if (span.file !== file || span.end <= head) return span
      if (span.start >= changedEnd) return { file, start: span.start + growth, end: span.end + growth }
      // Where repeated text leaves the place of a change in doubt, the span's own text tells.
      const text = before.slice(span.start, span.end)
      if (after.startsWith(text, span.start + growth))
        return { file, start: span.start + growth, end: span.end + growth }
      return span.start <= head && changedEnd <= span.end && span.end + growth > span.start
        ? { ...span, end: span.end + growth }
        : undefined
    }
    const move = (finding: Finding): Finding[] => {
      const span = moved(finding.span)
      const related = finding.related.flatMap((other) =>
        moved(other.span) ? [{ ...other, span: moved(other.span) as Span }] : [],
      )
      return span
        ? [
            {
              ...finding,
              span,
              related,
              fixes: finding.fixes.filter(({ edits }) => edits.every((edit) => edit.file !== file)),
            },
          ]
        : []
    }
    for (const layer of [this.own, this.background, this.typed, this.compared])
      for (const [key, findings] of layer) layer.set(key, findings.flatMap(move))
  }
}
