import { type Positional, type Route, SLOT_NAMES } from '../../contract/route'
import { inputsFor, rejectedBy } from './claims'
import type { Context } from './rule'

export const labelOfPositional = ({ slot, name }: Positional): string => name ?? SLOT_NAMES[slot]

export const isNamedAfter = ({ parameter }: Positional, other: Positional): boolean =>
  parameter.name.getText().replace(/^_/, '') === labelOfPositional(other)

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
    if (isNamedAfter(a, a) || isNamedAfter(b, b) || labelOfPositional(a) === labelOfPositional(b)) return false
    return (
      (isNamedAfter(a, b) && isNamedAfter(b, a)) ||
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
