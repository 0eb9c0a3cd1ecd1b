import type { Route } from '../contract/route'
import { type ClassValue, Unknown } from '../evaluate/values'
import type { Reader } from '../incremental/kept'
import type { Definition, Invocation, Recorder } from './recorder'
import type { Survey } from './survey'

/** The vocabulary in which a framework describes an application. The core does the rest. */

/** What a unit holds: routes, other units, and code that could not be followed. */
export type Member = Declaration | Unit | Unknown

/** A plugin, router or instance, at one place where it is mounted. */
export class Unit {
  /**
   * After an edit, `membersOf` is called again with the recorder's successor and a revised survey. So it must ask
   * that survey, and no other, what was called on the recorder.
   */
  constructor(
    readonly subject: Recorder,
    readonly membersOf: (subject: Recorder, survey: Survey) => Iterable<Member>,
  ) {}
}

/** What declares routes: a call such as `app.get(…)`, a decorated class, or a definition. */
export type Declarer = Invocation | ClassValue | Definition

export interface Declaration {
  subject: Declarer
  routesOf: Reader<Declarer, unknown, Route[]>
  setting: () => unknown
}

/** `setting` gives all that the routes take from their place. It is asked once the whole application has been walked. */
export function declaration<S extends Declarer, T>(
  routesOf: Reader<S, T, Route[]>,
  subject: S,
  setting: () => T,
): Declaration {
  return { subject, routesOf: routesOf as Declaration['routesOf'], setting }
}

/** A unit and those around it. */
export interface Nesting {
  unit: Unit
  outer?: Nesting
}

/** Where in an application a declaration stands. */
export interface Placement {
  declaration: Declaration
  nesting?: Nesting
  /** What the configuration makes of its routes. */
  adapt?: (route: Route) => Route
}

const MAX_UNITS = 50_000
const MAX_DECLARATIONS = 100_000

/**
 * Walks the members depth first, and each unit before its neighbour is asked for, so that a framework can carry state
 * from one to the next. Past a limit, the rest is lost.
 */
export function place(members: Iterable<Member>, survey: Survey): { placements: Placement[]; unknowns: Unknown[] } {
  const [placements, unknowns]: [Placement[], Unknown[]] = [[], []]
  const open = new Set<Recorder>()
  // A loop, as units can nest deeper than the stack.
  const levels: { rest: Iterator<Member>; nesting?: Nesting }[] = [{ rest: members[Symbol.iterator]() }]
  let unitCount = 0
  for (let level = levels.at(-1); level; level = levels.at(-1)) {
    const { rest, nesting } = level
    const next = rest.next()
    const member = next.done ? undefined : next.value
    if (!member) {
      levels.pop()
      if (nesting) open.delete(nesting.unit.subject)
    } else if (member instanceof Unknown) unknowns.push(member)
    else if (!(member instanceof Unit)) placements.push({ declaration: member, nesting })
    else if (!open.has(member.subject)) {
      open.add(member.subject)
      unitCount++
      const inner = member.membersOf(member.subject, survey)
      levels.push({ rest: inner[Symbol.iterator](), nesting: { unit: member, outer: nesting } })
    }
    const root = levels[1]?.nesting?.unit.subject
    if (root && (unitCount > MAX_UNITS || placements.length > MAX_DECLARATIONS)) {
      unknowns.push(Unknown.about(root.creation.node, 'has more routes than are followed'))
      break
    }
  }
  return { placements, unknowns }
}
