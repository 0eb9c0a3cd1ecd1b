import { ts } from 'ts-morph'
import { Invocation, Recorder } from '../../composition/recorder'
import { runClosure } from '../../composition/speculation'
import { realParameters } from '../../evaluate/language/calls'
import { getMember } from '../../evaluate/language/members'
import { Namespace } from '../../evaluate/modules/namespace'
import type { Run } from '../../evaluate/run'
import {
  awaited,
  type Call,
  Closure,
  HostRecord,
  isPlainObject,
  Native,
  type PlainObject,
  type Value,
} from '../../evaluate/values'
import { provenanceOf } from '../../evaluate/values/provenance'
import { walk } from '../../workspace/parse'
import { FASTIFY, WrappedPlugin } from './library'

const SKIP_OVERRIDE = Symbol.for('skip-override')

/** What `register` was given, and whether it shares its parent's context. */
export function unwrapPlugin(given: Value, call: Call): { plugin: Value; isShared: boolean } {
  let plugin = defaultExportOf(awaited(given), call)
  let isShared = false
  for (; plugin instanceof WrappedPlugin; plugin = defaultExportOf(plugin.plugin, call))
    isShared ||= !plugin.isEncapsulated
  return { plugin, isShared: isShared || (plugin instanceof Closure && plugin.properties?.[SKIP_OVERRIDE] === true) }
}

/** Evaluates a plugin's body, and gives the instance that it was called with. `earlier` ran before it. */
export function runPlugin(plugin: Closure, { options, earlier }: { options: Value; earlier: Run[] }): Recorder {
  let instance: Recorder | undefined
  const argumentsOf = (call: Call): Value[] => {
    instance = new Recorder(FASTIFY, call)
    return [instance, options ?? call.run.adopt({}, call.node), new Native(() => undefined)]
  }
  runClosure(plugin, argumentsOf, undefined, earlier)
  return instance as Recorder
}

export function takesOptions({ node }: Closure): boolean {
  const parameters = realParameters(node)
  let readsArguments = false
  if (!ts.isArrowFunction(node) && parameters.length < 2)
    walk(node, (part) => void (readsArguments ||= ts.isIdentifier(part) && part.text === 'arguments'))
  return parameters.length > 1 || parameters[0]?.dotDotDotToken !== undefined || readsArguments
}

/** An object in the place of a plugin is a route, as if it were given to `route`. */
export function routeCallOf(options: PlainObject, call: Call): Invocation {
  const node = provenanceOf(options)?.node ?? call.node
  return new Invocation(call.args[0] as Recorder, 'route', { ...call, args: [options], node })
}

function defaultExportOf(plugin: Value, call: Call): Value {
  const isModule =
    plugin instanceof Namespace ||
    (plugin instanceof HostRecord ? plugin.keys() : isPlainObject(plugin) ? Object.keys(plugin) : []).includes(
      'default',
    )
  return isModule ? getMember(plugin, 'default', call) : plugin
}
