import { replace } from '../../generate/edits'
import { inputsFor } from '../engine/claims'
import { fix, type Rule } from '../engine/rule'
import { isNamedAfter, labelOfPositional, swapsIn } from '../engine/swaps'
import { code } from '../engine/wording'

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
        message: `${code(a.name.getText())} and ${code(b.name.getText())} are swapped. Arguments are passed by position, so this one receives ${code(labelOfPositional(first))}.`,
        related: [[b.name, `This one receives ${code(labelOfPositional(second))}.`]],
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
        (input) => !input.isDocumentationOnly && isNamedAfter(positional, { ...input, parameter }),
      )
      if (!meant || isNamedAfter(positional, positional) || inputsFor(route, positional).length > 0) continue
      yield {
        at: parameter.name,
        severity: 'error',
        message: `Arguments are passed by position, so ${code(parameter.name.getText())} receives ${code(labelOfPositional(positional))}, which this route does not declare.`,
        related: [[meant.keyNode ?? meant.node, 'It is named after this input.']],
      }
    }
  },
}
