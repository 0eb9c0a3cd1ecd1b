import { TextDocument } from 'vscode-languageserver-textdocument'
import {
  createConnection,
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  ProposedFeatures,
  type ServerCapabilities,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node'
import { PRODUCT, VERSION } from '../../../shared/product'
import { type InitializationOptions, type Settings, SETTINGS_SECTION } from '../../../shared/protocol'
import { dirname, isInside } from '../service'
import { ACTION_KINDS, listActions, resolveAction } from './code-actions'
import { pathOf } from './convert'
import { registerCustomRequests } from './custom-requests'
import { registerLanguageFeatures } from './language-features'
import { DEFAULT_SETTINGS, Session } from './session'

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  codeActionProvider: { codeActionKinds: ACTION_KINDS, resolveProvider: true },
  codeLensProvider: {},
  completionProvider: { triggerCharacters: ["'", '"', ':'] },
  definitionProvider: true,
  hoverProvider: true,
  referencesProvider: true,
  workspaceSymbolProvider: true,
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
}

function rootsOf({ workspaceFolders, rootUri }: InitializeParams): string[] {
  return (workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? '']).flatMap((uri) => pathOf(uri) ?? [])
}

export function serve(): void {
  const hasTransport = process.argv.some((argument) => argument === '--node-ipc' || argument === '--stdio')
  const connection = hasTransport
    ? createConnection(ProposedFeatures.all)
    : createConnection(ProposedFeatures.all, process.stdin, process.stdout)
  const session = new Session(connection)
  let options: InitializationOptions = {}

  connection.onInitialize((params) => {
    options = (params.initializationOptions as InitializationOptions | null) ?? {}
    session.capabilities = params.capabilities
    session.settings = settingsFrom(options.settings ?? {})
    session.isTrusted = options.isTrusted !== false
    session.setRoots(rootsOf(params))
    return { capabilities: CAPABILITIES, serverInfo: { name: PRODUCT, version: VERSION } }
  })
  connection.onInitialized(() => {
    followWorkspace(session)
    followSettings(session)
    session.schedule()
  })
  connection.onShutdown(() => {
    session.checker.stop()
    session.comparison.stop()
  })
  followDocuments(session)
  connection.onCodeAction((params) => listActions(session, params))
  connection.onCodeActionResolve((action) => resolveAction(session, action))
  registerLanguageFeatures(session, () => options.hasCommands === true)
  registerCustomRequests(session)
  connection.listen()
}

const isWatching = ({ capabilities }: Session): boolean =>
  capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration === true

function followDocuments(session: Session): void {
  const documents = new TextDocuments(TextDocument)
  const onFile =
    (listen: (file: string, document: TextDocument) => void) =>
    ({ document }: { document: TextDocument }): void => {
      const file = pathOf(document.uri)
      if (file !== undefined) listen(file, document)
    }
  // A client that does not watch files has most likely changed some whenever it opens or saves one.
  const catchUp = (file: string): void => session.refresh(isWatching(session) ? [file] : session.service.roots())
  documents.onDidOpen(
    onFile((file, { uri }) => {
      session.convert.spellings.set(file, uri)
      const roots = session.service.roots()
      if (roots.some((root) => isInside(root, file))) return isWatching(session) ? undefined : catchUp(file)
      // A file from outside the folders is read with its package.
      const manifest = session.service.manifestAbove(file)
      if (file.includes('/node_modules/') || (!manifest && roots.length > 0)) return
      session.setRoots([...roots, dirname(manifest ?? file)])
    }),
  )
  documents.onDidChangeContent(
    onFile((file, document) => {
      session.versions.set(file, document.version)
      session.setText(file, document.getText())
    }),
  )
  documents.onDidSave(onFile(catchUp))
  documents.onDidClose(
    onFile((file) => {
      session.versions.delete(file)
      session.setText(file, undefined)
    }),
  )
  documents.listen(session.connection)
}

function followWorkspace(session: Session): void {
  const { connection, capabilities } = session
  // A deleted folder is reported by its own name, so no narrower pattern would do.
  if (isWatching(session))
    void connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: '**/*' }] })
  connection.onDidChangeWatchedFiles(({ changes }) => {
    const paths = changes.flatMap(({ uri }) => pathOf(uri) ?? []).filter((path) => !path.includes('/.git/'))
    if (paths.length > 0) session.refresh(paths)
  })
  if (!capabilities.workspace?.workspaceFolders) return
  connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
    const gone = removed.map(({ uri }) => pathOf(uri))
    session.setRoots([
      ...session.service.roots().filter((root) => !gone.includes(root)),
      ...added.flatMap(({ uri }) => pathOf(uri) ?? []),
    ])
    session.schedule()
  })
}

function settingsFrom({ typeChecker, codeLens, compareWith }: Partial<Settings>): Settings {
  return {
    typeChecker: typeChecker !== false,
    codeLens: codeLens !== false,
    compareWith: typeof compareWith === 'string' ? compareWith.trim() : DEFAULT_SETTINGS.compareWith,
  }
}

function followSettings(session: Session): void {
  const { connection, capabilities } = session
  const apply = (given: Partial<Settings> | null | undefined): void => {
    if (!given) return
    session.settings = settingsFrom(given)
    if (!session.settings.typeChecker) session.checker.stop()
    session.schedule()
  }
  const pull = (): void => void connection.workspace.getConfiguration(SETTINGS_SECTION).then(apply, () => undefined)
  connection.onDidChangeConfiguration(({ settings }: { settings?: Record<string, Partial<Settings>> | null }) =>
    capabilities.workspace?.configuration ? pull() : apply(settings?.[SETTINGS_SECTION]),
  )
  if (capabilities.workspace?.didChangeConfiguration?.dynamicRegistration)
    void connection.client.register(DidChangeConfigurationNotification.type, { section: SETTINGS_SECTION })
  if (capabilities.workspace?.configuration) pull()
}
