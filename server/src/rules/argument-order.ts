import { type Positional, type Route, SLOT_NAMES } from '../contract/route'
import { replace } from '../generate/edits'
import { inputsFor, rejectedBy } from './engine/claims'
import { type Context, fix, type Rule } from './engine/rule'
import { code } from './engine/wording'

const labelOf = ({ slot, name }: Positional): string => name ?? SLOT_NAMES[slot]
const isNamed = ({ parameter }: Positional, other: Positional): boolean =>
  parameter.name.getText().replace(/^_/, '') === labelOf(other)

export interface Swap {
  first: Positional
  /** The position whose value the first parameter is meant to get. */
  second: Positional
}

export function swapsIn(route: Route, { types }: Context): Swap[] {
  const { positionals } = route
  const fits = ({ parameter }: Positional, place: Positional): boolean | undefined => {
    const inputs = inputsFor(route, place)
    const shape = parameter.type && types.ofType(parameter.type)
    return shape && shape.kind !== 'any' && inputs.length > 0
      ? rejectedBy(shape, inputs, route).length === 0
      : undefined
  }
  const isSwap = (a: Positional, b: Positional): boolean => {
    if (isNamed(a, a) || isNamed(b, b) || labelOf(a) === labelOf(b)) return false
    return (
      (isNamed(a, b) && isNamed(b, a)) ||
      (fits(a, a) === false && fits(b, b) === false && fits(a, b) === true && fits(b, a) === true)
    )
  }
  return positionals.flatMap((first, index) =>
    positionals
      .slice(index + 1)
      .filter((second) => isSwap(first, second))
      .map((second) => ({ first, second })),
  )
}

export const argumentOrder: Rule = {
  name: 'argument-order',
  usesTypes: true,
  *route(route, context) {
    const swaps = swapsIn(route, context)
    for (const { first, second } of swaps) {
      const [a, b] = [first.parameter, second.parameter]
      const keepsOptionalsLast = Boolean(a.questionToken) === Boolean(b.questionToken)
      yield {
        at: a.name,
        severity: 'error',
        message: `${code(a.name.getText())} and ${code(b.name.getText())} are swapped. Arguments are passed by position, so this one receives ${code(labelOf(first))}.`,
        related: [[b.name, `This one receives ${code(labelOf(second))}.`]],
        fixes: [
          keepsOptionalsLast &&
            fix('Swap the parameters', [
              { ...replace(a, ''), text: b.getText() },
              { ...replace(b, ''), text: a.getText() },
            ]),
        ],
      }
    }
    for (const positional of swaps.length > 0 ? [] : route.positionals) {
      const { parameter } = positional
      const meant = route.inputs.find(
        (input) => !input.isDocumentationOnly && isNamed(positional, { ...input, parameter }),
      )
      if (!meant || isNamed(positional, positional) || inputsFor(route, positional).length > 0) continue
      yield {
        at: parameter.name,
        severity: 'error',
        message: `Arguments are passed by position, so ${code(parameter.name.getText())} receives ${code(labelOf(positional))}, which this route does not declare.`,
        related: [[meant.keyNode ?? meant.node, 'It is named after this input.']],
      }
    }
  },
}
