import { ts } from 'ts-morph'
import { groupBy } from '../../../../shared/collections'
import { fieldsOfSlot } from '../../contract/fields'
import { checkedInputs, type Route, SLOT_NAMES } from '../../contract/route'
import { contains, rename } from '../../generate/edits'
import { cachedByIdentity } from '../../incremental/cached'
import { walk } from '../../workspace/parse'
import { nearMiss } from '../../workspace/spelling'
import { isUnchecked } from '../engine/claims'
import { addToSchema, keyOfRead } from '../engine/input-fixes'
import { placeOfDeclared } from '../engine/places'
import { fix, type Rule } from '../engine/rule'
import { code } from '../engine/wording'

export const undeclaredInput: Rule = {
  name: 'undeclared-input',
  *route(route, context) {
    if (route.inputs.length === 0 || mayServeOtherRoutes(route)) return
    for (const { slot, key, node } of context.trace(route).reads) {
      const inputs = checkedInputs(route, slot).filter(({ name }) => name === undefined)
      const fields = slot === 'header' ? undefined : fieldsOfSlot(route, slot, inputs)
      const names = fields?.list.map(({ name }) => name) ?? []
      const isFromPath =
        slot === 'path' && (route.unknownPrefix ?? route.path.parameters.some(({ name }) => name === key))
      const input = inputs.find(({ isInherited }) => !isInherited) ?? inputs[0]
      if (!input || !fields?.isComplete || fields.isOpen || names.includes(key) || isFromPath) continue
      if ((slot !== 'path' && isUnchecked(inputs, route)) || isOnlyLeftOut(node)) continue
      const meant = nearMiss(key, names)
      const isAlwaysAbsent = slot === 'path' || route.profile.dropsUndeclaredInput
      yield {
        at: keyOfRead(node),
        severity: 'warning',
        message: `${code(key)} is not in the ${SLOT_NAMES[slot]} schema, so it is ${isAlwaysAbsent ? 'always `undefined`' : 'neither checked nor documented'}.${meant ? ` Did you mean ${code(meant)}?` : ''}`,
        related: [[placeOfDeclared(input), 'The schema is here.']],
        fixes: [
          meant !== undefined && fix(`Change to ${code(meant)}`, rename(keyOfRead(node), meant)),
          slot !== 'path' && addToSchema(key, input, true, context),
        ],
      }
    }
  },
}

/** A handler that a factory makes, or that is named for several routes, may read what only some of them have. */
function mayServeOtherRoutes({ handler, node, anchor }: Route): boolean {
  if (!handler || contains(node, handler.node) || contains(handler.node, anchor)) return false
  const factory = ts.findAncestor(handler.node.parent, ts.isFunctionLike)
  if (factory !== undefined && !contains(factory, node)) return true
  const name = (handler.node.name ?? (handler.node.parent as ts.NamedDeclaration).name)?.getText()
  return name !== undefined && (passedNamesIn(node.getSourceFile()).get(name)?.length ?? 0) > 1
}

/** The names that a file gives as an argument or as a property's value. */
const passedNamesIn = cachedByIdentity((source: ts.SourceFile): Map<string, string[]> => {
  const names: string[] = []
  walk(source, (node) => {
    const passed = ts.isCallExpression(node) ? node.arguments : ts.isPropertyAssignment(node) ? [node.initializer] : []
    for (const value of passed) {
      const name = ts.isPropertyAccessExpression(value) ? value.name : value
      if (ts.isIdentifier(name)) names.push(name.text)
    }
    if (ts.isShorthandPropertyAssignment(node)) names.push(node.name.text)
  })
  return groupBy(names, (name) => name)
})

/** In `const { password, ...rest } = body`, a key that is never used is named only to keep it out of the rest. */
function isOnlyLeftOut(read: ts.Node): boolean {
  if (!ts.isBindingElement(read) || !ts.isIdentifier(read.name)) return false
  const { name, parent } = read
  let isUsed = false
  walk(ts.findAncestor(read, ts.isFunctionLike) ?? read.getSourceFile(), (node) => {
    isUsed ||= node !== name && ts.isIdentifier(node) && node.text === name.text
  })
  return !isUsed && parent.elements.some((element) => ts.isBindingElement(element) && element.dotDotDotToken)
}
