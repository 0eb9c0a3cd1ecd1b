import { spawn } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createProtocolConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { CLI } from './cli'

export const FULL_CAPABILITIES = {
  workspace: {
    configuration: true,
    workspaceFolders: true,
    didChangeWatchedFiles: { dynamicRegistration: true },
    workspaceEdit: { documentChanges: true },
  },
  textDocument: { codeAction: { resolveSupport: { properties: ['edit'] } }, hover: { contentFormat: ['markdown'] } },
  window: { workDoneProgress: true },
}

/** An editor's side of the protocol, over the standard streams of a real server process. */
export async function connect(
  root,
  {
    capabilities = FULL_CAPABILITIES,
    command = [process.execPath, CLI, 'lsp', '--stdio'],
    options = {},
    settings = {},
  } = {},
) {
  const server = spawn(command[0], command.slice(1), { stdio: ['pipe', 'pipe', 'inherit'] })
  const connection = createProtocolConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  )
  const uri = (file) => pathToFileURL(join(root, file)).href
  const documents = new Map()
  const listeners = new Set()
  const client = {
    server,
    uri,
    published: [],
    messages: [],
    settings,
    request: (method, params) => connection.sendRequest(method, params),
    notify: (method, params) => connection.sendNotification(method, params),
  }

  connection.onRequest((method, params) => {
    if (method === 'window/showMessageRequest') client.messages.push(params.message)
    return method === 'workspace/configuration' ? params.items.map(() => client.settings) : null
  })
  connection.onNotification('textDocument/publishDiagnostics', (params) => {
    client.published.push(params)
    for (const listener of listeners) listener()
  })
  connection.listen()
  const { capabilities: offered } = await client.request('initialize', {
    processId: null,
    rootUri: pathToFileURL(root).href,
    capabilities,
    initializationOptions: { hasCommands: capabilities === FULL_CAPABILITIES, ...options },
  })
  await client.notify('initialized', {})

  const latest = (file) => client.published.findLast((params) => params.uri === uri(file))
  return Object.assign(client, {
    offered,
    text: (file) => documents.get(file).getText(),
    /** The parameters for the place of `▶` in an excerpt of an open file. */
    at(file, excerpt) {
      const start = client.text(file).indexOf(excerpt.replace('▶', ''))
      if (start < 0) throw new Error(`${file} has no ${excerpt}`)
      return {
        textDocument: { uri: uri(file) },
        position: documents.get(file).positionAt(start + Math.max(0, excerpt.indexOf('▶'))),
      }
    },
    open(file, text = readFileSync(join(root, file), 'utf8')) {
      documents.set(file, TextDocument.create(uri(file), 'typescript', 1, text))
      return client.notify('textDocument/didOpen', {
        textDocument: { uri: uri(file), languageId: 'typescript', version: 1, text },
      })
    },
    replace: (file, before, after) =>
      client.splice(file, documents.get(file).offsetAt(client.at(file, before).position), before.length, after),
    splice(file, offset, length, text) {
      const document = documents.get(file)
      const contentChanges = [
        { range: { start: document.positionAt(offset), end: document.positionAt(offset + length) }, text },
      ]
      TextDocument.update(document, contentChanges, document.version + 1)
      return client.notify('textDocument/didChange', {
        textDocument: { uri: uri(file), version: document.version },
        contentChanges,
      })
    },
    applied: (file, edit) =>
      TextDocument.applyEdits(documents.get(file), edit.changes?.[uri(file)] ?? edit.documentChanges[0].edits),
    actionsAt(file, excerpt, only = undefined) {
      const { textDocument, position } = client.at(file, excerpt)
      return client.request('textDocument/codeAction', {
        textDocument,
        range: { start: position, end: position },
        context: { diagnostics: [], only },
      })
    },
    /** Waits for the diagnostics of the file's current text, and gives them. `rules` lists their rules, or tests that list. */
    until(file, rules = undefined) {
      return new Promise((resolve) => {
        const listener = () => {
          const params = latest(file)
          const isCurrent = params && (params.version ?? undefined) === documents.get(file)?.version
          const isWanted = typeof rules === 'function' ? rules : (found) => !rules || found.join() === rules.join()
          if (!isCurrent || !isWanted(params.diagnostics.map(({ code }) => code))) return
          listeners.delete(listener)
          resolve(params.diagnostics)
        }
        listeners.add(listener)
        listener()
      })
    },
    async close() {
      await client.request('shutdown')
      const ended = new Promise((resolve) => server.once('exit', resolve))
      await client.notify('exit').catch(() => undefined)
      const status = await ended
      connection.dispose()
      return status
    },
  })
}
