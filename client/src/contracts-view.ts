import * as vscode from 'vscode'
import { OUTLINE_REQUEST, type OutlineResult } from '../../shared/protocol'
import type { Server } from './server'
import { group, type Item, leaf, Tree } from './tree'

/** The tree of applications, routes and schemas. */
export class ContractsView extends Tree {
  constructor(private readonly server: Server) {
    super('typeboxContracts.contracts', (listener) => server.onStatus((status) => status && listener()))
  }

  protected async roots(): Promise<Item[]> {
    const { applications, schemas } = await this.server.request<OutlineResult>(OUTLINE_REQUEST, {})
    const groups = applications.map(({ name, routes }, index) =>
      group(
        name,
        'server',
        index === 0,
        routes
          .toSorted((a, b) => a.path.localeCompare(b.path))
          .map(({ method, path, summary, location }) => leaf(`${method} ${path}`, 'symbol-method', summary, location)),
      ),
    )
    const named = schemas.map(({ name, location }) =>
      leaf(name, 'symbol-structure', vscode.workspace.asRelativePath(vscode.Uri.parse(location.uri)), location),
    )
    return [...groups, group('Schemas', 'symbol-namespace', false, named)].filter(({ children }) => children.length > 0)
  }
}
