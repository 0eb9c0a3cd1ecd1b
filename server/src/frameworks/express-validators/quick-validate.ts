import type { Written } from '../../composition/written'
import { parsePath, patternOf } from '../../contract/path'
import type { Slot } from '../../contract/route'
import type { PlainObject } from '../../evaluate/values'
import { didYouMean } from '../../workspace/spelling'
import { type Contract, ContractMiddleware, type RouteCall } from '../express/library'
import { Lowering } from './lowering'

const PARTS: Record<string, Slot> = { body: 'body', query: 'query', headers: 'header' }

const TYPES: Record<string, PlainObject> = {
  String: { type: 'string' },
  Number: { type: 'number' },
  boolean: { type: 'boolean' },
  Array: { type: 'array' },
  Object: { type: 'object' },
  email: { type: 'string', format: 'email' },
  password: { type: 'string', minLength: 8, maxLength: 15, pattern: '^(?=.*[a-z])(?=.*[A-Z])(?=.*\\d)(?=.*[!@#$&*])' },
  regex: { type: 'string' },
}

/** What `enableValidations` of `quick-validate` puts before every later route. */
export class QuickValidate extends ContractMiddleware {
  constructor(
    /** By method and path, the names of the fields. */
    private readonly endpoints: Written,
    /** By name, each field's rule. */
    private readonly fields: Written,
  ) {
    super()
  }

  contractOf({ method, path }: RouteCall): Contract | undefined {
    const shapeOf = (text: string): string => patternOf(parsePath(text, 'path-to-regexp').tokens)
    const [, endpoint] =
      this.endpoints.at(method).entries.find(([url]) => shapeOf(url) === shapeOf(path.toLowerCase())) ?? []
    if (!endpoint) return undefined
    const lowering = new Lowering(endpoint)
    for (const [part, slot] of Object.entries(PARTS)) {
      for (const kind of ['required', 'optional']) {
        for (const { text: name, node } of endpoint.at(part).at(kind).items) {
          const rule = name?.split('.').reduce((holder, key) => holder.atOrUnknown(key), this.fields)
          if (name === undefined || !rule) continue
          if (rule.exists)
            lowering.add(
              slot,
              [name],
              lowering.schema(rule, keywordsOf(rule, kind === 'required')),
              kind === 'required',
              node,
            )
          else
            lowering.oddities.push({
              kind: 'unusable-rule',
              node,
              cause: `The validation schema has no \`${name}\``,
              advice: didYouMean(name, this.fields.keys),
            })
        }
      }
    }
    return lowering.contract
  }
}

function keywordsOf(rule: Written, isRequired: boolean): PlainObject {
  const name = rule.at('type').text ?? ''
  const base = Object.hasOwn(TYPES, name) ? (TYPES[name] as PlainObject) : {}
  const bound = (key: string): number | undefined => Number(rule.at('length').or(rule.at(key)).value) || undefined
  const unit = base.type === 'array' ? 'Items' : 'Length'
  // A required value counts as missing when it is an empty string or zero.
  const isFilled = isRequired && base.type === 'string'
  return {
    ...base,
    [`min${unit}`]: bound('minlength') ?? base.minLength ?? (isFilled ? 1 : undefined),
    [`max${unit}`]: bound('maxlength') ?? base.maxLength,
    pattern: rule.at('regex').text ?? base.pattern,
    enum: rule.at('enumVals').value,
    not: isRequired && base.type === 'number' ? { const: 0 } : undefined,
  }
}
