import { fieldsOfSlot } from '../../contract/fields'
import { checkedInputs, type Route } from '../../contract/route'
import { contains, rename } from '../../generate/edits'
import type { TextEdit } from '../../workspace/spans'
import { nearMiss } from '../../workspace/spelling'
import { addToSchema, keyOfRead } from '../engine/input-fixes'
import { placeOfDeclared, placeOfParameter } from '../engine/places'
import { type Context, fix, type Rule } from '../engine/rule'
import { code, everyRequestFails, FAILS_TO_START, listed } from '../engine/wording'

export const pathParamMissing: Rule = {
  name: 'path-param-missing',
  *route(route, context) {
    const { profile, path } = route
    const inputs = checkedInputs(route, 'path')
    if (path.parameters.length === 0 || route.unknownPath || route.gap) return
    const fields = fieldsOfSlot(route, 'path') ?? { list: [], isComplete: true, isOpen: false }
    if (!fields.isComplete || fields.isOpen) return
    const spare = route.unknownPrefix
      ? []
      : fields.list.filter((field) => path.parameters.every(({ name }) => name !== field.name))
    const missing = path.parameters.filter(
      ({ name, isWildcard }) => name !== '' && !isWildcard && fields.list.every((field) => field.name !== name),
    )

    for (const { name, isOptional } of missing) {
      const { part, span, isExact } = placeOfParameter(route, name)
      const throws = profile.undeclaredParameter === 'throws' && part === route.parts.at(-1)
      const input = inputs.find(({ isInherited }) => !isInherited) ?? inputs[0]
      if (!input && !throws) continue
      const meantName =
        nearMiss(
          name,
          spare.map((field) => field.name),
        ) ?? (spare.length === 1 && missing.length === 1 ? spare[0]?.name : undefined)
      const meant = spare.find((field) => field.name === meantName)
      const isRejected = (profile.undeclaredParameter === 'rejects' && !isOptional) || meant?.isRequired === true
      const effect = throws
        ? FAILS_TO_START
        : isRejected
          ? everyRequestFails(profile)
          : 'It is neither checked nor described.'
      const isOwnPart = part === route.parts.at(-1)
      const ownsKey = input !== undefined && (input.name !== undefined || contains(input.node, meant?.node))
      yield {
        // A prefix serves other routes, which may declare it.
        at: isOwnPart || !input ? span : placeOfDeclared(input),
        severity: throws || isRejected ? 'error' : 'warning',
        message: `${code(`:${name}`)} is not in the params schema, which has ${listed(fields.list.map((field) => field.name))}. ${effect}`,
        related: [
          isOwnPart
            ? [input && (meant?.node ?? placeOfDeclared(input)), 'The params are declared here.']
            : [span, 'The prefix has it here.'],
        ],
        fixes: [
          meant &&
            isExact &&
            isOwnPart &&
            fix(`Rename the path's parameter to ${code(meant.name)}`, [
              { ...span, text: meant.name },
              ...renameReads(name, meant.name, route, context),
            ]),
          meant?.node &&
            ownsKey &&
            fix(`Rename ${code(meant.name)} to ${code(name)} in the params`, [
              rename(meant.node, name),
              ...renameReads(meant.name, name, route, context),
            ]),
          input && addToSchema(name, input, isOptional, context),
        ],
        subject: name,
      }
    }
  },
}

/** Only in a handler that is written in the route, and so serves no other. */
function renameReads(from: string, to: string, route: Route, context: Context): TextEdit[] {
  if (!contains(route.node, route.handler?.node)) return []
  const reads = context.trace(route).reads.filter(({ slot, key }) => slot === 'path' && key === from)
  return [...new Set(reads.map(({ node }) => keyOfRead(node)))].flatMap((key) => rename(key, to) ?? [])
}
