import * as vscode from 'vscode'
import { LEVELS } from '../../shared/changes'
import { CHANGES_REQUEST, type ChangesResult } from '../../shared/protocol'
import { capitalized, counted } from '../../shared/text'
import type { Server } from './server'
import { group, type Item, leaf, Tree } from './tree'

const ICONS = { breaking: 'error', risky: 'warning', safe: 'pass' }

/** What has changed for clients since the version that is compared with. */
export class ChangesView extends Tree {
  constructor(private readonly server: Server) {
    super('typeboxContracts.changes', server.onCompared)
  }

  protected async roots(): Promise<Item[]> {
    const { base, problem, entries } = await this.server.request<ChangesResult>(CHANGES_REQUEST, {})
    const nothing = base === undefined ? 'Reading the older version…' : `No changes since ${base}.`
    this.view.description = base && `since ${base}`
    // A view's message turns `[text](target)` into a link.
    this.view.message = (problem ?? (entries.length === 0 ? nothing : undefined))?.replaceAll('](', '] (')
    return LEVELS.map((level) =>
      group(capitalized(level), ICONS[level], true, entries.filter((entry) => entry.level === level).map(itemOf)),
    ).filter(({ children }) => children.length > 0)
  }
}

function itemOf({ message, proof, location, operations }: ChangesResult['entries'][number]): Item {
  const [first, ...others] = operations
  const isNamed = first && others.length === 0 && message.includes(first.name)
  const reach = others.length > 0 ? counted(operations.length, 'operation') : isNamed ? undefined : first?.name
  const item = leaf(message.replaceAll('`', ''), 'diff-modified', reach, location)
  item.tooltip = [message, reach, proof].filter(Boolean).join('\n')
  if (others.length === 0) return item
  const children = operations.map(({ name, location: declared }) => leaf(name, 'symbol-method', undefined, declared))
  return Object.assign(item, { children, collapsibleState: vscode.TreeItemCollapsibleState.Collapsed })
}
