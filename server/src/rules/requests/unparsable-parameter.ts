import { fieldsOfInput } from '../../contract/fields'
import { shapeOfSchema } from '../../contract/schema-shape'
import { describeShape, membersOf, type Shape, without } from '../../contract/shape'
import type { Rule } from '../engine/rule'
import { code } from '../engine/wording'

export const unparsableParameter: Rule = {
  name: 'unparsable-parameter',
  *route(route) {
    const { profile, registry } = route
    for (const input of profile.validator === 'unknown' ? [] : route.inputs) {
      const { slot } = input
      if ((slot !== 'query' && slot !== 'path') || input.isDocumentationOnly) continue
      const coerces = input.coerces ?? profile.coerces.includes(slot)
      const isUnparsable = (shape: Shape, depth: number): boolean => {
        if (shape.kind === 'array') return depth < 2 && isNever(shape.items(), depth + 1)
        if (shape.kind === 'object') return !profile.parsesNestedQuery
        const kind = shape.kind === 'literal' ? typeof shape.value : shape.kind
        return !coerces && (kind === 'number' || kind === 'boolean')
      }
      const isNever = (shape: Shape, depth: number): boolean =>
        shape.kind !== 'never' && membersOf(shape).every((member) => isUnparsable(member, depth))
      for (const field of fieldsOfInput(input, route).list) {
        const shape = without(shapeOfSchema(field.schema, { registry }), 'null', 'undefined')
        if (!isNever(shape, 0)) continue
        const cause = describeShape(shape).includes('object')
          ? 'nothing parses it into an object'
          : 'this validator does not convert it'
        yield {
          at: field.node ?? input.node,
          severity: 'warning',
          message: `${code(field.name)} arrives as text and ${cause}, so a request that has it will fail with ${profile.rejectionStatus}.`,
        }
      }
    }
  },
}
