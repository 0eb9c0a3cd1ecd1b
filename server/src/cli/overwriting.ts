import { existsSync, readFileSync } from 'node:fs'
import { ts } from 'ts-morph'
import { declaredNames } from '../evaluate/statements'
import { decode } from '../workspace/encoding'
import { parseSource } from '../workspace/parse'
import { isDirectory, writeOutput } from './project'
import { say } from './terminal'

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
