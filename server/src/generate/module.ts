import { type SourceFile, type Symbol as MorphSymbol, ts } from 'ts-morph'
import type { Modules } from '../evaluate/modules/modules'
import { flavourOf, FLAVOURS } from '../libraries/typebox/flavours'
import type { LineName } from '../libraries/typebox/markers'
import { createChecker, wrapped } from '../types/compiler'
import { staticTypeOf } from '../types/static-type'
import { InputError } from '../host/input-error'
import { parseSource } from '../workspace/parse'
import { applyEdits } from '../workspace/spans'
import { didYouMean } from '../workspace/spelling'
import { Draft } from './draft'
import { generate } from './generator'
import { declarationOfType } from './type-facts'

export interface ModuleRequest {
  source: ts.SourceFile
  /** Empty for every exported type. */
  names: string[]
  line?: LineName
  /** Where the module will be, for its import paths. */
  target: string
}

/** A new module with a schema for each of a file's types. */
export function generateModule(
  { source, names, line, target }: ModuleRequest,
  modules: Modules,
): { text: string; notes: string[] } {
  const checker = createChecker(modules.workspace, [source.fileName])
  const file = wrapped(source, checker)
  const typesAmong = (symbols: MorphSymbol[]): [string, ts.Symbol][] =>
    symbols.flatMap((symbol): [string, ts.Symbol][] => {
      const { compilerSymbol } = symbol.getAliasedSymbol() ?? symbol.getExportSymbol()
      const declaration = declarationOfType(compilerSymbol)
      const name = symbol.getName() === 'default' ? (declaration?.name?.text ?? '') : symbol.getName()
      return declaration ? [[name, compilerSymbol]] : []
    })
  const declared = typesAmong(file.getSymbolsInScope(ts.SymbolFlags.Type | ts.SymbolFlags.Alias))
  const exported = file.getSymbol() ? typesAmong((file as SourceFile).getExportSymbols()) : declared
  const known = new Map([...declared, ...exported])

  const missing = names.find((name) => !known.has(name))
  if (missing !== undefined)
    throw new InputError(`The file has no type named \`${missing}\`.${didYouMean(missing, known.keys())}`)
  const wanted =
    names.length > 0
      ? names.map((name) => [name, known.get(name) as ts.Symbol] as const)
      : exported.filter(([, symbol]) => !isDerived(symbol)).sort(([, a], [, b]) => positionOf(a) - positionOf(b))
  if (wanted.length === 0)
    throw new InputError('The file exports no type that needs a schema. To use a type that is not exported, name it.')

  const own = flavourOf(source, modules)
  const flavour = { ...(line === undefined || line === own.line ? own : FLAVOURS[line]), local: undefined }
  const empty = parseSource(target, '') as ts.SourceFile
  const { draft, blocks, notes } = generate(
    checker,
    () => new Draft(empty, modules, flavour, source),
    (definitions) => wanted.map(([name, symbol]) => definitions.define(symbol, name)),
  )
  const { lineEnd } = draft.layout
  return {
    text: applyEdits('', draft.finish([])) + blocks.map(({ text }) => text).join(lineEnd + lineEnd) + lineEnd,
    notes,
  }
}

function isDerived(symbol: ts.Symbol): boolean {
  const declaration = declarationOfType(symbol)
  return (
    declaration !== undefined && ts.isTypeAliasDeclaration(declaration) && staticTypeOf(declaration.type) !== undefined
  )
}

function positionOf(symbol: ts.Symbol): number {
  return declarationOfType(symbol)?.pos ?? 0
}
