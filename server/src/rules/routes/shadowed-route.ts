import { ts } from 'ts-morph'
import { groupBy } from '../../../../shared/collections'
import { patternOf } from '../../contract/path'
import { labelOf, type Route } from '../../contract/route'
import { cachedByIdentity } from '../../incremental/cached'
import { endOfLine } from '../../workspace/lines'
import { fileOf } from '../../workspace/spans'
import { placeOfPath } from '../engine/places'
import { existTogether, keepsRequest } from '../engine/rivals'
import { type Fix, fix, type Rule } from '../engine/rule'
import { code } from '../engine/wording'

const ANY_SEGMENT = '\0()'
const segmentsOf = cachedByIdentity(({ path }: Route) => patternOf(path.tokens).split('/').filter(Boolean))

function captures(earlier: Route, later: Route): boolean {
  const [general, special] = [segmentsOf(earlier), segmentsOf(later)]
  const isSameTarget =
    earlier.method === later.method &&
    earlier.constraint === later.constraint &&
    earlier.unknownPrefix === later.unknownPrefix
  const covers = general.every(
    (segment, index) => segment === special[index] || (segment === ANY_SEGMENT && !special[index]?.includes('\0*')),
  )
  return isSameTarget && covers && general.join() !== special.join() && existTogether(earlier, later)
}

export const shadowedRoute: Rule = {
  name: 'shadowed-route',
  *application({ routes }, context) {
    const ordered = routes.filter(
      ({ profile, orderedWithin, unknownPath }) => profile.routeOrderMatters && orderedWithin && !unknownPath,
    )
    const groups = [...groupBy(ordered, ({ orderedWithin }) => orderedWithin).values()].flatMap((group) => [
      ...groupBy(group, (route) => segmentsOf(route).length).values(),
    ])
    for (const group of groups) {
      const general: Route[] = []
      for (const route of group) {
        const rival = general.find((earlier) => captures(earlier, route) && keepsRequest(earlier, context))
        if (route.path.parameters.length > 0) general.push(route)
        if (!rival) continue
        yield {
          at: placeOfPath(route),
          severity: 'warning',
          message: `${code(labelOf(route))} will never run: ${code(rival.path.template)} is declared earlier and matches the same requests.`,
          related: [[placeOfPath(rival), 'The earlier route is here.']],
          fixes: [moveUp(route, rival)],
        }
      }
    }
  },
}

/** Moves a method or statement with its comments. */
function moveUp(route: Route, rival: Route): Fix | undefined {
  const [moved, target] = [route, rival].map(({ anchor }) =>
    ts.findAncestor(anchor, (node) => ts.isMethodDeclaration(node) || ts.isExpressionStatement(node)),
  )
  if (!moved || !target || moved === target || moved.parent !== target.parent) return undefined
  const { text } = moved.getSourceFile()
  const [start, end, destination] = [moved.pos, moved.end, target.pos].map((offset) => endOfLine(text, offset)) as [
    number,
    number,
    number,
  ]
  const gapAt = (offset: number): string => /^\s*/.exec(text.slice(offset, offset + 200))?.[0] ?? ''
  const file = fileOf(moved)
  const insertion = destination + gapAt(destination).length
  return fix('Move this route up', [
    { file, start: insertion, end: insertion, text: text.slice(start, end).trimStart() + gapAt(start) },
    { file, start, end, text: '' },
  ])
}
