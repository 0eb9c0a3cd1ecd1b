import type { Route } from '../../contract/route'
import type { Context } from './rule'

/** What the rules that compare two routes share. */

/** False when the two are declared under different conditions, which may exclude each other. */
export function existTogether(a: Route, b: Route): boolean {
  return a.branches.every((branch, index) => index >= b.branches.length || branch === b.branches[index])
}

/** Whether a request that this route matches ends there. */
export function keepsRequest(route: Route, context: Context): boolean {
  return route.handler !== undefined && !context.trace(route).passesOn
}
