import { existsSync, readFileSync, statSync } from 'node:fs'
import { type ParseError, parse as parseJson } from 'jsonc-parser'
import { ts } from 'ts-morph'
import { parseDocument } from 'yaml'
import { declaredNames } from '../evaluate/statements'
import { decode } from '../workspace/encoding'
import { objectOrEmpty } from '../workspace/json-file'
import { parseSource } from '../workspace/parse'
import { extname, SOURCE_EXTENSIONS } from '../workspace/paths'
import { isDirectory, writeOutput } from './project'
import { say, UsageError } from './terminal'

/** Before a generated module replaces a file with other code in it, that file is kept under another name. */
export function keepForeignCode(path: string, replacement: string): void {
  if (!existsSync(path) || isDirectory(path)) return
  const bytes = readFileSync(path)
  const statementsOf = (text: string): readonly ts.Statement[] | undefined => parseSource(path, text)?.statements
  const renewed = new Set(statementsOf(replacement)?.flatMap(declaredNames))
  const isGenerated = (statement: ts.Statement): boolean =>
    ts.isImportDeclaration(statement) ||
    (ts.isVariableStatement(statement) &&
      (statement.getFullText().includes('@schemaFor') || declaredNames(statement).every((name) => renewed.has(name))))
  if (statementsOf(decode(bytes).text)?.every(isGenerated)) return
  let copy = `${path}.bak`
  for (let number = 2; existsSync(copy); number++) copy = `${path}.bak${number}`
  writeOutput(copy, bytes)
  say(`${path} had code that was not generated. Its old content is kept as ${copy}.`)
}

/** A slip of tab completion must not put a document in the place of code, a manifest or notes. */
export function assertReplaceable(path: string): void {
  if (!existsSync(path) || !statSync(path).isFile()) return
  if (!SOURCE_EXTENSIONS.includes(extname(path)) && mayBeDocument(decode(readFileSync(path)).text, extname(path)))
    return
  throw new UsageError(
    `\`${path}\` is not an OpenAPI document, and is left as it is. Give another --out, or delete the file first.`,
  )
}

/** One that is empty or damaged counts too, as writing it again is the way to mend it. */
function mayBeDocument(text: string, extension: string): boolean {
  if (text.trim() === '' || /(^|[{,])\s*["']?(openapi|swagger)["']?\s*:\s*["']?[23]\.\d/m.test(text)) return true
  if (!/^\.(json|ya?ml)$/i.test(extension)) return false
  const errors: ParseError[] = []
  const json: unknown = parseJson(text, errors, { allowTrailingComma: true })
  const content: unknown = errors.length === 0 || extension === '.json' ? json : parseDocument(text).toJSON()
  return Object.keys(objectOrEmpty(content)).length === 0
}
