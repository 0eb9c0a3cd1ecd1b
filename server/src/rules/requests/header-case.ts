import { fieldsOfInput } from '../../contract/fields'
import { checkedInputs } from '../../contract/route'
import { rename } from '../../generate/edits'
import { keyOfRead } from '../engine/input-fixes'
import { fix, type Rule } from '../engine/rule'
import { code, everyRequestFails } from '../engine/wording'

const hasCapitals = (name: string): boolean => name !== name.toLowerCase()

export const headerCase: Rule = {
  name: 'header-case',
  *route(route, context) {
    const { profile } = route
    const inputs = checkedInputs(route, 'header')
    if (inputs.length === 0 || profile.validator === 'unknown') return
    const fields = inputs.flatMap((input) => fieldsOfInput(input, route).list).filter(({ name }) => hasCapitals(name))
    for (const { name, node, isRequired } of profile.lowersHeaderKeys ? [] : fields) {
      if (!node) continue
      yield {
        at: node,
        severity: isRequired ? 'error' : 'warning',
        message: `Header names arrive in lower case, so ${code(name)} is never found. ${isRequired ? everyRequestFails(profile) : 'The header is not checked.'}`,
        fixes: [fix(`Change to ${code(name.toLowerCase())}`, rename(node, name.toLowerCase()), true)],
      }
    }
    for (const { slot, key, node } of profile.lowersHeaderKeys && fields.length > 0 ? context.trace(route).reads : []) {
      const field = fields.find(({ name }) => name === key)
      if (slot !== 'header' || !field) continue
      const lower = key.toLowerCase()
      yield {
        at: keyOfRead(node),
        severity: 'warning',
        message: `Header names arrive in lower case, so reading ${code(key)} always gives \`undefined\`.`,
        related: [[field.node, 'The schema has it here.']],
        fixes: [
          fix(`Change to ${code(lower)}`, [rename(keyOfRead(node), lower), field.node && rename(field.node, lower)]),
        ],
      }
    }
  },
}
