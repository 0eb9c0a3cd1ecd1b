import { argumentOf, argumentsOf } from '../../composition/written'
import type { PathPart } from '../../contract/path'
import type { Route } from '../../contract/route'
import { isPlainObject, type Value } from '../../evaluate/values'
import { handlerOf, type Tracer } from '../common/tracer'
import { type ControllerDefinition, ERROR_HELPERS, REPLY_HELPERS, RouteDefinition } from './library'
import { KONTRACT_PROFILE, readEndpoint, SLOTS } from './route'

export function builtRoutes(controller: ControllerDefinition, outer: PathPart[]): Route[] {
  return argumentOf(controller.call, 1).entries.flatMap(([key, { value, keyNode }]) => {
    if (!(value instanceof RouteDefinition)) return []
    const { call, method, adapter } = value
    const [first = argumentOf(call, 0), ...others] = argumentsOf(call)
    // The handler has stood both before and after the options.
    const options = method
      ? (others.find((argument) => isPlainObject(argument.value)) ??
        others.find(({ unknown }) => unknown) ??
        first.with(undefined))
      : first
    const handler = others.find((argument) => argument !== options)
    const endpoint = {
      route: method ? first : first.atOrUnknown('route'),
      method,
      options,
      group: argumentOf(controller.call, 0),
      outer,
      node: call.node,
      derivedId: () => key,
    }
    return readEndpoint(endpoint, {
      ...(keyNode && { anchor: keyNode }),
      profile: adapter === 'fastify' ? { ...KONTRACT_PROFILE, responses: 'serialized' } : KONTRACT_PROFILE,
      handler: handlerOf(handler?.value, handlerArguments, false),
    })
  })
}

function handlerArguments(tracer: Tracer): Value[] {
  return [tracer.request(SLOTS, { reply: REPLY_HELPERS, error: ERROR_HELPERS })]
}
