import { labelOf, type Route } from '../../contract/route'
import { rename } from '../../generate/edits'
import { existTogether } from '../engine/rivals'
import { fix, type Rule } from '../engine/rule'
import { code } from '../engine/wording'

export const duplicateOperationId: Rule = {
  name: 'duplicate-operation-id',
  *application({ routes }) {
    const owners = new Map<string, Route>()
    for (const route of routes) {
      const { id, idNode, isHidden } = route.operation
      if (id === undefined || !idNode || isHidden) continue
      const owner = owners.get(id)
      if (!owner) owners.set(id, route)
      if (!owner || owner.node === route.node || !existTogether(owner, route)) continue
      let fresh = `${id}2`
      for (let number = 3; routes.some(({ operation }) => operation.id === fresh); number++) fresh = `${id}${number}`
      const isShared = owner.operation.idNode === idNode
      yield {
        at: isShared ? route.anchor : idNode,
        severity: 'warning',
        message: `${code(id)} is the operationId of ${code(labelOf(owner))} too. The document is invalid, and generated clients get one method for both.`,
        related: [[owner.operation.idNode, 'The other one is here.']],
        fixes: [!isShared && fix(`Rename to ${code(fresh)}`, rename(idNode, fresh))],
      }
    }
  },
}
