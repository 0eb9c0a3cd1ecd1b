import { existsSync, realpathSync, statSync } from 'node:fs'
import { counted } from '../../../shared/text'
import { Analysis } from '../analysis/analysis'
import type { Module } from '../evaluate/module'
import { syntaxErrorsOf } from '../workspace/parse'
import { ancestors, canonicalPath, dirname, extname, isInside, join, SOURCE_EXTENSIONS } from '../workspace/paths'
import type { Workspace } from '../workspace/workspace'
import { writeFileWhole } from '../workspace/write-file'
import { tuneEngineFor } from './engine-tuning'
import { displayPath, Progress, say, UsageError } from './terminal'

/** Turns the paths on the command line into an analysis. */

export function existingPath(given: string): string {
  if (!existsSync(given))
    throw new UsageError(`\`${given}\` does not exist. Give the path of a project's folder or of a source file.`)
  return canonicalPath(realpathSync(given))
}

export function isDirectory(path: string): boolean {
  return statSync(path).isDirectory()
}

/** The folder of the package that holds the path, whose other files decide prefixes and registrations. */
export function enclosingRoot(path: string): string {
  const directory = isDirectory(path) ? path : dirname(path)
  const manifest = [...ancestors(directory)].find((parent) => existsSync(join(parent, 'package.json')))
  const here = existingPath('.')
  return manifest ?? (directory !== path && isInside(here, path) ? here : directory)
}

export function open(roots: string[], usesTypes = false): Analysis {
  const analysis = new Analysis([...new Set(roots)], { usesTypes })
  const { workspace } = analysis
  const problems = workspace.configurationProblems().map(({ span, message }) => {
    const { line, character } = workspace.lines(span.file).positionAt(span.start)
    return `${displayPath(span.file)}:${line + 1}:${character + 1}: ${message}`
  })
  if (problems.length > 0) throw new UsageError(problems.join('\n'))
  return analysis
}

/** Evaluates the files one by one, to show how far it has come. */
export function load({ index }: Analysis, progress = new Progress()): void {
  const files = index.entryFiles()
  tuneEngineFor(files.length)
  for (const [done, file] of files.entries()) {
    progress.show(() => `Reading ${done} of ${files.length} files`)
    index.modules.get(file)
  }
  progress.clear()
}

const MAX_ENCODING_WARNINGS = 5

export function warnOfEncodings(workspace: Workspace, files: string[]): void {
  const doubtful = [...workspace.configurationFiles(), ...files].filter((file) => workspace.doubtAbout(file))
  for (const file of doubtful.slice(0, MAX_ENCODING_WARNINGS))
    say(`${displayPath(file)} may be misread: ${workspace.doubtAbout(file)}.`)
  if (doubtful.length > MAX_ENCODING_WARNINGS)
    say(`So may ${counted(doubtful.length - MAX_ENCODING_WARNINGS, 'other file')}.`)
}

export function openDirectory(given = '.'): Analysis {
  const path = existingPath(given)
  if (!isDirectory(path)) throw new UsageError(`\`${given}\` is a file. Give the project's folder.`)
  const analysis = open([path])
  warnOfEncodings(analysis.workspace, analysis.workspace.sourceFiles())
  load(analysis)
  return analysis
}

export function assertSourceFile(path: string, given: string): void {
  if (!SOURCE_EXTENSIONS.includes(extname(path)))
    throw new UsageError(`\`${given}\` is not a TypeScript or JavaScript file.`)
}

export function openFile(given: string): { analysis: Analysis; module: Module } {
  const path = existingPath(given)
  if (isDirectory(path)) throw new UsageError(`\`${given}\` is a folder. Give a source file.`)
  assertSourceFile(path, given)
  const analysis = open([enclosingRoot(path)])
  const module = analysis.index.modules.get(path)
  if (!module) throw new UsageError(`\`${given}\` is skipped: ${analysis.workspace.whyUnreadable(path)}.`)
  warnOfEncodings(analysis.workspace, [path])
  return { analysis, module }
}

/** Where the file's first syntax error is, if it has one. */
export function syntaxErrorPlace({ file, source, modules }: Module): string | undefined {
  const [offset] = syntaxErrorsOf(source)
  const position = offset === undefined ? undefined : modules.workspace.lines(file).positionAt(offset)
  return position && `${displayPath(file)}:${position.line + 1}:${position.character + 1}`
}

export function writeOutput(path: string, content: string | Buffer): void {
  try {
    writeFileWhole(path, content)
  } catch (error) {
    throw new UsageError(`\`${path}\` cannot be written (${(error as NodeJS.ErrnoException).code}).`)
  }
}
