import { ts } from 'ts-morph'
import { type Difference, differences, type PlainProblem } from '../../contract/compare'
import { checkedInputs, type Claim, type Input, type Route, type Slot } from '../../contract/route'
import { mayHaveDefault, shapeOfSchema } from '../../contract/schema-shape'
import { intersectionOf, type Shape, without } from '../../contract/shape'
import { isPlainObject } from '../../evaluate/values'
import type { Context } from './rule'

/** What `type-mismatch` and `argument-order` both ask of a declared type. */

export function inputsFor(route: Route, { slot, name }: { slot: Slot; name?: string }): Input[] {
  return checkedInputs(route, slot).filter((input) => input.name === name)
}

/** What the handler receives for these inputs. */
export function receivedShape(inputs: Input[], { registry, profile }: Route): Shape {
  const shapes = inputs.map(({ schema, slot }) =>
    shapeOfSchema(schema, {
      registry,
      isDecoded: profile.decodesCodecs,
      fillsDefaults: profile.fillsDefaults.includes(slot),
    }),
  )
  return shapes.reduce(intersectionOf)
}

export function mayBeAbsent({ isRequired, slot, schema }: Input, { profile }: Route): boolean {
  return isRequired === false && !(profile.fillsDefaults.includes(slot) && mayHaveDefault(schema))
}

export interface ClaimedType {
  shape: Shape
  /** The type as the route writes it. */
  node: ts.TypeNode
}

export function claimedType({ type, member }: Claim, { types }: Context): ClaimedType | undefined {
  const whole = types.ofType(type)
  if (member === undefined) return { shape: whole, node: type }
  const property = whole.kind === 'object' ? whole.properties.get(member) : undefined
  const written =
    property?.node && ts.isPropertySignature(property.node) && ts.isTypeLiteralNode(type)
      ? property.node.type
      : undefined
  return property && { shape: property.shape(), node: written ?? type }
}

/** Whether the inputs let any object through: they list no properties, and the framework keeps undeclared keys. */
export function isUnchecked(inputs: Input[], { profile }: Route): boolean {
  const listsNothing = ({ schema }: Input): boolean =>
    isPlainObject(schema) &&
    schema.additionalProperties !== false &&
    isPlainObject(schema.properties) &&
    Object.keys(schema.properties).length === 0
  return !profile.dropsUndeclaredInput && inputs.every(listsNothing)
}

/** Where the type does not take what the inputs let through. */
export function rejectedBy(claimed: Shape, inputs: Input[], route: Route): Difference<PlainProblem>[] {
  const slot = inputs[0]?.slot
  const isSuppliedElsewhere = ({ problem, path: [key, ...deeper] }: Difference): boolean => {
    if ((problem !== 'missing' && problem !== 'optional') || deeper.length > 0) return false
    const isInPath =
      slot === 'path' &&
      (route.unknownPrefix !== undefined ||
        route.path.parameters.some(({ name, isOptional }) => name === key && !(isOptional && problem === 'optional')))
    if (isInPath || problem === 'optional') return isInPath
    return slot === 'header' || route.gap !== undefined || isUnchecked(inputs, route)
  }
  const found = differences(without(receivedShape(inputs, route), 'undefined'), claimed, { demands: 'every' })
  return found.filter((difference) => !isSuppliedElsewhere(difference))
}
