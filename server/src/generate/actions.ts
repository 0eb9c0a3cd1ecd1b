import { ts } from 'ts-morph'
import { capitalized } from '../../../shared/text'
import type { Module } from '../evaluate/modules/module'
import { createChecker } from '../types/compiler'
import type { TypeDeclaration } from '../types/names'
import { InputError } from '../host/input-error'
import { endOfLine } from '../workspace/lines'
import { hasModifier } from '../workspace/parse'
import { spanOf, type TextEdit } from '../workspace/spans'
import { build } from './code'
import { convertProperty } from './convert-object'
import type { Definition, Definitions } from './definitions'
import { Draft } from './draft'
import { commentsIn, insertAt } from './edits'
import { generate, type Generated } from './generator'
import type { Offer } from './offers'
import { routeSchemaEdits } from './route-schema'
import { loweredInputEdits, plainSchemaEdits } from './to-typebox'

export interface Resolved {
  edits: TextEdit[]
  /** What could not be carried over. */
  notes: string[]
}

/** Works out an offer's edits, with the type checker where it needs one. */
export function resolveOffer(offer: Offer, { source, modules }: Module): Resolved {
  if (offer.kind === 'type')
    return { edits: staticAliasEdits(offer.schema.node, offer.typeName, new Draft(source, modules)), notes: [] }
  if (offer.kind === 'plain') return { edits: plainSchemaEdits(offer.plain, new Draft(source, modules)), notes: [] }
  if (offer.kind === 'lowered') return { edits: loweredInputEdits(offer.route, new Draft(source, modules)), notes: [] }
  const checker = createChecker(modules.workspace, [source.fileName])
  const run = (request: (definitions: Definitions) => Definition[]): Generated => {
    const generated = generate(checker, () => new Draft(source, modules), request)
    if (generated.requested.every(({ code }) => !code))
      throw new InputError(generated.notes.join(' ') || 'There is no data to describe.')
    return generated
  }
  const define = (declaration: TypeDeclaration, definitions: Definitions): Definition =>
    definitions.define(checker.getSymbolAtLocation(declaration.name as ts.Node) as ts.Symbol)

  switch (offer.kind) {
    case 'beside':
    case 'file':
      return placedAfter(
        offer.declarations[0] as ts.Node,
        run((definitions) => offer.declarations.map((declaration) => define(declaration, definitions))),
        offer.kind === 'file',
      )
    case 'replace':
      return replacement(
        offer.declaration,
        run((definitions) => [define((definitions.replaced = offer.declaration), definitions)]),
      )
    case 'parameters': {
      const parameters = checker.getSignatureFromDeclaration(offer.node)?.parameters ?? []
      const typeName = `${capitalized(offer.name)}Parameters`
      const request = (definitions: Definitions): Definition[] => [
        definitions.define(checker.getTypeAtLocation(offer.node), typeName, (converter) =>
          build('Object', { entries: parameters.map((parameter) => convertProperty(parameter, converter)) }),
        ),
      ]
      return placedAfter(offer.statement, run(request), false)
    }
    case 'route':
      return routeSchemaEdits(offer, checker, run)
  }
}

function afterStatementAt(source: ts.SourceFile, offset: number): number {
  return endOfLine(source.text, source.statements.find(({ end }) => end >= offset)?.end ?? offset)
}

/** With `spreads`, each schema follows its own type, as far as what it needs is defined by then. */
function placedAfter(first: ts.Node, { draft, blocks, definitions, notes }: Generated, spreads: boolean): Resolved {
  const { source, layout } = draft
  let offset = Math.max(first.end, definitions.mustFollow)
  const edits = blocks.map((block) => {
    const ends = block.definitions.flatMap(({ declaration }) =>
      spreads && declaration?.getSourceFile() === source ? [declaration.end] : [],
    )
    offset = Math.max(offset, ...ends)
    return insertAt(source, afterStatementAt(source, offset), layout.lineEnd.repeat(2) + block.text)
  })
  return { edits: draft.finish(edits), notes }
}

function staticAlias(typeName: string, schemaName: string, isExported: boolean, draft: Draft): string {
  return `${isExported ? 'export ' : ''}type ${typeName} = ${draft.typeBoxType('Static')}<typeof ${schemaName}>${draft.layout.semicolon}`
}

function staticAliasEdits(name: ts.Identifier, typeName: string, draft: Draft): TextEdit[] {
  const statement = name.parent.parent.parent
  const alias = staticAlias(typeName, name.text, hasModifier(statement, ts.SyntaxKind.ExportKeyword), draft)
  return draft.finish([insertAt(name, endOfLine(draft.source.text, statement.end), draft.layout.lineEnd + alias)])
}

/** The alias takes the type's place, under the type's own comment. Comments that found no property stand above the schema. */
function replacement(declaration: TypeDeclaration, generated: Generated): Resolved {
  const { draft, blocks, requested } = generated
  const squeezed = (text: string): string => text.replace(/\s+/g, '')
  const written = squeezed(blocks.map(({ text }) => text).join(''))
  const lost = commentsIn(declaration).filter((comment) => !written.includes(squeezed(comment)))
  const kept = blocks.map((block) =>
    block.definitions.includes(requested[0] as Definition)
      ? { ...block, text: [...lost, block.text].join(draft.layout.lineEnd) }
      : block,
  )
  const alias = staticAlias(
    declaration.name?.text ?? '',
    requested[0]?.name ?? '',
    hasModifier(declaration, ts.SyntaxKind.ExportKeyword),
    draft,
  )
  const { edits, notes } = placedAfter(declaration, { ...generated, blocks: kept }, false)
  return { edits: [{ ...spanOf(declaration), text: alias }, ...edits], notes }
}
