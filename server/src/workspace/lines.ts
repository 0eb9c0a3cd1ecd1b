/** Positions in a text, from zero, as editors count them: a line ends at LF, CRLF or CR. */
export class Lines {
  private readonly starts = [0]

  constructor(readonly text: string) {
    for (const { index, 0: ending } of text.matchAll(/\r\n?|\n/g)) this.starts.push(index + ending.length)
  }

  positionAt(offset: number): { line: number; character: number } {
    let [low, high] = [0, this.starts.length - 1]
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if ((this.starts[middle] as number) <= offset) low = middle
      else high = middle - 1
    }
    return { line: low, character: offset - (this.starts[low] as number) }
  }

  offsetAt({ line, character }: { line: number; character: number }): number {
    const start = this.starts[line]
    return start === undefined ? this.text.length : start + Math.min(character, this.line(line).length)
  }

  line(index: number): string {
    return this.text.slice(this.starts[index] ?? this.text.length, this.starts[index + 1]).replace(/\r?\n?$/, '')
  }
}

/** The end of the line, when only a comment follows the offset on it. */
export function endOfLine(text: string, offset: number): number {
  const rest = /^[ \t]*(\/\/[^\r\n]*|\/\*[^\r\n]*?\*\/[ \t]*)?(?=\r?\n|$)/.exec(text.slice(offset, offset + 2000))
  return offset + (rest?.[0].length ?? 0)
}
