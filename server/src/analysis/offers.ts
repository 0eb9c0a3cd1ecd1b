import { WHOLE_FILE } from '../../../shared/protocol'
import { fileOffer, type Offer, offersAt } from '../generate/offers'
import { syntaxErrorsOf } from '../workspace/parse'
import { routesIn } from './symbols'
import type { WorkspaceIndex } from './workspace-index'

/** What can be generated at an offset. */
export function offersIn(file: string, offset: number, index: WorkspaceIndex): Offer[] {
  const module = index.modules.get(file)
  if (!module) return []
  if (offset === WHOLE_FILE) return [fileOffer(module) ?? []].flat()
  const statement = module.source.statements.find(({ end }) => end >= offset)
  const isBroken =
    statement && syntaxErrorsOf(module.source).some((error) => error >= statement.getStart() && error <= statement.end)
  return isBroken
    ? []
    : offersAt(
        module,
        offset,
        routesIn(file, index).map(({ route }) => route),
      )
}
