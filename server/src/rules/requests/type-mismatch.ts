import type { ts } from 'ts-morph'
import { type Difference, pathText, type PlainProblem } from '../../contract/compare'
import { type Claim, type Input, type Route, SLOT_NAMES } from '../../contract/route'
import { mayHaveDefault } from '../../contract/schema-shape'
import { describeShape, membersOf, type Shape } from '../../contract/shape'
import { Draft } from '../../generate/draft'
import { contains, replace, wrap } from '../../generate/edits'
import { typeOfShape } from '../../generate/from-shape'
import { schemaEdits, typeEdits } from '../../generate/reconcile'
import { type ClaimedType, claimedType, inputsFor, mayBeAbsent, receivedShape, rejectedBy } from '../engine/claims'
import { nameOf, placeOfDeclared } from '../engine/places'
import { type Context, type Fix, fix, type Report, type Rule } from '../engine/rule'
import { swapsIn } from '../engine/swaps'
import { andMore, code } from '../engine/wording'

export const typeMismatch: Rule = {
  name: 'type-mismatch',
  usesTypes: true,
  *route(route, context) {
    if (route.claims.length === 0) return
    const swapped = swapsIn(route, context).flatMap(({ first, second }) => [first.parameter, second.parameter])
    for (const claim of route.claims) {
      const inputs = inputsFor(route, claim)
      const [input] = inputs
      const claimed =
        input && !swapped.includes(claim.parameter as ts.ParameterDeclaration) ? claimedType(claim, context) : undefined
      if (!input || !claimed) continue
      const found = rejectedBy(claimed.shape, inputs, route)
      if (found.length > 0) yield mismatch(found, claimed, input, route, context)
      else if (mayBeAbsent(input, route) && isTypedAsPresent(claim, claimed)) yield typedAsPresent(claimed, input)
    }
  },
}

function isTypedAsPresent({ parameter }: Claim, { shape }: ClaimedType): boolean {
  return (
    parameter !== undefined &&
    !parameter.questionToken &&
    !parameter.initializer &&
    membersOf(shape).every(({ kind }) => kind !== 'undefined' && kind !== 'any')
  )
}

function typedAsPresent({ node }: ClaimedType, input: Input): Report {
  return {
    at: node,
    // Usually harmless, but with a default that is not applied the author likely counts on a value.
    severity: mayHaveDefault(input.schema) ? 'warning' : 'hint',
    message: `${code(input.name ?? SLOT_NAMES[input.slot])} is optional, but its type says that it is always there. The handler gets \`undefined\` when a request leaves it out.`,
    related: [[input.nameNode ?? input.node, 'It is declared here.']],
    fixes: [fix('Add `| undefined` to the type', wrap(node, '', ' | undefined'))],
  }
}

/** Whether the type only narrows a string or number to some literals. Callers may keep to those, so it is no error. */
function isOnlyNarrower({ problem, source, target }: Difference): boolean {
  const isListed = (shape: Shape): boolean => shape.kind === 'literal' && typeof shape.value === source.kind
  return problem === 'kind' && source.kind !== 'boolean' && membersOf(target).some(isListed)
}

function mismatch(
  found: Difference<PlainProblem>[],
  claimed: ClaimedType,
  input: Input,
  route: Route,
  context: Context,
): Report {
  const [first] = found as [Difference<PlainProblem>]
  const { problem, path, source, target, sourceProperty, targetProperty } = first
  const subject = code(pathText(input.name === undefined ? path : [input.name, ...path]) || SLOT_NAMES[input.slot])
  const schema = `the ${input.name === undefined && path.length > 0 ? `${SLOT_NAMES[input.slot]} ` : ''}schema`
  const statement = {
    kind: `${subject} is ${code(describeShape(target))} in the type and ${code(describeShape(source))} in ${schema}.`,
    optional: `${subject} is required in the type and optional in ${schema}.`,
    missing: `${subject} is in the type and not in ${schema}.`,
    extra: '',
  }[problem]
  const effect =
    problem === 'kind'
      ? 'The handler will get values that its type rules out.'
      : 'The handler can get `undefined` for it.'
  const member = targetProperty?.node
  const isInline = contains(claimed.node, member)
  return {
    at: member && isInline ? nameOf(member) : claimed.node,
    severity: found.every(isOnlyNarrower) ? 'warning' : 'error',
    message: `${statement} ${effect}${andMore(found.length)}`,
    related: [
      [sourceProperty?.node ?? placeOfDeclared(input), 'The schema is here.'],
      [isInline || !member ? undefined : nameOf(member), 'The type has it here.'],
    ],
    fixes: [useStatic(claimed, input, route, context), ...changeEitherSide(found, context)],
  }
}

function useStatic({ node }: ClaimedType, input: Input, route: Route, { modules }: Context): Fix | undefined {
  if (route.claims.some(({ type, member }) => type === node && member)) return undefined
  const draft = new Draft(node.getSourceFile(), modules)
  const name = draft.nameOfSchema(input.schema, true)
  const written = name
    ? `${draft.typeBoxType('Static')}<typeof ${name}>`
    : typeOfShape(receivedShape([input], route), draft.printer)
  const text = mayBeAbsent(input, route) ? `${written} | undefined` : written
  return fix(name ? `Use ${code(written)}` : "Use the schema's type", draft.finish([replace(node, text)]))
}

function changeEitherSide(found: Difference[], { modules }: Context): (Fix | undefined | false)[] {
  if (found.some(({ targetProperty }) => !targetProperty)) return []
  const wantsDate = found.some(({ target }) => membersOf(target).some(({ kind }) => kind === 'date'))
  const named = found.map((difference) => ({
    ...difference,
    name: difference.path.findLast((step) => !step.startsWith('[')) ?? '',
  }))
  return [
    fix(
      'Change the type to match the schema',
      typeEdits(
        named.map(({ name, sourceProperty, targetProperty }) => ({
          name,
          current: targetProperty,
          wanted: sourceProperty,
        })),
        modules,
      ),
    ),
    !wantsDate &&
      fix(
        'Change the schema to match the type',
        schemaEdits(
          named.map(({ name, source, sourceProperty, targetProperty }) => ({
            name,
            owner: source,
            current: sourceProperty,
            wanted: targetProperty,
          })),
          modules,
        ),
      ),
  ]
}
