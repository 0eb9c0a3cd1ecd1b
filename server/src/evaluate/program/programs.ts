import { getOrCreate } from '../../../../shared/collections'
import type { ImportGraph } from './import-graph'

/** When a file's top level starts, and when it ends with all that it loads on the way. */
export interface Turn {
  start: number
  end: number
}

/** A file that nothing imports, with all that it loads. */
export interface Program {
  entry: string
  /** In the order in which they start. */
  turns: Map<string, Turn>
}

/** Visits the files as Node loads them. A loop, since a chain of imports can be longer than the stack is deep. */
export function turnsOf(entries: Iterable<string>, graph: ImportGraph): Map<string, Turn> {
  const turns = new Map<string, Turn>()
  const seen = new Set<string>()
  const pending = [...entries].reverse().map((file): [step: 'link' | 'start' | 'end', string] => ['link', file])
  const link = (files: string[]): void => files.toReversed().forEach((file) => pending.push(['link', file]))
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [step, file] = next
    if (step === 'end') (turns.get(file) as Turn).end = turns.size
    else if (step === 'start') {
      turns.set(file, { start: turns.size, end: turns.size })
      pending.push(['end', file])
      link(graph.calledBy(file))
    } else if (!seen.has(file)) {
      seen.add(file)
      pending.push(['start', file])
      link(graph.importsOf(file).first)
    }
  }
  return turns
}

/** The programs that some files make up. */
export class Programs {
  /** Largest first. */
  readonly all: Program[] = []
  private readonly byFile = new Map<string, Program>()

  constructor(
    files: string[],
    private readonly graph: ImportGraph,
  ) {
    const imported = new Set(files.flatMap((file) => [...graph.importsOf(file).first, ...graph.calledBy(file)]))
    const reached = new Set<string>()
    // What the entries do not reach is in a cycle, which any of its files can start.
    for (const entry of [...files.filter((file) => !imported.has(file)), ...files]) {
      if (reached.has(entry)) continue
      const program = this.startingAt(entry)
      this.all.push(program)
      for (const file of program.turns.keys()) reached.add(file)
    }
    this.all.sort((a, b) => b.turns.size - a.turns.size)
    for (const program of this.all.toReversed()) for (const file of program.turns.keys()) this.byFile.set(file, program)
  }

  /** The largest one that loads the file. */
  of(file: string): Program {
    return getOrCreate(this.byFile, file, () => this.startingAt(file))
  }

  private startingAt(entry: string): Program {
    return { entry, turns: turnsOf([entry], this.graph) }
  }
}
