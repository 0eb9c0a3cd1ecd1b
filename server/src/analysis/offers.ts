import { WHOLE_FILE } from '../../../shared/protocol'
import type { Route } from '../contract/route'
import type { Module } from '../evaluate/modules/module'
import { fileOffer, type Offer, offersAt } from '../generate/offers'
import { syntaxErrorsOf } from '../workspace/parse'
import { fileOf } from '../workspace/spans'
import { routesIn } from './symbols'
import type { WorkspaceIndex } from './workspace-index'

/** What can be generated at an offset. */
export function offersIn(file: string, offset: number, index: WorkspaceIndex): Offer[] {
  return offersOf(index.modules.get(file), offset, () => routesIn(file, index).map(({ route }) => route))
}

/** The same for a list that an editor asks for between two keystrokes, and so without a new composition if it can. */
export function quickOffersIn(file: string, offset: number, index: WorkspaceIndex): Offer[] {
  const { composer, modules } = index
  const parts = composer.hasComposed && !composer.isFresh ? composer.partsIn(file) : undefined
  if (!parts) return offersIn(file, offset, index)
  const routes = parts.routes.filter(({ anchor }) => fileOf(anchor) === file)
  return modules.withDraft(parts.draft, () => offersOf(parts.module, offset, () => routes))
}

function offersOf(module: Module | undefined, offset: number, routes: () => Route[]): Offer[] {
  if (!module) return []
  if (offset === WHOLE_FILE) return [fileOffer(module) ?? []].flat()
  const statement = module.source.statements.find(({ end }) => end >= offset)
  const isBroken =
    statement && syntaxErrorsOf(module.source).some((error) => error >= statement.getStart() && error <= statement.end)
  return isBroken ? [] : offersAt(module, offset, routes())
}
