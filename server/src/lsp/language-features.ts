import type { ts } from 'ts-morph'
import {
  type CodeLens,
  CompletionItemKind,
  type Hover,
  MarkupKind,
  type SymbolInformation,
  SymbolKind,
  type TextDocumentPositionParams,
} from 'vscode-languageserver/node'
import { PREVIEW_COMMAND, type PreviewTarget, SHOW_ROUTES_COMMAND } from '../../../shared/protocol'
import { completionsAt } from '../analysis/completions'
import { type Occurrence, occurrencesAt } from '../analysis/occurrences'
import { covers, routesIn, routesUsing, schemaAt } from '../analysis/symbols'
import { namedSchemasOf } from '../contract/named-schemas'
import { References } from '../contract/references'
import { labelOf } from '../contract/route'
import { exampleOf } from '../emit/example'
import { describeRoute, describeSchema } from '../emit/outline-text'
import { isTooLarge } from '../evaluate/size'
import { placeOfPath } from '../rules/engine/places'
import { spanOf } from '../workspace/spans'
import { pathOf } from './convert'
import type { Session } from './session'

const MAX_SYMBOLS = 500
const MAX_HOVER_LENGTH = 4000

export function placeOf(
  { analysis }: Session,
  { textDocument, position }: TextDocumentPositionParams,
): { source: ts.SourceFile; offset: number } | undefined {
  const file = pathOf(textDocument.uri)
  const source = file === undefined ? undefined : analysis.workspace.syntaxTree(file)
  return source && { source, offset: analysis.workspace.lines(source.fileName).offsetAt(position) }
}

/** Hover, navigation, completion, symbols and code lenses. Each answers only where TypeScript has nothing of the kind. */
export function registerLanguageFeatures(session: Session, hasCommands: () => boolean): void {
  const { connection, convert } = session
  const occurrences = (params: TextDocumentPositionParams): (Occurrence & { isHere: boolean })[] => {
    const place = placeOf(session, params)
    const found = place ? occurrencesAt(place.source, place.offset, session.analysis.index) : []
    return found.map((occurrence) => ({
      ...occurrence,
      isHere: place !== undefined && covers(occurrence.span, { file: place.source.fileName, offset: place.offset }),
    }))
  }
  connection.onHover((params) => hover(session, params))
  connection.onDefinition((params) => {
    const found = occurrences(params)
    const isOnDefinition = found.some(({ isHere, isDefinition }) => isHere && isDefinition)
    return found.filter(({ isDefinition }) => isDefinition !== isOnDefinition).map(({ span }) => convert.location(span))
  })
  connection.onReferences((params) =>
    occurrences(params)
      .filter(({ isDefinition }) => params.context.includeDeclaration || !isDefinition)
      .map(({ span }) => convert.location(span)),
  )
  connection.onCompletion((params) => {
    const place = placeOf(session, params)
    const found = place && completionsAt(place.source, place.offset, session.analysis.index)
    if (!place || !found) return []
    const range = convert.range({ file: place.source.fileName, start: found.start, end: found.end })
    return [...new Set(found.names)].map((name) => ({
      label: name,
      detail: found.detail,
      kind: CompletionItemKind.Value,
      textEdit: { range, newText: name },
    }))
  })
  connection.onWorkspaceSymbol(({ query }) => symbols(session, query))
  connection.onCodeLens(({ textDocument }) =>
    session.settings.codeLens ? codeLenses(session, textDocument.uri, hasCommands()) : [],
  )
}

/** A fence that the text cannot close, so that nothing in it is read as markup. */
function fenced(language: string, whole: string): string {
  const text = whole.length > MAX_HOVER_LENGTH ? `${whole.slice(0, MAX_HOVER_LENGTH)}…` : whole
  const fence = '`'.repeat(Math.max(2, ...[...text.matchAll(/`+/g)].map(([run]) => run.length)) + 1)
  return `${fence}${language}\n${text}\n${fence}`
}

function hover(session: Session, params: TextDocumentPositionParams): Hover | null {
  const { index } = session.analysis
  const place = placeOf(session, params)
  if (!place) return null
  const at = { file: place.source.fileName, offset: place.offset }
  const routes = routesIn(at.file, index).filter(({ route }) =>
    [route.anchor, placeOfPath(route)].some((node) => covers(spanOf(node), at)),
  )
  const found = routes.length > 0 ? undefined : schemaAt(place.source, place.offset, index)
  const blocks = [...new Set(routes.slice(0, 3).map(({ route }) => describeRoute(route)))].map((text) => ['ts', text])
  if (found && !isTooLarge(found.schema)) {
    const references = new References(found.schema, index.identifiedSchemas())
    blocks.push(
      ['ts', `// Accepts\n${describeSchema(found.schema, references)}`],
      ['jsonc', `// Example\n${JSON.stringify(exampleOf(found.schema, references), null, 2)}`],
    )
  }
  if (blocks.length === 0) return null
  const isPlain = session.capabilities.textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown) === false
  const value = blocks.map(([language = '', text = '']) => (isPlain ? text : fenced(language, text))).join('\n\n')
  return { contents: { kind: isPlain ? MarkupKind.PlainText : MarkupKind.Markdown, value } }
}

function symbols({ analysis: { index }, convert }: Session, query: string): SymbolInformation[] {
  const routes = index
    .applications()
    .flatMap(({ name, routes: own }) =>
      own
        .filter(({ unknownPath }) => !unknownPath)
        .map((route) => ({ name: labelOf(route), kind: SymbolKind.Method, containerName: name, node: route.anchor })),
    )
  const schemas = index
    .namedSchemas()
    .map(({ name, node }) => ({ name, kind: SymbolKind.Struct, containerName: 'TypeBox schema', node }))
  const letters = [...query.toLowerCase().replace(/\s/g, '')]
  const matches = (name: string): boolean => {
    let from = 0
    return letters.every((letter) => (from = name.indexOf(letter, from) + 1) > 0)
  }
  return [...routes, ...schemas]
    .filter(({ name }) => matches(name.toLowerCase()))
    .slice(0, MAX_SYMBOLS)
    .map(({ node, ...symbol }) => ({ ...symbol, location: convert.location(spanOf(node)) }))
}

function codeLenses({ analysis: { index }, convert }: Session, uri: string, hasCommands: boolean): CodeLens[] {
  const file = pathOf(uri)
  const module = file !== undefined && index.entryFiles().includes(file) ? index.modules.get(file) : undefined
  if (!module) return []
  const lens = (node: ts.Node, title: string, command: string, ...args: unknown[]): CodeLens => ({
    range: convert.range(spanOf(node)),
    // `$(name)` would show as an icon.
    command: {
      title: title.replaceAll('$(', '$\u200B('),
      command: hasCommands ? command : '',
      arguments: hasCommands ? args : undefined,
    },
  })
  const routeLenses = routesIn(module.file, index)
    .filter(({ route }) => !route.unknownPath)
    .map(({ app, route }) => {
      const { method, path, unknownPrefix, anchor, node } = route
      const target: PreviewTarget = { app, operation: labelOf(route) }
      const isDecorator = node.getSourceFile() === anchor.getSourceFile() && node.end <= anchor.getStart()
      return lens(
        isDecorator ? node : anchor,
        `${method} ${unknownPrefix ? '…' : ''}${path.template}`,
        PREVIEW_COMMAND,
        target,
      )
    })
  const schemaLenses = namedSchemasOf(module).flatMap(({ node }) => {
    const routes = routesUsing(node, index)
    const [only] = routes
    const title = routes.length === 1 && only ? `Used by ${labelOf(only)}` : `Used by ${routes.length} routes`
    const locations = routes.slice(0, MAX_SYMBOLS).map((route) => convert.location(spanOf(placeOfPath(route))))
    return only ? [lens(node, title, SHOW_ROUTES_COMMAND, convert.location(spanOf(node)), locations)] : []
  })
  return [...routeLenses, ...schemaLenses]
}
