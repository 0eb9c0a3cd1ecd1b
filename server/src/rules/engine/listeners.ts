import type { ts } from 'ts-morph'
import type { RuleName } from '../../../../shared/rule-names'
import { type Span, spanOf } from '../../workspace/spans'
import type { Finding, Location, Report, Reports, Rule } from './rule'

/** Calls the rules' listeners, and turns what they report into findings. */

export type RuleEvent = Exclude<keyof Rule, 'name' | 'usesTypes' | 'concerns'>

type ArgumentsOf<Event extends RuleEvent> = Parameters<NonNullable<Rule[Event]>>

/** One rule's handler for one event. Unlike rules, listeners all have the same keys, which V8 reads faster. */
export interface Listener<Event extends RuleEvent> {
  name: RuleName
  listen: (...args: ArgumentsOf<Event>) => Reports
  concerns: Rule['concerns']
}

export function listenersOf<Event extends RuleEvent>(rules: Rule[], event: Event): Listener<Event>[] {
  return rules
    .filter((rule) => event in rule)
    .map((rule) => ({ name: rule.name, listen: rule[event] as Listener<Event>['listen'], concerns: rule.concerns }))
}

/** Adds to `findings`. A rule that throws loses its findings here, and says so at `node`. */
export function collect<Event extends RuleEvent>(
  findings: Finding[],
  listeners: Listener<Event>[],
  node: ts.Node,
  ...args: ArgumentsOf<Event>
): Finding[] {
  for (const { name, listen } of listeners) {
    try {
      const reports = listen(...args)
      if (reports) for (const report of reports) findings.push(findingOf(report, name))
    } catch (error) {
      const message = `The rule \`${name}\` could not check this: ${(error as Error).message}.`
      findings.push(findingOf({ at: node, severity: 'hint', message, subject: name }, 'not-evaluated'))
    }
  }
  return findings
}

const spanAt = (location: Location): Span => ('kind' in location ? spanOf(location) : location)

function findingOf({ at, related = [], fixes = [], ...report }: Report, rule: RuleName): Finding {
  return {
    ...report,
    rule,
    span: spanAt(at),
    related: related.flatMap(([location, message]) => (location ? [{ span: spanAt(location), message }] : [])),
    fixes: fixes.filter((fix) => fix !== undefined && fix !== false),
  }
}
