import { ts } from 'ts-morph'
import { type Difference, differences, pathText } from '../../contract/compare'
import { shapeOfSchema } from '../../contract/schema-shape'
import { describeShape, membersOf, type Property, type Shape, without } from '../../contract/shape'
import { schemaEdits, typeEdits } from '../../generate/reconcile'
import { isOptional } from '../../libraries/typebox/markers'
import { type Pair, pairsIn } from '../../types/pairs'
import { walk } from '../../workspace/parse'
import { nameOf } from '../engine/places'
import { type Context, fix, type Report, type Rule } from '../engine/rule'
import { code, listed } from '../engine/wording'

/** One difference, whichever side it was seen from. */
interface Drift {
  path: string[]
  problem: Difference['problem']
  type: { shape: Shape; property?: Property }
  schema: { shape: Shape; property?: Property }
}

const COMPARISON = { demands: 'every', reportsExtraKeys: true, datesAreStrings: true } as const
const MAX_REPORTED = 12

export const typeDrift: Rule = {
  name: 'type-drift',
  usesTypes: true,
  module: (module, context) => pairsIn(module, context.types.names).flatMap((pair) => check(pair, context)),
}

function check(pair: Pair, { types, modules }: Context): Report[] {
  const { declarations, name, isStated } = pair
  // A type that is derived from the schema differs from it on purpose.
  if (declarations.some((declaration) => queriesTypeOf(name.getText(), declaration))) return []
  const [declared, schema] = [types.ofDeclarations(declarations), shapeOfSchema(pair.schema, { isDecoded: true })]
  const type = isOptional(pair.schema) ? without(declared, 'undefined') : declared
  if (!isStated && (type.schema || !areAlike(type, schema))) return []
  const drifts = driftsBetween(type, schema)
  const typeName = declarations[0]?.name
  const changes = drifts.map(({ path, type: inType, schema: inSchema }) => ({
    name: path.findLast((step) => !step.startsWith('[')) ?? '',
    inType,
    inSchema,
  }))
  const isEditable = changes.length > 0 && changes.every((change) => change.name !== '')
  const fixes = isEditable
    ? [
        fix(
          'Update the schema from the type',
          schemaEdits(
            changes.map(({ name: key, inType, inSchema }) => ({
              name: key,
              owner: inSchema.shape,
              current: inSchema.property,
              wanted: inType.property,
            })),
            modules,
          ),
        ),
        fix(
          'Update the type from the schema',
          typeEdits(
            changes.map(({ name: key, inType, inSchema }) => ({
              name: key,
              owner: inType.shape,
              current: inType.property,
              wanted: inSchema.property,
            })),
            modules,
          ),
        ),
      ]
    : []
  return drifts.slice(0, MAX_REPORTED).map((drift) => ({
    at: drift.schema.property?.node ?? name,
    severity: 'warning',
    message: describe(drift, typeName?.text ?? '', name.getText()),
    related: [[drift.type.property?.node ? nameOf(drift.type.property.node) : typeName, 'The type is here.']],
    fixes,
    subject: `${drift.problem} ${drift.path.at(-1)}`,
  }))
}

function queriesTypeOf(name: string, declaration: ts.Node): boolean {
  let found = false
  walk(declaration, (node) => {
    found ||= ts.isTypeQueryNode(node) && node.exprName.getText().split('.')[0] === name
  })
  return found
}

/** Whether two things that only their names pair are about the same data. */
function areAlike(type: Shape, schema: Shape): boolean {
  const keysOf = (shape: Shape): string[] =>
    membersOf(shape).flatMap((member) =>
      member.kind === 'object'
        ? [...member.properties.keys()]
        : member.kind === 'literal'
          ? [JSON.stringify(member.value)]
          : [],
    )
  const [a, b] = [new Set(keysOf(type)), new Set(keysOf(schema))]
  const shared = [...a].filter((key) => b.has(key)).length
  return shared > 0 && shared * 2 >= Math.max(a.size, b.size)
}

function driftsBetween(type: Shape, schema: Shape): Drift[] {
  const forward = differences(type, schema, COMPARISON).map(
    ({ path, problem, source, target, sourceProperty, targetProperty }): Drift => ({
      path,
      problem,
      type: { shape: source, property: sourceProperty },
      schema: { shape: target, property: targetProperty },
    }),
  )
  const backward = differences(schema, type, COMPARISON).map(
    ({ path, problem, source, target, sourceProperty, targetProperty }): Drift => ({
      path,
      problem,
      type: { shape: target, property: targetProperty },
      schema: { shape: source, property: sourceProperty },
    }),
  )
  const keyOf = ({ path, problem }: Drift): string => `${problem === 'missing' ? 'extra' : problem} ${path.join()}`
  return [...new Map([...backward, ...forward].map((drift) => [keyOf(drift), drift])).values()]
}

function describe({ path, problem, type, schema }: Drift, typeName: string, schemaName: string): string {
  const [subject, inType, inSchema] = [
    path.length > 0 ? code(pathText(path)) : 'The value',
    code(typeName),
    code(schemaName),
  ]
  if (problem === 'optional') {
    return `${subject} is optional in ${schema.property?.isOptional ? `${inSchema} and required in ${inType}` : `${inType} and required in ${inSchema}`}.`
  }
  if (problem !== 'kind')
    return `${subject} is in ${type.property ? `${inType} and not in ${inSchema}` : `${inSchema} and not in ${inType}`}.`
  const literals = (shape: Shape): string[] | undefined =>
    membersOf(shape).every(({ kind }) => kind === 'literal')
      ? membersOf(shape).map((member) => describeShape(member))
      : undefined
  const [typeValues, schemaValues] = [literals(type.shape), literals(schema.shape)]
  if (!typeValues || !schemaValues)
    return `${subject} is ${code(describeShape(type.shape))} in ${inType} and ${code(describeShape(schema.shape))} in ${inSchema}.`
  const only = (values: string[], others: string[], side: string): string[] => {
    const own = values.filter((value) => !others.includes(value))
    return own.length > 0 ? [`${listed(own)} only in ${side}`] : []
  }
  return `${subject} can be ${[...only(typeValues, schemaValues, inType), ...only(schemaValues, typeValues, inSchema)].join(', and ')}.`
}
