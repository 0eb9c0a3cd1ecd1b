import type { Written } from '../../composition/written'
import { parsePath } from '../../contract/path'
import type { Slot } from '../../contract/route'
import type { PlainObject, Value } from '../../evaluate/values'
import { type Contract, ContractMiddleware, type RouteCall } from '../express/library'
import { Lowering } from './lowering'

const SCOPES: Record<string, Slot> = { route: 'path', query: 'query', cookies: 'cookie', body: 'body' }

/** `validate(constraints)` of `express-validate.js`, which takes validate.js's constraints. */
export class ExpressValidate extends ContractMiddleware {
  constructor(private readonly rules: Written) {
    super()
  }

  contractOf({ path }: RouteCall): Contract {
    const lowering = new Lowering(this.rules)
    const inPath = parsePath(path, 'path-to-regexp').parameters.map(({ name }) => name)
    for (const [name, rule] of this.rules.entries) {
      const slots = (rule.at('scope').exists ? rule.at('scope').texts : ['route']).flatMap((scope) =>
        Object.hasOwn(SCOPES, scope) ? (SCOPES[scope] as Slot) : [],
      )
      // With several scopes the value may come from any of them, so none must have it.
      const isRequired = Boolean(rule.at('presence').value) && slots.length === 1
      for (const slot of slots.filter(
        (candidate) => candidate !== 'path' || slots.length === 1 || inPath.includes(name),
      )) {
        lowering.add(slot, [name], lowering.schema(rule, keywordsOf(rule, slot)), isRequired, rule.keyNode ?? rule.node)
      }
    }
    return lowering.contract
  }
}

function keywordsOf(rule: Written, slot: Slot): PlainObject {
  const [number, length, format] = [rule.at('numericality'), rule.at('length'), rule.at('format')]
  const listOf = (constraint: Written): Value[] | undefined => {
    const list = constraint.at('within').or(constraint)
    return list.keys.length > 0 && !list.at('message').exists
      ? list.keys
      : Array.isArray(list.value)
        ? list.items.map(({ value }) => value)
        : undefined
  }
  const pattern = format.at('pattern').or(format).value
  const source =
    pattern instanceof RegExp && !pattern.flags ? pattern.source : typeof pattern === 'string' ? pattern : undefined
  const textFormat = rule.at('email').value ? 'email' : rule.at('url').value ? 'uri' : undefined
  const excluded = listOf(rule.at('exclusion'))
  return {
    type: number.value
      ? number.at('onlyInteger').value
        ? 'integer'
        : 'number'
      : slot !== 'body' || (source ?? textFormat)
        ? 'string'
        : undefined,
    format: textFormat,
    // validate.js wants the whole value to match.
    pattern: source && `^(?:${source})$`,
    minLength: length.at('is').or(length.at('minimum')).value,
    maxLength: length.at('is').or(length.at('maximum')).value,
    const: number.at('equalTo').value,
    minimum: number.at('greaterThanOrEqualTo').value,
    maximum: number.at('lessThanOrEqualTo').value,
    exclusiveMinimum: number.at('greaterThan').value,
    exclusiveMaximum: number.at('lessThan').value,
    multipleOf: number.at('even').value ? 2 : number.at('divisibleBy').value,
    enum: listOf(rule.at('inclusion')),
    not: excluded && { enum: excluded },
  }
}
