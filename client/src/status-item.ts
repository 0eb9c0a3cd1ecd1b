import * as vscode from 'vscode'
import { PREVIEW_COMMAND } from '../../shared/protocol'
import { counted } from '../../shared/text'
import { type Server, TITLE } from './server'

export function createStatusItem(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('typeboxContracts.status', vscode.StatusBarAlignment.Right)
  item.name = TITLE
  item.command = PREVIEW_COMMAND
  const listener = server.onStatus((status) => {
    item.text = status ? `$(symbol-interface) ${counted(status.routes, 'route')}` : '$(sync~spin) TypeBox'
    const partly = status?.notEvaluated ? `, ${status.notEvaluated} evaluated only in part` : ''
    item.tooltip = status
      ? `${TITLE}: ${counted(status.schemas, 'schema')}, ${counted(status.routes, 'route')}${partly}. Click to preview OpenAPI.`
      : `${TITLE} is indexing.`
    item.show()
  })
  return vscode.Disposable.from(item, listener)
}
