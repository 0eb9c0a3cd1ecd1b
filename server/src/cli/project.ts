import { existsSync, realpathSync, statSync } from 'node:fs'
import { Analysis } from '../analysis/analysis'
import type { Module } from '../evaluate/module'
import { ancestors, canonicalPath, dirname, extname, isInside, join, SOURCE_EXTENSIONS } from '../workspace/paths'
import { writeFileWhole } from '../workspace/write-file'
import { tuneEngine, tuneEngineFor } from './engine-tuning'
import { warnOfEncodings } from './input-warnings'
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
  tuneEngine()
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
  const files = index.modules.loadOrder()
  tuneEngineFor(files.length)
  for (const [done, file] of files.entries()) {
    progress.show(() => `Reading ${done} of ${files.length} files`)
    index.modules.get(file)
  }
  progress.clear()
}

export function openDirectory(given = '.'): Analysis {
  const path = existingPath(given)
  if (!isDirectory(path)) throw new UsageError(`\`${given}\` is a file. Give the project's folder.`)
  const analysis = open([path])
  warnOfEncodings(analysis.workspace, analysis.workspace.sourceFiles())
  load(analysis)
  if (leavesOutItsPackage(path, analysis))
    say(
      `\`${given}\` is read alone, so prefixes and plugins from the rest of its package are missing. For those, give \`${displayPath(enclosingRoot(path))}\`.`,
    )
  return analysis
}

function leavesOutItsPackage(directory: string, { index }: Analysis): boolean {
  const root = enclosingRoot(directory)
  if (root === directory || index.applications().some(({ isServed }) => isServed)) return false
  const files = new Analysis([root], { usesTypes: false }).index.entryFiles()
  return files.some((file) => isInside(directory, file)) && files.some((file) => !isInside(directory, file))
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
  const module = analysis.index.settledModule(path)
  if (!module) throw new UsageError(`\`${given}\` is skipped: ${analysis.workspace.whyUnreadable(path)}.`)
  warnOfEncodings(analysis.workspace, [path])
  return { analysis, module }
}

export function writeOutput(path: string, content: string | Buffer): void {
  try {
    writeFileWhole(path, content)
  } catch (error) {
    throw new UsageError(`\`${path}\` cannot be written (${(error as NodeJS.ErrnoException).code}).`)
  }
}
