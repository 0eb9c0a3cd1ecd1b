import { unknownsOf } from '../contract/unknowns'
import type { Unknown } from '../evaluate/values'
import { isInstalled } from '../host/paths'
import { fileOf } from '../workspace/spans'
import { headOf } from './engine/places'
import type { Report, Rule } from './engine/rule'

const MAX_STEPS = 6

/** One finding for each cause, at the first place in the user's code on the way from it to the route. */
function reportOf(unknown: Unknown, lead: string): Report[] {
  const chain: Unknown[] = []
  for (let step: Unknown | undefined = unknown; step && chain.length < 1000; step = step.cause) chain.unshift(step)
  const [first, ...later] = chain.filter(({ node }) => !isInstalled(fileOf(node)))
  if (!first) return []
  const sourceLineOf = ({ node }: Unknown): string =>
    `${fileOf(node)}:${node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line}`
  const steps = [
    ...new Map(
      later.filter((step) => sourceLineOf(step) !== sourceLineOf(first)).map((step) => [sourceLineOf(step), step]),
    ).values(),
  ]
  return [
    {
      at: headOf(first.node),
      severity: 'hint',
      message: `${lead}: ${unknown.root.reason}.`,
      related: steps.slice(0, MAX_STEPS).map((step) => [headOf(step.node), step.reason]),
    },
  ]
}

export const notEvaluated: Rule = {
  name: 'not-evaluated',
  route: (route) =>
    unknownsOf(route).flatMap((unknown) => reportOf(unknown, "Part of a route's contract is not checked")),
  application: ({ unknowns = [] }) =>
    unknowns.flatMap((unknown) => reportOf(unknown, 'Routes that this adds may be missing')),
  module: ({ run }) => run.abandoned.flatMap((unknown) => reportOf(unknown, 'This is not evaluated')),
}
