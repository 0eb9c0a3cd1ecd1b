import * as vscode from 'vscode'

export const MANUAL_COMMAND = 'typeboxContracts.openManual'

const PAGES = {
  Rules: 'rules',
  Configuration: 'configuration',
  Frameworks: 'frameworks',
  Generation: 'generation',
  OpenAPI: 'openapi',
  Editors: 'editors',
  'Command line': 'command-line',
  Limits: 'limits',
}

/** Shows a rule's section of the bundled manual, or else a page that the user chooses. */
export async function openManual(extensionUri: vscode.Uri, rule?: string): Promise<void> {
  const title = rule ? 'Rules' : await vscode.window.showQuickPick(Object.keys(PAGES), { title: 'Open Manual' })
  if (!title) return
  const page = vscode.Uri.joinPath(extensionUri, 'docs', `${PAGES[title as keyof typeof PAGES]}.md`)
  await vscode.commands.executeCommand('markdown.showPreview', page.with({ fragment: rule ?? '' }))
}

/** The server links a rule to the manual's file, which VS Code would open as source, at its first line. */
export function linkToManual(diagnostic: vscode.Diagnostic): void {
  const { code } = diagnostic
  if (typeof code !== 'object') return
  code.target = vscode.Uri.from({ scheme: 'command', path: MANUAL_COMMAND, query: JSON.stringify([code.value]) })
}
