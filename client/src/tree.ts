import * as vscode from 'vscode'
import type { Location } from '../../shared/protocol'
import { toEditorLocation } from './locations'

export class Item extends vscode.TreeItem {
  children: Item[] = []
}

/** A view whose items are asked for again when something has changed. */
export abstract class Tree implements vscode.TreeDataProvider<Item>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>()
  readonly onDidChangeTreeData = this.changed.event
  protected readonly view: vscode.TreeView<Item>
  private readonly parts: vscode.Disposable

  constructor(id: string, onChange: (listener: () => void) => vscode.Disposable) {
    this.view = vscode.window.createTreeView(id, { treeDataProvider: this, showCollapseAll: true })
    this.parts = vscode.Disposable.from(
      this.changed,
      this.view,
      onChange(() => this.changed.fire()),
    )
  }

  dispose(): void {
    this.parts.dispose()
  }

  getTreeItem(item: Item): Item {
    return item
  }

  getChildren(parent?: Item): Item[] | Promise<Item[]> {
    return parent ? parent.children : this.roots()
  }

  protected abstract roots(): Promise<Item[]>
}

export function group(label: string, icon: string, isOpen: boolean, children: Item[]): Item {
  const { Expanded, Collapsed } = vscode.TreeItemCollapsibleState
  return Object.assign(new Item(label, isOpen ? Expanded : Collapsed), {
    id: `${icon} ${label}`,
    iconPath: new vscode.ThemeIcon(icon),
    description: String(children.length),
    children,
  })
}

export function leaf(
  label: string,
  icon: string,
  description: string | undefined,
  location: Location | undefined,
): Item {
  const target = location && toEditorLocation(location)
  const command = target && {
    title: 'Go to code',
    command: 'vscode.open',
    arguments: [target.uri, { selection: target.range }],
  }
  return Object.assign(new Item(label), { iconPath: new vscode.ThemeIcon(icon), description, command })
}
