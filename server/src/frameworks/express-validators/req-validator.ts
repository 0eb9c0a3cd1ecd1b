import type { Written } from '../../composition/written'
import type { PlainObject } from '../../evaluate/values'
import { noteEntry } from '../../evaluate/values/provenance'
import { type Contract, ContractMiddleware, REQUEST_SLOTS } from '../express/library'
import { Lowering } from './lowering'

/** `reqValidator(rules)` of `@brauni/req-validator`. */
export class ReqValidator extends ContractMiddleware {
  constructor(private readonly rules: Written) {
    super()
  }

  contractOf(): Contract {
    const lowering = new Lowering(this.rules)
    for (const [name, rule] of this.rules.entries) {
      const location = rule.atOrUnknown('location')
      const [source = '', ...path] = location.text?.split('.') ?? []
      const slot = Object.hasOwn(REQUEST_SLOTS, source) ? REQUEST_SLOTS[source] : undefined
      const node = rule.keyNode ?? rule.node
      lowering.gap ??= location.unknown
      const lacking = ['location', 'type'].find((key) => !rule.atOrUnknown(key).exists)
      if (lacking) lowering.oddities.push({ kind: 'unusable-rule', node, cause: `\`${name}\` has no \`${lacking}\`` })
      else if (rule.at('regex').value instanceof RegExp)
        lowering.oddities.push({ kind: 'unusable-rule', node, cause: `The \`regex\` of \`${name}\` is not a string` })
      else if (slot && path.length === 0) Object.assign(lowering.slot(slot), schemaOf(rule, lowering))
      else if (slot && path.every((key) => !key.includes('[')))
        lowering.add(slot, path, schemaOf(rule, lowering), !rule.at('default').exists, node)
    }
    return lowering.contract
  }
}

function schemaOf(rule: Written, lowering: Lowering): PlainObject {
  const [type, fallback, item] = [rule.at('type').value, rule.at('default'), rule.at('item')]
  const [, source, flags] = /^\/(.+)\/(.*)$/s.exec(rule.at('regex').text ?? '') ?? [undefined, rule.at('regex').text]
  const schema = lowering.schema(rule, {
    // A rule with a default takes null in its place.
    type: fallback.exists ? [type, 'null'] : type,
    default: fallback.value ?? undefined,
    pattern: type === 'string' && !flags ? source : undefined,
    items: type === 'array' && item.exists ? schemaOf(item, lowering) : undefined,
  })
  if (fallback.keyNode) noteEntry(schema, 'default', fallback.keyNode.parent)
  return schema
}
