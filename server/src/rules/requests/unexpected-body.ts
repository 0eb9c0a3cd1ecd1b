import { checkedInputs } from '../../contract/route'
import { shapeOfSchema } from '../../contract/schema-shape'
import { membersOf, type Shape } from '../../contract/shape'
import type { Value } from '../../evaluate/values'
import { moveToQuery } from '../engine/input-fixes'
import type { Rule } from '../engine/rule'
import { FAILS_TO_START } from '../engine/wording'

function isNothing(shape: Shape): boolean {
  if (shape.kind === 'object') return shape.properties.size === 0
  return shape.kind === 'literal' ? shape.value === '' : ['any', 'null', 'undefined'].includes(shape.kind)
}

function describesContent(schema: Value): boolean {
  const members = membersOf(shapeOfSchema(schema))
  return members.length > 0 && !members.some(isNothing)
}

/** A plain string is a common way to write the empty answer. */
const isEmptyText = (schema: Value): boolean => shapeOfSchema(schema).kind === 'string'

const BODY_EFFECTS = {
  throws: FAILS_TO_START,
  ignored: 'The body is never read, so the handler gets nothing.',
  read: 'Browsers and many other clients cannot send one, and OpenAPI does not describe it.',
}

export const unexpectedBody: Rule = {
  name: 'unexpected-body',
  *route(route) {
    const { method, profile } = route
    for (const input of method === 'GET' || method === 'HEAD' ? checkedInputs(route, 'body') : []) {
      if (input.isInherited || !describesContent(input.schema)) continue
      yield {
        at: input.keyNode ?? input.node,
        severity: profile.bodyOnGet === 'throws' ? 'error' : 'warning',
        message: `A ${method} route has a body schema. ${BODY_EFFECTS[profile.bodyOnGet]}`,
        fixes: [moveToQuery(input, route)],
      }
    }
    for (const { status, schema, keyNode, node } of route.responses) {
      if ((status !== '204' && status !== '304') || !describesContent(schema) || isEmptyText(schema)) continue
      yield {
        at: keyNode ?? node,
        severity: 'warning',
        message: `A ${status} response has no content, so clients will never get what this schema describes.`,
      }
    }
  },
}
