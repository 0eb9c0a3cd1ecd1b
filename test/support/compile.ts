import ts from 'typescript'

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  lib: ['lib.es2022.d.ts'],
  types: [],
}
const installed = new Map()

/** The errors of the real compiler under `strict`, by file and line. */
export function compileErrors(files) {
  const host = ts.createCompilerHost(OPTIONS)
  const read = host.getSourceFile
  host.getSourceFile = (path, ...rest) => {
    if (!path.includes('/node_modules/')) return read(path, ...rest)
    if (!installed.has(path)) installed.set(path, read(path, ...rest))
    return installed.get(path)
  }
  const program = ts.createProgram(files, OPTIONS, host)
  const sources = files.map((file) => program.getSourceFile(file))
  return sources
    .flatMap((source) => [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)])
    .map(({ file, start, messageText }) => {
      const { line } = file.getLineAndCharacterOfPosition(start)
      return {
        file: file.fileName,
        line,
        text: file.text.split('\n')[line].trim(),
        message: ts.flattenDiagnosticMessageText(messageText, ' ').slice(0, 400),
      }
    })
}

/** One line that compiles only when the two types are assignable both ways, and neither is `any` unless both are. */
export function equivalence(left, right) {
  return `{ type L = ${left}; type R = ${right}; const a: L = null! as R; const b: R = null! as L; const c: (0 extends 1 & L ? 1 : 0) = null! as (0 extends 1 & R ? 1 : 0) }`
}
