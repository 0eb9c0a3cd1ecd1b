import { fieldsOfInput, fieldsOfSlot } from '../../contract/fields'
import { checkedInputs, labelOf } from '../../contract/route'
import { isPlainObject } from '../../evaluate/values'
import { contains, rename } from '../../generate/edits'
import { nearMiss } from '../../workspace/spelling'
import { moveToQuery } from '../engine/input-fixes'
import { placeOfField, placeOfParameter, placeOfPath } from '../engine/places'
import { fix, type Rule } from '../engine/rule'
import { code, everyRequestFails, FAILS_TO_START } from '../engine/wording'

export const pathParamUnknown: Rule = {
  name: 'path-param-unknown',
  *route(route) {
    const { profile, path } = route
    if (route.unknownPrefix || route.unknownPath) return
    const names = path.parameters.map(({ name }) => name)
    for (const input of checkedInputs(route, 'path')) {
      const { list } = fieldsOfInput(input, route)
      const strays = list.filter(({ name }) => !names.includes(name))
      const declared = strays.length > 0 ? (fieldsOfSlot(route, 'path')?.list ?? []) : []
      const spare = names.filter((name) => /^\w+$/.test(name) && declared.every((field) => field.name !== name))
      for (const field of strays) {
        const isOwn = input.name !== undefined || contains(input.node, field.node)
        const hasDefault =
          isPlainObject(field.schema) && field.schema.default !== undefined && profile.fillsDefaults.includes('path')
        if (!field.isRequired && !hasDefault && (!isOwn || input.isInherited)) continue
        const throws = profile.undeclaredParameter === 'throws'
        const fails = field.isRequired && !hasDefault
        const effect = throws
          ? FAILS_TO_START
          : fails
            ? everyRequestFails(profile)
            : `It can never be set${hasDefault ? ', and always has its default' : ''}.`
        const meant = nearMiss(field.name, spare) ?? (spare.length === 1 && strays.length === 1 ? spare[0] : undefined)
        const place = meant === undefined ? undefined : placeOfParameter(route, meant)
        yield {
          at: input.isInherited ? placeOfPath(route) : placeOfField(field, input),
          severity: throws || fails ? 'error' : 'warning',
          message: `${code(field.name)} is in the params schema, but not in the path ${code(labelOf(route))}. ${effect}`,
          related: [
            input.isInherited ? [field.node, 'A guard declares it here.'] : [placeOfPath(route), 'The path is here.'],
          ],
          fixes: [
            meant !== undefined && isOwn && field.node && fix(`Rename to ${code(meant)}`, rename(field.node, meant)),
            place?.isExact &&
              fix(`Rename the path's parameter to ${code(field.name)}`, { ...place.span, text: field.name }),
            strays.length === list.length && moveToQuery(input, route),
          ],
          subject: field.name,
        }
      }
    }
  },
}
