import { ts } from 'ts-morph'
import type { Analysis } from '../analysis/analysis'
import { offersIn, quickOffersIn } from '../analysis/offers'
import { declaredNames } from '../evaluate/language/statements'
import { type Resolved, resolveOffer } from '../generate/actions'
import { generateModule, type ModuleRequest } from '../generate/module'
import { InputError } from '../host/input-error'
import { parseSource } from '../workspace/parse'
import { namedModule, syntaxErrorPlace } from './places'

/** Questions about generated code. */

/** What can be generated at an offset, or for `WHOLE_FILE`. */
export function offers({ index }: Analysis, file: string, offset: number): { id: string; title: string }[] {
  return quickOffersIn(file, offset, index).map(({ id, title }) => ({ id, title }))
}

/** It may start the type checker, and so take seconds. */
export function offerEdits({ index }: Analysis, file: string, offset: number, id: string): Resolved {
  const [module, offer] = [index.modules.get(file), offersIn(file, offset, index).find((other) => other.id === id)]
  if (!module || !offer) throw new InputError('There is nothing to generate here.')
  return resolveOffer(offer, module)
}

/** What `generate` prints. */
export function generatedModule(
  analysis: Analysis,
  { file, base, ...request }: Omit<ModuleRequest, 'source'> & { file: string; base: string },
): { text: string; notes: string[] } {
  const module = namedModule(analysis, file, base)
  const broken = syntaxErrorPlace(analysis, module, base)
  if (broken) throw new InputError(`${broken}: The file has a syntax error, so its types cannot be trusted.`)
  return generateModule({ ...request, source: module.source }, module.modules)
}

/** Whether the `replacement` of a file would lose nothing but imports and generated schemas. */
export function isAllGenerated(_analysis: Analysis, file: string, text: string, replacement: string): boolean {
  const renewed = new Set(parseSource(file, replacement)?.statements.flatMap(declaredNames))
  const isGenerated = (statement: ts.Statement): boolean =>
    ts.isImportDeclaration(statement) ||
    (ts.isVariableStatement(statement) &&
      (statement.getFullText().includes('@schemaFor') || declaredNames(statement).every((name) => renewed.has(name))))
  return parseSource(file, text)?.statements.every(isGenerated) === true
}
