import { LEVELS } from '../../../shared/changes'
import { getOrCreate, groupBy } from '../../../shared/collections'
import { isSameUnknown } from '../contract/constraints'
import { InputError } from '../host/input-error'
import type { Span } from '../workspace/spans'
import { causeOfChange, type Change, messageOf, type Verdict, verdict } from './change'
import type { App, Contract, Operation } from './contract'
import { operationChanges } from './operation-changes'
import { answersFor, type AppPair, mayBeSame, pairApps, type Pairing, pairOperations } from './pairing'
import { describeSecurity, suffices } from './security'
import { code } from './wording'

/** Where to show an operation that is gone, from the file that had it and the root of its application. */
export type PlaceOfRemoved = (file: string, root: Span) => Span

/** Both versions of an operation outlive most edits, and so does what was found between them. */
const kept = new WeakMap<Operation, WeakMap<Operation, Verdict[]>>()

/** In steps of one operation. The gravest come first. It throws when a version could not be read well enough. */
export function* changesBetween(
  before: Contract,
  after: Contract,
  placeOfRemoved: PlaceOfRemoved,
  wanted?: string,
): Generator<undefined, Change[]> {
  assertRead(before, after, true)
  assertRead(after, before, true)
  const pairings: (Pairing & { apps: AppPair })[] = []
  for (const apps of pairApps(before, after, wanted)) {
    yield
    pairings.push({ apps, ...pairOperations(apps) })
  }
  const strays = pairings.flatMap(({ added }) => added)
  const guests = before.isDocument ? [] : after.guests.filter((guest) => !before.guests.includes(guest))
  const changes: Change[] = []
  for (const { apps, pairs, removed, added } of pairings) {
    const app = apps.after?.name ?? apps.before?.name ?? ''
    if (wanted !== undefined && wanted !== app && wanted !== apps.before?.name) continue
    const add = ({ method, path, span }: Operation, verdicts: Verdict[], isGone = false): void => {
      // One schema may be used twice, and a document may repeat one for each media type.
      for (const found of firstOfEach(firstOfEach(verdicts, causeOfChange), messageOf))
        changes.push({ ...found, app, method, path, declared: isGone ? undefined : span })
    }
    for (const [old, own] of pairs) {
      if (old.isHidden)
        add(own, own.isHidden ? [] : [verdict('safe', 'operation-added', nameOf(own), 'is new', own.span)])
      else {
        const known = getOrCreate(kept, own, () => new WeakMap<Operation, Verdict[]>())
        add(own, [...getOrCreate(known, old, () => operationChanges(old, own)), ...securityChanges(old, own, apps)])
      }
      yield
    }
    const root = apps.after?.span ?? after.apps[0]?.span ?? (apps.before as App).span
    for (const old of removed.filter(({ isHidden }) => !isHidden)) {
      assertRead(after, before, false)
      add(old, [removalOf(old, added, strays, { ...after, guests }, placeOfRemoved(old.span.file, root))], true)
    }
    for (const own of added.filter(({ isHidden, prefix }) => !isHidden && (prefix !== 'unmounted' || apps.before)))
      add(own, [verdict('safe', 'operation-added', nameOf(own), 'is new', own.span)])
  }
  return changes.sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level))
}

function firstOfEach(verdicts: Verdict[], keyOf: (found: Verdict) => string): Verdict[] {
  return [...groupBy(verdicts, keyOf).values()].flatMap((same) => same.slice(0, 1))
}

const nameOf = ({ method, path, constraint }: Operation): string =>
  code(`${method} ${path}`, Infinity) + (constraint ? ` for ${code(constraint)}` : '')

/** A gap that both versions have hides the same in both. */
function assertRead(version: Contract, other: Contract, onlyGrave: boolean): void {
  const gap = version.gaps.find(
    ({ key, isGrave }) => (isGrave || !onlyGrave) && !other.gaps.some((own) => own.key === key),
  )
  if (gap) throw new InputError(`\`${version.label}\` could not be read, so nothing is compared. ${gap.message}`)
}

function removalOf(
  old: Operation,
  added: Pairing['added'],
  strays: Operation[],
  { gaps, guests: [guest] }: Pick<Contract, 'gaps' | 'guests'>,
  span: Span,
): Verdict {
  const say = (level: Verdict['level'], predicate: string): Verdict =>
    verdict(level, 'operation-removed', nameOf(old), predicate, span)
  const twins = strays.filter((stray) => mayBeSame(old, stray))
  // With no gap, a plugin that nothing mounts is not served.
  const mayRemain = twins.some(({ prefix }) => prefix !== 'unmounted' || gaps.length > 0)
  if (mayRemain) return say('risky', 'may have moved, as its whole path is known in one version at most')
  if (guest) return say('risky', `is gone, unless ${code(guest)} now serves it, which is not read`)
  if (old.prefix === 'unmounted') return say('risky', 'is gone, but may never have been served')
  if (old.isDeprecated) return say('risky', 'is gone; it was deprecated')
  const heir = added.find((own) => answersFor(own, old))
  return heir ? say('risky', `is gone, and its requests now reach ${nameOf(heir)}`) : say('breaking', 'is gone')
}

function securityChanges(before: Operation, after: Operation, apps: AppPair): Verdict[] {
  const guardOf = ({ security }: Operation, app: App): Parameters<typeof suffices>[0] => ({
    security: security ?? app.security,
    schemes: app.schemes,
  })
  const [old, own] = [guardOf(before, apps.before as App), guardOf(after, apps.after as App)]
  const span = own.security.span ?? after.span
  if (!isSameUnknown(old.security.unknown, own.security.unknown))
    return [verdict('risky', 'unknown-changed', 'The security', 'has changed in a part that is not evaluated', span)]
  if (!before.security !== !after.security && !isSameUnknown(before.unknown, after.unknown)) return []
  const [was, is] = [describeSecurity(old.security), describeSecurity(own.security)]
  const predicate = was === is ? `needs ${is}, which is now sent in another way` : `now needs ${is}; before, ${was}`
  // An operation that is described for the first time may have needed its credentials all along.
  const isDescribed = ({ responses }: Operation): boolean =>
    Object.values(responses).some(({ isAssumed }) => !isAssumed)
  const level = !before.security && !isDescribed(before) && isDescribed(after) ? 'risky' : 'breaking'
  if (!suffices(old, own)) return [verdict(level, 'security-tightened', 'The operation', predicate, span)]
  return suffices(own, old) ? [] : [verdict('safe', 'security-relaxed', 'The operation', predicate, span)]
}
