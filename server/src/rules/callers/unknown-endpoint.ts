import { spanInside } from '../../generate/edits'
import { nearMiss } from '../../workspace/spelling'
import { fix, type Rule } from '../engine/rule'
import { code, listed } from '../engine/wording'

const wordsOf = (label: string): string[] => label.split(/(?<=[ /])|(?=[ /])/)
const withoutNames = (label: string): string => label.replace(/\{[^}]*\}/g, '…')

export const unknownEndpoint: Rule = {
  name: 'unknown-endpoint',
  *call({ label, node, neighbours, statesTarget }) {
    if (neighbours.length === 0 || !statesTarget) return
    const rest = (text: string): string => withoutNames(text).slice(text.indexOf(' '))
    const otherMethods = neighbours.filter((other) => rest(other) === rest(label))
    const similar = nearMiss(label, neighbours.map(withoutNames))
    const meant =
      otherMethods.length > 0 ? otherMethods : neighbours.filter((other) => withoutNames(other) === similar).slice(0, 1)
    const [typed, correct] = [wordsOf(label), wordsOf(similar ?? '')]
    const slips =
      otherMethods.length === 0 && typed.length === correct.length
        ? typed.flatMap((word, index) => (word === correct[index] ? [] : [{ word, correction: correct[index] ?? '' }]))
        : []
    const [slip] = slips.length === 1 ? slips : []
    const span = slip && spanInside(node, new RegExp(`(?<![\\w-])${slip.word.replace(/\W/g, '\\$&')}(?![\\w-])`))
    yield {
      at: node,
      severity: 'warning',
      message: `Nothing in the workspace answers to ${code(label)}.${meant.length > 0 ? ` There is ${listed(meant)}.` : ''}`,
      fixes: [
        slip &&
          span &&
          span.end - span.start === slip.word.length &&
          fix(`Change to ${code(slip.correction)}`, { ...span, text: slip.correction }),
      ],
    }
  },
}
