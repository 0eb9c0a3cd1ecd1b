import * as vscode from 'vscode'
import { type Location, OUTLINE_REQUEST, type OutlineResult } from '../../shared/protocol'
import { toEditorLocation } from './locations'
import type { Server } from './server'

class Item extends vscode.TreeItem {
  children: Item[] = []
}

/** The tree of applications, routes and schemas. */
export class ContractsView implements vscode.TreeDataProvider<Item>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>()
  readonly onDidChangeTreeData = this.changed.event
  private readonly parts: vscode.Disposable

  constructor(private readonly server: Server) {
    this.parts = vscode.Disposable.from(
      this.changed,
      vscode.window.createTreeView('typeboxContracts.contracts', { treeDataProvider: this, showCollapseAll: true }),
      server.onStatus((status) => status && this.changed.fire()),
    )
  }

  dispose(): void {
    this.parts.dispose()
  }

  getTreeItem(item: Item): Item {
    return item
  }

  async getChildren(parent?: Item): Promise<Item[]> {
    if (parent) return parent.children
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

function group(label: string, icon: string, isOpen: boolean, children: Item[]): Item {
  const { Expanded, Collapsed } = vscode.TreeItemCollapsibleState
  return Object.assign(new Item(label, isOpen ? Expanded : Collapsed), {
    id: `${icon} ${label}`,
    iconPath: new vscode.ThemeIcon(icon),
    description: String(children.length),
    children,
  })
}

function leaf(label: string, icon: string, description: string | undefined, location: Location): Item {
  const { uri, range } = toEditorLocation(location)
  const command = { title: 'Go to code', command: 'vscode.open', arguments: [uri, { selection: range }] }
  return Object.assign(new Item(label), { iconPath: new vscode.ThemeIcon(icon), description, command })
}
