import * as vscode from 'vscode'

const LIBRARIES =
  /["'](@sinclair\/typebox|typebox|nestjs-typebox|drizzle-typebox|fastify|elysia|kontract|quick-validate|express-validate\.js|lc-universe-ajax|@(brauni|lx-frontend|kontract|novice1|simply-openapi)\/[\w-]+|@fastify\/type-provider-typebox)["'/]/
const MAX_MANIFESTS = 500

/** Calls back once a manifest or an open file names TypeBox or a supported framework. */
export function whenRelevant(callback: () => void): vscode.Disposable {
  const watcher = vscode.workspace.createFileSystemWatcher('**/package.json')
  const listeners = vscode.Disposable.from(
    watcher,
    watcher.onDidChange(readManifest),
    watcher.onDidCreate(readManifest),
    vscode.workspace.onDidOpenTextDocument(readDocument),
    vscode.workspace.onDidSaveTextDocument(readDocument),
  )
  let isRelevant = false

  function consider(text: string): void {
    if (isRelevant || !LIBRARIES.test(text)) return
    isRelevant = true
    listeners.dispose()
    callback()
  }

  function readDocument(document: vscode.TextDocument): void {
    if (/^(type|java)script/.test(document.languageId)) consider(document.getText())
  }

  function readManifest(uri: vscode.Uri): void {
    if (uri.path.includes('/node_modules/')) return
    vscode.workspace.fs.readFile(uri).then(
      (bytes) => consider(Buffer.from(bytes).toString().replaceAll('\0', '')),
      () => undefined,
    )
  }

  vscode.workspace.textDocuments.forEach(readDocument)
  for (const { uri } of vscode.workspace.workspaceFolders ?? []) readManifest(vscode.Uri.joinPath(uri, 'package.json'))
  void vscode.workspace
    .findFiles('**/package.json', '**/node_modules/**', MAX_MANIFESTS)
    .then((manifests) => manifests.forEach(readManifest))
  return listeners
}
