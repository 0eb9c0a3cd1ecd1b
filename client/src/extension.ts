import * as vscode from 'vscode'
import { PREVIEW_COMMAND, type PreviewTarget } from '../../shared/protocol'
import { ChangesView } from './changes-view'
import { registerCommands } from './commands'
import { ContractsView } from './contracts-view'
import { MANUAL_COMMAND, openManual } from './manual'
import { Preview } from './preview-panel'
import { Server } from './server'
import { createStatusItem } from './status-item'
import { whenRelevant } from './relevance'

let server: Server | undefined

export function activate(context: vscode.ExtensionContext): void {
  const own = (server = new Server(context))
  const preview = new Preview(own, context.extensionUri)
  context.subscriptions.push(
    preview,
    new ContractsView(own),
    new ChangesView(own),
    createStatusItem(own),
    whenRelevant(() => void own.start()),
    vscode.commands.registerCommand(PREVIEW_COMMAND, (target?: PreviewTarget | vscode.Uri) =>
      preview.show(target && 'operation' in target ? target : undefined),
    ),
    vscode.commands.registerCommand(MANUAL_COMMAND, (rule?: string) => openManual(context.extensionUri, rule)),
    ...registerCommands(own),
  )
}

export async function deactivate(): Promise<void> {
  await server?.stop()
}
