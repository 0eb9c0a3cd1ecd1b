import { existsSync } from 'node:fs'
import { GenerationError } from '../generate/generation-error'
import { generateModule } from '../generate/module'
import type { LineName } from '../libraries/typebox/markers'
import { canonicalPath, dirname, join } from '../workspace/paths'
import { keepForeignCode } from './overwriting'
import { syntaxErrorPlace } from './input-warnings'
import { existingPath, openFile, writeOutput } from './project'
import { EXIT, print, say, UsageError } from './terminal'

export function generate(
  file: string,
  names: string[],
  { typebox, out }: { typebox?: LineName; out?: string },
): number {
  const { module } = openFile(file)
  const broken = syntaxErrorPlace(module)
  if (broken) throw new UsageError(`${broken}: The file has a syntax error, so its types cannot be trusted.`)
  if (out !== undefined && existsSync(out) && existingPath(out) === module.file)
    throw new UsageError('--out names the source file, which would be lost. Choose another file.')
  try {
    const target = out === undefined ? join(dirname(module.file), '<output>.ts') : canonicalPath(out)
    const { text, notes } = generateModule({ source: module.source, names, line: typebox, target }, module.modules)
    for (const note of notes) say(note)
    if (out === undefined) print(text)
    else {
      keepForeignCode(out, text)
      writeOutput(out, text)
    }
    return EXIT.fine
  } catch (error) {
    throw error instanceof GenerationError ? new UsageError(error.message) : error
  }
}
