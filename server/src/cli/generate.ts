import { canonicalPath, dirname, InputError, join, kindOnDisk, type LineName } from '../service'
import { keepForeignCode } from './overwriting'
import { existingPath, openFile, writeOutput } from './project'
import { EXIT, here, print, say } from './terminal'

export function generate(
  given: string,
  names: string[],
  { typebox, out }: { typebox?: LineName; out?: string },
): number {
  const { service, file } = openFile(given)
  if (out !== undefined && kindOnDisk(out) && existingPath(out) === file)
    throw new InputError('--out names the source file, which would be lost. Choose another file.')
  const target = out === undefined ? join(dirname(file), '<output>.ts') : canonicalPath(out)
  const { text, notes } = service.generatedModule({ file, names, line: typebox, target, base: here() })
  for (const note of notes) say(note)
  if (out === undefined) print(text)
  else {
    keepForeignCode(out, text, service)
    writeOutput(out, text)
  }
  return EXIT.fine
}
