import { ts } from 'ts-morph'
import type { Oddity } from '../../contract/route'
import { Draft } from '../../generate/draft'
import { rename, replace, wrap } from '../../generate/edits'
import { nearMiss } from '../../workspace/spelling'
import { headOf } from '../engine/places'
import { type Context, fix, type Report, type Rule } from '../engine/rule'
import { code, FAILS_TO_START } from '../engine/wording'

/** What other frameworks call the same thing. */
const SYNONYMS: Record<string, string> = {
  querystring: 'query',
  requestBody: 'body',
  parameters: 'params',
  pathParams: 'params',
  queryParams: 'query',
}

export const invalidRouteSchema: Rule = {
  name: 'invalid-route-schema',
  route: ({ oddities }, context) => oddities.flatMap((oddity) => reportOf(oddity, context) ?? []),
}

function reportOf(oddity: Oddity, { modules }: Context): Report | undefined {
  switch (oddity.kind) {
    case 'stray-key': {
      const { key, known, node } = oddity
      const meant = nearMiss(key, known) ?? known.find((name) => Object.hasOwn(SYNONYMS, key) && SYNONYMS[key] === name)
      if (meant === undefined) return undefined
      const message = `Nothing reads ${code(key)}, so it has no effect. Did you mean ${code(meant)}?`
      return { at: node, severity: 'warning', message, fixes: [fix(`Change to ${code(meant)}`, rename(node, meant))] }
    }
    case 'no-status': {
      const { node } = oddity
      const isWritten = ts.isPropertyAssignment(node.parent) && node.parent.initializer === node
      const message = `A response schema must stand under a status, as in \`{ 200: schema }\`. ${FAILS_TO_START}`
      return {
        at: headOf(node),
        severity: 'error',
        message,
        fixes: [isWritten && fix('Put it under status 200', wrap(node, '{ 200: ', ' }'))],
      }
    }
    case 'bad-status': {
      const message = `${code(oddity.status)} is not a status. ${oddity.throws ? FAILS_TO_START : 'No response will use this schema.'}`
      return { at: oddity.node, severity: oddity.throws ? 'error' : 'warning', message }
    }
    case 'bare-map': {
      const { node, throws, isAssumed } = oddity
      const draft = new Draft(node.getSourceFile(), modules)
      const isWritten = ts.isPropertyAssignment(node.parent) && node.parent.initializer === node
      const edits = isWritten ? wrap(node, `${draft.builders}.Object(`, ')') : undefined
      const message = `This is a map of properties where a schema is needed. ${throws ? FAILS_TO_START : 'It checks nothing.'}`
      return {
        at: headOf(node),
        severity: throws && !isAssumed ? 'error' : 'warning',
        message: isAssumed ? `${message} This holds for the newest version, and package.json names none.` : message,
        fixes: [fix('Wrap it in an object schema', edits && draft.finish(edits))],
      }
    }
    case 'wrapped-slots': {
      const { node } = oddity
      const [slots] = ts.isCallExpression(node) ? node.arguments : []
      const message =
        'The validator does not look inside an object schema of TypeBox 1, so nothing is checked. Give the schemas in a plain object.'
      return {
        at: headOf(node),
        severity: 'warning',
        message,
        fixes: [slots && fix('Use a plain object', replace(node, slots.getText()))],
      }
    }
    case 'unusable-rule':
      return {
        at: oddity.node,
        severity: 'error',
        message: `${oddity.cause}, so the validator fails every request.${oddity.advice ?? ''}`,
      }
    case 'misplaced':
      return {
        at: oddity.node,
        severity: 'warning',
        message: `Schemas are read from ${code(oddity.expectedIn)}, so this ${code(oddity.key)} checks nothing.`,
      }
    default:
      return undefined
  }
}
