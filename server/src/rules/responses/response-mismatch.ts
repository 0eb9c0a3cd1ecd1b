import type { ts } from 'ts-morph'
import { type Difference, differences, pathText } from '../../contract/compare'
import type { Route } from '../../contract/route'
import { shapeOfSchema } from '../../contract/schema-shape'
import { describeShape, membersOf, type Shape } from '../../contract/shape'
import { contains } from '../../generate/edits'
import { schemaEdits } from '../../generate/reconcile'
import { headOf, nameOf, placeOfDeclared } from '../engine/places'
import { type Expected, expectedFor, sentValues, statusOf } from '../engine/responses'
import { type Context, fix, type Report, type Rule } from '../engine/rule'
import { andMore, code } from '../engine/wording'

export const responseMismatch: Rule = {
  name: 'response-mismatch',
  usesTypes: true,
  route(route, context) {
    if (route.responses.length === 0 || !route.handler) return undefined
    const declared = declaredMismatch(route, context)
    if (declared.length > 0) return declared
    const helpers = context.trace(route).outcomes.flatMap((outcome) => {
      const expected = outcome.helperSchema && expectedFor(route, statusOf(outcome, route))
      if (!expected || !outcome.helperSchema) return []
      const { schema, node } = outcome.helperSchema
      return compare(shapeOfSchema(schema), node, "the helper's schema", expected, route, context).map((report) => ({
        outcome,
        report,
      }))
    })
    const values = sentValues(route, context).filter(({ outcome }) =>
      helpers.every((helper) => helper.outcome !== outcome),
    )
    return [
      ...helpers.map(({ report }) => report),
      ...values.flatMap(({ shape, node, expected }) => compare(shape, node, 'the value', expected, route, context)),
    ]
  },
}

/** Checks the handler's declared return type, which describes the response only if no return sets its own status. */
function declaredMismatch(route: Route, context: Context): Report[] {
  const type = route.handler?.returnsResponse ? route.handler.node.type : undefined
  const expected = type && expectedFor(route, route.defaultStatus)
  if (!type || !expected || context.trace(route).outcomes.some(({ status }) => status !== 'default')) return []
  const shape = context.types.ofResult(type)
  const isText = membersOf(shape).some(({ kind }) => kind === 'string') && route.profile.responses !== 'validated'
  return isText ? [] : compare(shape, type, 'the return type', expected, route, context)
}

function compare(
  shape: Shape,
  node: ts.Node,
  side: string,
  expected: Expected,
  route: Route,
  { modules }: Context,
): Report[] {
  const found = differences(shape, expected.shape, { demands: 'some', datesAreStrings: true })
  const [first] = found
  if (!first) return []
  const { problem, path, source, target, sourceProperty, targetProperty } = first
  const schema = `the ${expected.response.status} schema`
  const subject = path.length > 0 ? code(pathText(path)) : 'The response'
  const statement =
    problem === 'missing'
      ? `${subject} is required by ${schema} and missing from ${side}.`
      : `${subject} is ${code(describeShape(source))} in ${side} and ${code(describeShape(target))} in ${schema}.`
  const changes = found.map((difference) => ({
    name: '',
    current: difference.targetProperty,
    wanted: difference.sourceProperty,
  }))
  const isEditable = changes.every(({ current }) => current) && !expected.response.isInherited
  const written =
    problem === 'kind' && sourceProperty?.node && contains(node, sourceProperty.node)
      ? nameOf(sourceProperty.node)
      : undefined
  return [
    {
      at: written ?? headOf(node),
      severity: 'error',
      message: `${statement} ${effectOf(first, expected, route)}${andMore(found.length)}`,
      related: [[targetProperty?.node ?? placeOfDeclared(expected.response), 'The schema is here.']],
      fixes: [isEditable && fix('Change the schema to match', schemaEdits(changes, modules, true))],
    },
  ]
}

function effectOf({ problem, source }: Difference, { response }: Expected, { profile }: Route): string {
  if (profile.responses === 'sent' || response.isDocumentationOnly)
    return 'Clients will not get what the document promises.'
  if (profile.responses === 'validated') return `The request will fail with ${profile.rejectionStatus}.`
  if (problem === 'missing') return 'The request will fail with 500.'
  return membersOf(source).some(({ kind }) => kind === 'null')
    ? '`null` will be sent as an empty value, such as `""` or 0.'
    : 'It will be converted, or the request will fail with 500.'
}
