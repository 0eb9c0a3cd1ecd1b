import * as vscode from 'vscode'
import { LanguageClient, TransportKind } from 'vscode-languageclient/node'
import {
  CHANGES_NOTIFICATION,
  type InitializationOptions,
  SETTINGS_SECTION,
  type Status,
  STATUS_NOTIFICATION,
} from '../../shared/protocol'
import { linkToManual } from './manual'

export const TITLE = 'TypeBox Contracts'
export const LANGUAGES = ['typescript', 'typescriptreact', 'javascript', 'javascriptreact']

/** The language server, which starts when something first needs it. */
export class Server {
  readonly log = vscode.window.createOutputChannel(TITLE, { log: true })
  private readonly statusChanged = new vscode.EventEmitter<Status | undefined>()
  /** Fires after each analysis, and with `undefined` when the server starts. */
  readonly onStatus = this.statusChanged.event
  private readonly compared = new vscode.EventEmitter<void>()
  /** Fires when the changes since the older version are other ones. */
  readonly onCompared = this.compared.event
  private started: Promise<LanguageClient> | undefined

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.log,
      this.statusChanged,
      this.compared,
      // The server is told at its start whether it may run git.
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.started && this.stop().then(() => this.start())),
    )
  }

  start(): Promise<LanguageClient> {
    return (this.started ??= this.launch())
  }

  async request<T>(method: string, params: object): Promise<T> {
    return (await this.start()).sendRequest<T>(method, params)
  }

  async stop(): Promise<void> {
    const { started } = this
    this.started = undefined
    await started?.then((client) => client.dispose()).catch(() => undefined)
  }

  private async launch(): Promise<LanguageClient> {
    const run = { module: this.context.asAbsolutePath('dist/cli.js'), args: ['lsp'], transport: TransportKind.ipc }
    const client = new LanguageClient(
      SETTINGS_SECTION,
      TITLE,
      { run, debug: { ...run, options: { execArgv: ['--inspect=127.0.0.1:6009'] } } },
      {
        documentSelector: LANGUAGES.map((language) => ({ language, scheme: 'file' })),
        initializationOptions: {
          hasCommands: true,
          isTrusted: vscode.workspace.isTrusted,
        } satisfies InitializationOptions,
        outputChannel: this.log,
        middleware: {
          handleDiagnostics(uri, diagnostics, next) {
            diagnostics.forEach(linkToManual)
            next(uri, diagnostics)
          },
        },
      },
    )
    client.onNotification(STATUS_NOTIFICATION, (status: Status) => this.statusChanged.fire(status))
    client.onNotification(CHANGES_NOTIFICATION, () => this.compared.fire())
    this.statusChanged.fire(undefined)
    await vscode.commands.executeCommand('setContext', 'typeboxContracts.isRunning', true)
    await client.start()
    return client
  }
}
