import { ts } from 'ts-morph'
import type { CallData, Target } from '../../contract/calls'
import { type Difference, differences, pathText } from '../../contract/compare'
import { toJson } from '../../contract/json'
import { shapeOfSchema } from '../../contract/schema-shape'
import { describeShape, membersOf, type Shape } from '../../contract/shape'
import { findUnknown } from '../../evaluate/builtins/pure'
import { isPlainObject, type Value } from '../../evaluate/values'
import { contains } from '../../generate/edits'
import { shapeOfValue } from '../../types/value-shape'
import { headOf, nameOf } from '../engine/places'
import type { Context, Report, Rule } from '../engine/rule'
import { validatorOf } from '../engine/validation'
import { code } from '../engine/wording'

export const callMismatch: Rule = {
  name: 'call-mismatch',
  usesTypes: true,
  call({ targets, data }, context) {
    // Where a call may reach several routes, it is wrong only if it is wrong for all.
    const reports = data.map((sent) => targets.map((target) => check(sent, target, context)))
    return reports.flatMap((found) => (found.every(Boolean) ? (found[0] ?? []) : []))
  },
}

function schemasFor({ inputs }: Target, slot: CallData['slot']): Value[] {
  const checked = inputs.filter((input) => input.slot === slot && !input.isDocumentationOnly)
  return checked.map(({ name, schema, isRequired }) =>
    name === undefined
      ? schema
      : { type: 'object', properties: { [name]: schema }, required: isRequired ? [name] : [] },
  )
}

const isScalar = (shape: Shape): boolean =>
  membersOf(shape).some(({ kind }) => kind !== 'object' && kind !== 'array' && kind !== 'tuple')

function check({ slot, node }: CallData, target: Target, { types }: Context): Report | undefined {
  const { label, registry, profile } = target
  const [coerces, fillsDefaults] = [profile.coerces.includes(slot), profile.fillsDefaults.includes(slot)]
  const isConverted = ({ problem, source, target: wanted }: Difference): boolean =>
    coerces && problem === 'kind' && isScalar(source) && (isScalar(wanted) || wanted.kind === 'array')
  const report = (at: ts.Node, problem: string): Report => ({
    at: headOf(at),
    severity: 'warning',
    message: `${code(label)} will refuse this ${slot}: ${problem}.`,
    related: [[target.node, 'It is declared here.']],
  })

  for (const schema of schemasFor(target, slot)) {
    const expected = shapeOfSchema(schema, { registry, awaitsDefaults: fillsDefaults })
    const found = differences(shapeOfValue(node, types), expected, { demands: 'some', datesAreStrings: true }).find(
      (difference) => !isConverted(difference),
    )
    const subject = found?.path.length ? code(pathText(found.path)) : 'it'
    if (found?.problem === 'missing') return report(node, `${subject} is required`)
    const written = found?.sourceProperty?.node
    if (found)
      return report(
        written && contains(node, written) ? nameOf(written) : node,
        `${subject} is ${code(describeShape(found.source))} and must be ${code(describeShape(found.target))}`,
      )

    // A literal can also be held against the constraints. Ajv would not fill in the defaults.
    const value = ts.isObjectLiteralExpression(node) ? types.names.valueAt(node) : undefined
    const json = value === undefined || findUnknown(value, { node }) ? undefined : toJson(value)
    const problem =
      json !== undefined && isPlainObject(schema) ? validatorOf(schema)?.(json, coerces)?.problem : undefined
    if (problem && !(fillsDefaults && problem.includes('required property'))) return report(node, problem)
  }
  return undefined
}
