import { randomBytes } from 'node:crypto'
import * as vscode from 'vscode'
import { OPENAPI_REQUEST, type OpenApiParams, type OpenApiResult, type PreviewTarget } from '../../shared/protocol'
import page from '../preview/page.html'
import { reveal } from './locations'
import type { FromPage, Selection, ToPage } from './preview-messages'
import type { Server } from './server'

const VIEW_TYPE = 'typeboxContracts.preview'

/** The one OpenAPI preview. The page holds the user's choices, so that they come back with it after a reload. */
export class Preview implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined
  /** Absent until the page has loaded. */
  private selection: Selection | undefined
  private locations: OpenApiResult['locations'] = {}
  private pendingTarget: PreviewTarget | undefined
  private openedFrom: vscode.TextEditor | undefined
  private lastRequest = 0
  private readonly assets: vscode.Uri
  private readonly listeners: vscode.Disposable

  constructor(
    private readonly server: Server,
    extensionUri: vscode.Uri,
  ) {
    this.assets = vscode.Uri.joinPath(extensionUri, 'dist', 'preview')
    this.listeners = vscode.Disposable.from(
      server.onStatus((status) => status && this.update()),
      server.onCompared(() => this.update()),
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (panel) => Promise.resolve(this.adopt(panel)),
      }),
    )
  }

  dispose(): void {
    this.listeners.dispose()
  }

  show(target: PreviewTarget | undefined): void {
    this.pendingTarget = target
    this.openedFrom = vscode.window.activeTextEditor ?? this.openedFrom
    if (this.panel) this.panel.reveal(undefined, true)
    else
      this.adopt(
        vscode.window.createWebviewPanel(
          VIEW_TYPE,
          'OpenAPI Preview',
          { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
          { retainContextWhenHidden: true, enableFindWidget: true },
        ),
      )
    void this.update()
  }

  private adopt(panel: vscode.WebviewPanel): void {
    const { webview } = panel
    const values: Record<string, string> = {
      nonce: randomBytes(16).toString('hex'),
      source: webview.cspSource,
      assets: webview.asWebviewUri(this.assets).toString(),
    }
    this.panel = panel
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [this.assets] }
    webview.html = page.replace(/\{\{(\w+)\}\}/g, (_match, name: string) => values[name] ?? '')
    webview.onDidReceiveMessage((message: FromPage) => this.receive(message))
    panel.onDidChangeViewState(() => this.update())
    panel.onDidDispose(() => ([this.panel, this.selection] = [undefined, undefined]))
  }

  private async receive(message: FromPage): Promise<void> {
    if (message.kind === 'export') return this.export()
    if (message.kind === 'select') {
      this.selection = message.selection
      return this.update()
    }
    const location = this.locations[message.operation]
    const beside = vscode.window.visibleTextEditors.find(
      ({ viewColumn }) => viewColumn !== undefined && viewColumn !== this.panel?.viewColumn,
    )
    if (location) await reveal(location, beside?.viewColumn ?? vscode.ViewColumn.Beside)
  }

  private async update(): Promise<void> {
    if (!this.selection || !this.panel?.visible) return
    const request = ++this.lastRequest
    this.selection.app = this.pendingTarget?.app ?? this.selection.app
    const params: OpenApiParams = {
      ...this.selection,
      uri: this.openedFrom?.document.uri.toString(),
      withExamples: true,
    }
    const { locations, ...result } = await this.server.request<OpenApiResult>(OPENAPI_REQUEST, params)
    if (request !== this.lastRequest || !this.selection) return
    if (!result.brokenFile) this.selection.app = result.app
    this.locations = result.brokenFile ? { ...this.locations, ...locations } : locations
    this.post({ kind: 'document', result })
    if (this.pendingTarget) this.post({ kind: 'reveal', target: this.pendingTarget })
    this.pendingTarget = undefined
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message)
  }

  private async export(): Promise<void> {
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri
    const file = await vscode.window.showSaveDialog({
      defaultUri: folder && vscode.Uri.joinPath(folder, 'openapi.json'),
      filters: { OpenAPI: ['json', 'yaml', 'yml'] },
      title: 'Export OpenAPI',
    })
    if (!file) return
    const params: OpenApiParams = { ...this.selection, format: /\.ya?ml$/i.test(file.path) ? 'yaml' : 'json' }
    const { text, brokenFile } = await this.server.request<OpenApiResult>(OPENAPI_REQUEST, params)
    if (text === undefined || brokenFile)
      return void vscode.window.showWarningMessage('Nothing was exported: the code has a syntax error, or no routes.')
    // Through a rename, so that a failure leaves an earlier export whole.
    const temporary = file.with({ path: `${file.path}.${randomBytes(4).toString('hex')}.tmp` })
    await vscode.workspace.fs.writeFile(temporary, Buffer.from(text))
    await vscode.workspace.fs.rename(temporary, file, { overwrite: true })
    vscode.window.setStatusBarMessage(`Exported ${vscode.workspace.asRelativePath(file)}`, 5000)
  }
}
