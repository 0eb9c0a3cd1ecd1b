import { ts } from 'ts-morph'
import type { Outcome } from '../../contract/handler'
import { type Response, responsesFor, type Route } from '../../contract/route'
import { Draft } from '../../generate/draft'
import { addMembers, rename, replace } from '../../generate/edits'
import { schemaOfShape } from '../../generate/from-shape'
import { shapeOfValue } from '../../types/value-shape'
import { headOf } from '../engine/places'
import { statusOf } from '../engine/responses'
import { type Context, type Fix, fix, type Rule } from '../engine/rule'
import { listed } from '../engine/wording'

export const undeclaredStatus: Rule = {
  name: 'undeclared-status',
  usesTypes: true,
  *route(route, context) {
    const own = route.responses.filter(({ isInherited }) => !isInherited)
    if (own.length === 0 || route.gap || route.responseGap) return
    const successes = own.filter(({ status }) => status.startsWith('2'))
    const reported = new Set<number>()
    for (const outcome of context.trace(route).outcomes) {
      const status = statusOf(outcome, route)
      if (status === undefined || reported.has(status)) continue
      const covering = responsesFor(route, status)
      if (covering.some(({ servedAs }) => servedAs === undefined) || mayCarryStatus(outcome, route, context)) continue
      const isImplicit = outcome.status === 'default'
      // A framework's own choice of status for a method is seldom what the author had in mind.
      const isFrameworkDefault =
        isImplicit &&
        status === 201 &&
        route.method === 'POST' &&
        successes.some((response) => response.status === '200')
      const isUnfiltered =
        covering.length === 0 &&
        outcome.value &&
        route.profile.responses !== 'sent' &&
        successes.some((response) => !response.isDocumentationOnly)
      if (isImplicit) reported.add(status)
      yield {
        at: headOf(outcome.statusNode),
        severity: status < 300 && successes.length > 0 && !isFrameworkDefault ? 'warning' : 'hint',
        message:
          `${isImplicit ? 'This is sent with status' : 'The handler sends status'} ${status}, but the route declares only ${listed([...new Set(own.map((response) => response.status))])}.` +
          (isUnfiltered ? ' No schema filters this response, so every field of it goes out.' : ''),
        related: [[own[0]?.keyNode ?? own[0]?.node, 'The responses are declared here.']],
        fixes: [
          declare(status, outcome, own, context),
          ...(status < 300 && successes.length === 1 ? useOneStatus(status, outcome, successes[0] as Response) : []),
        ],
      }
    }
  },
}

function mayCarryStatus({ status, isData, value }: Outcome, { profile }: Route, { types }: Context): boolean {
  return (
    status === 'default' &&
    profile.valuesCarryStatus &&
    !isData &&
    value !== undefined &&
    shapeOfValue(value, types).kind === 'any'
  )
}

function declare(
  status: number,
  { value }: Outcome,
  responses: Response[],
  { modules, types }: Context,
): Fix | undefined {
  const entry = responses.at(-1)?.keyNode?.parent
  if (!entry || !ts.isPropertyAssignment(entry) || entry.name !== responses.at(-1)?.keyNode) return undefined
  const draft = new Draft(entry.getSourceFile(), modules)
  const schema = value ? schemaOfShape(shapeOfValue(value, types), true) : { builder: 'Null', args: [] }
  return fix(
    `Declare status ${status}`,
    draft.finish(addMembers(entry.parent, [(margin) => `${status}: ${draft.print(schema, margin)}`])),
  )
}

function useOneStatus(
  status: number,
  { statusNode, status: stated }: Outcome,
  { status: declared, keyNode }: Response,
): (Fix | undefined | false)[] {
  const isKey = keyNode !== undefined && ts.isNumericLiteral(keyNode)
  return [
    stated !== 'default' &&
      ts.isNumericLiteral(statusNode) &&
      /^\d+$/.test(declared) &&
      fix(`Send status ${declared}`, replace(statusNode, declared)),
    keyNode &&
      fix(
        `Declare ${status} in place of ${declared}`,
        isKey ? replace(keyNode, String(status)) : rename(keyNode, String(status)),
      ),
  ]
}
