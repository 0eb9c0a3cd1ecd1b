import type { ts } from 'ts-morph'
import type { Outcome } from '../../contract/handler'
import { type Response, responsesFor, type Route } from '../../contract/route'
import { isEmptyContent } from '../../contract/schema'
import { shapeOfSchema } from '../../contract/schema-shape'
import { intersectionOf, membersOf, type Shape, without } from '../../contract/shape'
import { shapeOfValue } from '../../types/value-shape'
import type { Context } from './rule'

/** What the rules about responses ask of a handler. */

export function statusOf({ status }: Outcome, route: Route): number | undefined {
  return status === 'default' ? route.defaultStatus : status === 'unknown' ? undefined : status
}

/** The schema of a status, as a shape. */
export interface Expected {
  status: number
  response: Response
  shape: Shape
}

export function expectedFor(route: Route, status: number | undefined): Expected | undefined {
  if (status === undefined || route.profile.responses === 'unknown' || status === 204 || status === 304)
    return undefined
  const responses = responsesFor(route, status)
  const [response] = responses
  const isOwn = response?.status === String(status) || response?.servedAs === status
  const isJson = responses.every(
    ({ mediaTypes = [], schema }) =>
      !isEmptyContent(schema) && mediaTypes.every((type) => /json|text\/plain/.test(type)),
  )
  const isOneFormat = responses.every(({ mediaTypes }) => mediaTypes?.join() === response?.mediaTypes?.join())
  if (!response || !isJson || !isOneFormat || (!isOwn && (route.gap ?? route.responseGap))) return undefined
  const shapes = responses.map(({ schema }) =>
    shapeOfSchema(schema, {
      registry: route.registry,
      isDecoded: true,
      awaitsDefaults: route.profile.responses !== 'sent',
    }),
  )
  return { status, response, shape: shapes.reduce(intersectionOf) }
}

export interface Sent {
  outcome: Outcome
  node: ts.Node
  shape: Shape
  expected: Expected
}

/** Each value that the handler sends under a status with a schema. */
export function sentValues(route: Route, context: Context): Sent[] {
  return route.responses.length === 0 ? [] : context.once(readSentValues, route)
}

function readSentValues(route: Route, context: Context): Sent[] {
  return context.trace(route).outcomes.flatMap((outcome): Sent[] => {
    const expected = outcome.value && expectedFor(route, statusOf(outcome, route))
    if (!outcome.value || !expected || expected.shape.kind === 'any') return []
    const value = shapeOfValue(outcome.value, context.types)
    // Text goes out as it is wherever nothing validates it, and may be JSON that is serialized already.
    const isText = membersOf(value).some(
      (member) => member.kind === 'string' || (member.kind === 'literal' && typeof member.value === 'string'),
    )
    if (isText && route.profile.responses !== 'validated') return []
    return [
      {
        outcome,
        node: outcome.value,
        shape: outcome.isNonNull ? without(value, 'null', 'undefined') : value,
        expected,
      },
    ]
  })
}
