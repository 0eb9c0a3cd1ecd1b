import * as vscode from 'vscode'
import { type CodeAction, CodeActionResolveRequest } from 'vscode-languageclient/node'
import {
  type GenerateData,
  type Location,
  SCHEMA_REQUEST,
  type SchemaParams,
  type SchemaResult,
  SHOW_ROUTES_COMMAND,
  WHOLE_FILE,
} from '../../shared/protocol'
import { toEditorLocation } from './locations'
import { LANGUAGES, type Server } from './server'

/** Each palette command's offers, and where the cursor must be for them. */
const GENERATORS: Record<string, [offer: RegExp, advice: string]> = {
  generateSchema: [
    /^beside$/,
    'No type without a schema is here. Put the cursor on an interface, type alias, enum or class.',
  ],
  replaceWithSchema: [/^replace$/, 'Put the cursor on an interface or type alias without type parameters.'],
  generateRouteSchema: [/^route-/, 'Put the cursor on a route that lacks a schema for which its handler has a type.'],
  generateParametersSchema: [
    /^parameters$/,
    'Put the cursor on the name of a top-level function with typed parameters.',
  ],
  generateType: [/^type$/, 'Put the cursor on a top-level schema that has no type yet.'],
}

export function registerCommands(server: Server): vscode.Disposable[] {
  const { registerCommand } = vscode.commands
  const inEditor = (name: string, run: (editor: vscode.TextEditor) => Promise<unknown>): vscode.Disposable =>
    registerCommand(`typeboxContracts.${name}`, () => {
      const editor = vscode.window.activeTextEditor
      const isSource = editor && LANGUAGES.includes(editor.document.languageId) && editor.document.uri.scheme === 'file'
      return isSource
        ? run(editor)
        : void vscode.window.showInformationMessage('Open a saved TypeScript or JavaScript file first.')
    })
  return [
    ...Object.entries(GENERATORS).map(([name, [offer, advice]]) =>
      inEditor(name, (editor) => generateAtCursor(server, editor, offer, advice)),
    ),
    inEditor('generateFileSchemas', ({ document }) =>
      apply(server, {
        title: 'Generate',
        data: {
          offer: 'file',
          uri: document.uri.toString(),
          version: document.version,
          offset: WHOLE_FILE,
        } satisfies GenerateData,
      }),
    ),
    inEditor('copyJsonSchema', (editor) => copySchema(server, editor, 'json-schema')),
    inEditor('copyMongoValidator', (editor) => copySchema(server, editor, 'mongodb')),
    registerCommand('typeboxContracts.showLog', () => server.log.show()),
    registerCommand('typeboxContracts.restart', async () => {
      await server.stop()
      await server.start()
    }),
    registerCommand(SHOW_ROUTES_COMMAND, (schema: Location, routes: Location[]) => {
      const { uri, range } = toEditorLocation(schema)
      return vscode.commands.executeCommand(
        'editor.action.showReferences',
        uri,
        range.start,
        routes.map(toEditorLocation),
      )
    }),
  ]
}

function cursorOf({ selection: { active } }: vscode.TextEditor): SchemaParams['position'] {
  return { line: active.line, character: active.character }
}

async function generateAtCursor(
  server: Server,
  editor: vscode.TextEditor,
  offer: RegExp,
  advice: string,
): Promise<void> {
  const params = {
    textDocument: { uri: editor.document.uri.toString() },
    range: { start: cursorOf(editor), end: cursorOf(editor) },
    context: { diagnostics: [] },
  }
  const actions = await server.request<CodeAction[]>('textDocument/codeAction', params)
  const choices = actions
    .filter(({ data }) => offer.test((data as GenerateData | undefined)?.offer ?? ''))
    .map((action) => ({ label: action.title, action }))
  if (choices.length === 0) return void vscode.window.showInformationMessage(advice)
  const choice = choices.length === 1 ? choices[0] : await vscode.window.showQuickPick(choices)
  if (choice) await apply(server, choice.action)
}

async function apply(server: Server, action: CodeAction): Promise<void> {
  const client = await server.start()
  // The server tells the user why it failed.
  const resolved = await client.sendRequest(CodeActionResolveRequest.type, action).catch(() => undefined)
  if (resolved?.edit)
    await vscode.workspace.applyEdit(await client.protocol2CodeConverter.asWorkspaceEdit(resolved.edit))
}

async function copySchema(server: Server, editor: vscode.TextEditor, target: SchemaParams['target']): Promise<void> {
  const found = await server.request<SchemaResult>(SCHEMA_REQUEST, {
    uri: editor.document.uri.toString(),
    position: cursorOf(editor),
    target,
  } satisfies SchemaParams)
  if (!found) return void vscode.window.showInformationMessage('Put the cursor on the name of a schema.')
  await vscode.env.clipboard.writeText(found.text)
  const leftOut =
    found.leftOut.length > 0 ? ` Left out: ${found.leftOut.slice(0, 8).join(', ').replaceAll('](', '] (')}.` : ''
  void vscode.window.showInformationMessage(`Copied ${found.name}.${leftOut}`)
}
