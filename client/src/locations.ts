import * as vscode from 'vscode'
import type { Location } from '../../shared/protocol'

export function toEditorLocation({ uri, range: { start, end } }: Location): vscode.Location {
  return new vscode.Location(
    vscode.Uri.parse(uri),
    new vscode.Range(start.line, start.character, end.line, end.character),
  )
}

export async function reveal(location: Location, viewColumn?: vscode.ViewColumn): Promise<void> {
  const { uri, range } = toEditorLocation(location)
  await vscode.window.showTextDocument(uri, { selection: range, viewColumn })
}
