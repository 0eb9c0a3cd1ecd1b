import {
  type CodeLens,
  CompletionItemKind,
  type Hover,
  MarkupKind,
  type SymbolInformation,
  SymbolKind,
  type TextDocumentPositionParams,
} from 'vscode-languageserver/node'
import { PREVIEW_COMMAND, SHOW_ROUTES_COMMAND } from '../../../shared/protocol'
import type { Service } from '../service'
import { pathOf } from './convert'
import type { Session } from './session'

const MAX_SYMBOLS = 500
const MAX_HOVER_LENGTH = 4000

/** Hover, navigation, completion, symbols and code lenses. */
export function registerLanguageFeatures(session: Session, hasCommands: () => boolean): void {
  const { connection, convert } = session
  const occurrences = ({ textDocument, position }: TextDocumentPositionParams): ReturnType<Service['occurrences']> => {
    const place = convert.place(textDocument.uri, position)
    return place ? session.service.occurrences(...place) : []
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
  connection.onCompletion(({ textDocument, position }) => {
    const place = convert.place(textDocument.uri, position)
    const found = place && session.service.completions(...place)
    if (!place || !found) return []
    const range = convert.range({ file: place[0], start: found.start, end: found.end })
    return [...new Set(found.names)].map((name) => ({
      label: name,
      detail: found.detail,
      kind: CompletionItemKind.Value,
      textEdit: { range, newText: name },
    }))
  })
  connection.onWorkspaceSymbol(({ query }) => symbols(session, query))
  connection.onCodeLens(async ({ textDocument }) => {
    await session.afterTyping()
    return session.settings.codeLens ? codeLenses(session, textDocument.uri, hasCommands()) : []
  })
}

/** A fence that the text cannot close, so that nothing in it is read as markup. */
function fenced(language: string, whole: string): string {
  const text = whole.length > MAX_HOVER_LENGTH ? `${whole.slice(0, MAX_HOVER_LENGTH)}…` : whole
  const fence = '`'.repeat(Math.max(2, ...[...text.matchAll(/`+/g)].map(([run]) => run.length)) + 1)
  return `${fence}${language}\n${text}\n${fence}`
}

function hover(session: Session, { textDocument, position }: TextDocumentPositionParams): Hover | null {
  const place = session.convert.place(textDocument.uri, position)
  const blocks = place ? session.service.hover(...place) : []
  if (blocks.length === 0) return null
  const isPlain = session.capabilities.textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown) === false
  const value = blocks.map(({ language, text }) => (isPlain ? text : fenced(language, text))).join('\n\n')
  return { contents: { kind: isPlain ? MarkupKind.PlainText : MarkupKind.Markdown, value } }
}

function symbols({ service, convert }: Session, query: string): SymbolInformation[] {
  const routes = service.applications().flatMap(({ name, routes: own }) =>
    own.map(({ method, path, span }) => ({
      name: `${method} ${path}`,
      kind: SymbolKind.Method,
      containerName: name,
      span,
    })),
  )
  const schemas = service
    .namedSchemas()
    .map((schema) => ({ ...schema, kind: SymbolKind.Struct, containerName: 'TypeBox schema' }))
  const letters = [...query.toLowerCase().replace(/\s/g, '')]
  const matches = (name: string): boolean => {
    let from = 0
    return letters.every((letter) => (from = name.indexOf(letter, from) + 1) > 0)
  }
  return [...routes, ...schemas]
    .filter(({ name }) => matches(name.toLowerCase()))
    .slice(0, MAX_SYMBOLS)
    .map(({ span, ...symbol }) => ({ ...symbol, location: convert.location(span) }))
}

function codeLenses({ service, convert }: Session, uri: string, hasCommands: boolean): CodeLens[] {
  return service.lenses(pathOf(uri) ?? '').map((lens) => {
    const [command, ...args] =
      'preview' in lens
        ? [PREVIEW_COMMAND, lens.preview]
        : [
            SHOW_ROUTES_COMMAND,
            convert.location(lens.span),
            lens.users.slice(0, MAX_SYMBOLS).map((span) => convert.location(span)),
          ]
    // `$(name)` would show as an icon.
    const title = lens.title.replaceAll('$(', '$\u200B(')
    return {
      range: convert.range(lens.span),
      command: hasCommands ? { title, command, arguments: args } : { title, command: '' },
    }
  })
}
