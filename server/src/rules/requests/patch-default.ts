import { fieldsOf } from '../../contract/fields'
import { References } from '../../contract/references'
import { checkedInputs } from '../../contract/route'
import { isArray, isPlainObject, type Value } from '../../evaluate/values'
import { provenanceOf } from '../../evaluate/values/provenance'
import { placeOfDeclared, placeOfKeyword } from '../engine/places'
import type { Rule } from '../engine/rule'
import { listed } from '../engine/wording'

/** The schemas that `Partial` made, among this one and those it was put together from. */
function partialsIn(schema: Value, depth = 0): Value[] {
  const builder = provenanceOf(schema)?.builder
  if (builder?.name === 'Partial') return [schema]
  if (!builder || builder.name === 'Object' || depth > 8) return []
  const [first] = builder.args
  return (isArray(first) ? first : [first]).flatMap((part) => partialsIn(part, depth + 1))
}

export const patchDefault: Rule = {
  name: 'patch-default',
  *route(route) {
    const { method, profile, registry } = route
    if (method !== 'PATCH' || profile.validator === 'unknown' || !profile.fillsDefaults.includes('body')) return
    for (const input of checkedInputs(route, 'body')) {
      const references = new References(input.schema, registry)
      const filled = fieldsOf(input.schema, references).list.flatMap(({ name, schema, isRequired }) =>
        !isRequired && isPlainObject(schema) && schema.default !== undefined ? [{ name, schema }] : [],
      )
      if (filled.length === 0) continue
      const madeOptional = partialsIn(references.follow(input.schema)).flatMap((partial) => fieldsOf(partial).list)
      const reset = filled.filter(({ name }) => madeOptional.some((field) => field.name === name))
      if (reset.length === 0) continue
      yield {
        at: placeOfDeclared(input),
        severity: 'warning',
        message: `\`Partial\` keeps the default of ${listed(reset.map(({ name }) => name))}. A PATCH that leaves ${reset.length > 1 ? 'them' : 'it'} out will reset ${reset.length > 1 ? 'them' : 'it'}.`,
        related: reset.map(({ schema }) => [placeOfKeyword(schema, 'default'), 'The default is here.']),
      }
    }
  },
}
