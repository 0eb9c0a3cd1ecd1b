import { getOrCreate } from '../../../../shared/collections'
import { patternOf, variantsOf } from '../../contract/path'
import type { Profile } from '../../contract/profile'
import { labelOf, type Route } from '../../contract/route'
import { cachedByIdentity, identityOf } from '../../incremental/cached'
import { placeOfPath } from '../engine/places'
import { existTogether, keepsRequest } from '../engine/rivals'
import type { Rule } from '../engine/rule'
import { code, FAILS_TO_START } from '../engine/wording'

const EFFECTS = {
  throws: FAILS_TO_START,
  'first-wins': 'This one will never run.',
  'last-wins': 'The other one will never run.',
}

function asRouted(pattern: string, { ignoresInPaths = [] }: Profile): string {
  const single = ignoresInPaths.includes('doubled-slash') ? pattern.replace(/\/{2,}/g, '/') : pattern
  const trimmed = ignoresInPaths.includes('trailing-slash') ? single.replace(/(?<=.)\/$/, '') : single
  return ignoresInPaths.includes('case') ? trimmed.toLowerCase() : trimmed
}

const requestPatternsOf = cachedByIdentity(
  ({ method, path, constraint, unknownPrefix, unknownPath, parts, profile }: Route): string[] => {
    // Routes under an unknown prefix collide only if it is the same unknown at the same position.
    const unknownPlace = unknownPrefix && [
      identityOf(unknownPrefix),
      parts.findLastIndex(({ text }) => text === unknownPrefix),
    ]
    return unknownPath
      ? []
      : variantsOf(path).map((tokens) =>
          [method, asRouted(patternOf(tokens), profile), constraint, unknownPlace].join(' '),
        )
  },
)

export const duplicateRoute: Rule = {
  name: 'duplicate-route',
  *application({ routes }, context) {
    const seen = new Map<string, Route[]>()
    for (const route of routes) {
      for (const key of requestPatternsOf(route)) {
        const earlier = getOrCreate(seen, key, (): Route[] => [])
        const { duplicateRoute: outcome } = route.profile
        const rival = earlier.find(
          (other) => existTogether(other, route) && (outcome !== 'first-wins' || keepsRequest(other, context)),
        )
        if (earlier.length < 20) earlier.push(route)
        if (!rival || (rival.node === route.node && outcome !== 'throws')) continue
        const statement =
          rival.node === route.node
            ? 'is registered twice'
            : `is declared already${rival.path.text === route.path.text ? '' : `, as ${code(rival.path.template)}`}`
        yield {
          at: placeOfPath(route),
          severity: route.branches.length + rival.branches.length > 0 || route.unknownPrefix ? 'warning' : 'error',
          message: `${code(labelOf(route))} ${statement}. ${EFFECTS[outcome]}`,
          related: [[rival.node === route.node ? undefined : placeOfPath(rival), 'The other one is here.']],
        }
      }
    }
  },
}
