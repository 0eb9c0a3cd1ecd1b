import { words } from '../../../../shared/text'
import { PartialLibrary } from '../../composition/framework'
import { Recorder, type RecorderKind } from '../../composition/recorder'
import { argumentNode, argumentOf, type Written } from '../../composition/written'
import { callBack } from '../../evaluate/language/calls'
import { getMember, itemsOf } from '../../evaluate/language/members'
import { Namespace } from '../../evaluate/modules/namespace'
import {
  awaited,
  type Call,
  Closure,
  isArray,
  isCallable,
  isPlainObject,
  Native,
  Opaque,
  Promised,
  Unknown,
  type Value,
} from '../../evaluate/values'
import type { LibraryTable } from '../../libraries/library'
import { Answer } from '../common/stand-ins'
import { statusFromValue } from '../common/tracer'
import { autoload } from './autoload'
import { ELYSIA_TYPES } from './types'

export const VERBS = words('get post put patch delete options head connect all ws')
export const SERVING = words('listen compile handle fetch')

/** What `openapi()` and `swagger()` return. */
export class DocumentPlugin extends Opaque {
  constructor(
    readonly options: Written,
    /** `@elysiajs/swagger` has other names for its options. */
    readonly isLegacy: boolean,
  ) {
    super()
  }
}

function use(self: Recorder, given: Value, call: Call): void {
  const choice = awaited(given)
  if (choice instanceof Unknown && choice.candidates.length > 0) {
    for (const candidate of choice.candidates) call.run.maybe(choice, () => use(self, candidate, call))
    return
  }
  const isModule = choice instanceof Namespace || (isPlainObject(choice) && 'default' in choice)
  const plugin = isModule ? getMember(choice, 'default', call) : choice
  if (isArray(plugin)) for (const item of itemsOf(plugin, call)) use(self, item, call)
  else if (plugin instanceof Closure) {
    // A function plugin works on the caller's instance.
    const result = awaited(callBack(plugin, [self], call))
    if (result instanceof Recorder && result !== self) self.record('use', call, result)
  } else if (plugin) self.record('use', call, plugin)
}

/** `group` and `guard` hand their callback a fresh instance. */
function withCallback(method: string): (self: Recorder, call: Call) => Value {
  return (self, call) => {
    const callback = call.args.at(-1)
    if (callback instanceof Unknown && (method === 'group' || call.args.length > 1)) self.record('use', call, callback)
    if (!isCallable(callback)) return self.record(method, call)
    const inner = new Recorder(ELYSIA, { ...call, args: [] })
    const result = callBack(callback, [inner], call)
    return self.record(method, call, result instanceof Recorder && result !== self ? result : inner)
  }
}

export const ELYSIA: RecorderKind = {
  chained: [
    ...VERBS,
    ...words(`route model macro as listen compile mount state decorate derive mapDerive resolve mapResolve error env
      headers parser trace wrap affix prefix suffix on onStart onRequest onParse onTransform onBeforeHandle
      onAfterHandle mapResponse onAfterResponse onResponse onError onStop propagate`),
  ],
  special: {
    use: (self, call) => (use(self, call.args[0], call), self),
    group: withCallback('group'),
    guard: withCallback('guard'),
  },
  copying: [...VERBS, 'route'],
  noticed: SERVING,
}

/** `status(404, value)`, from the context or from the package. */
export const STATUS = new Native(
  (call) =>
    new Answer(
      {
        status: statusFromValue(call.args[0]),
        statusNode: argumentNode(call, 0) ?? call.node,
        value: argumentNode(call, 1),
      },
      call,
    ),
)

const Elysia = new Native((call) => Recorder.create(ELYSIA, call))
const CORE = new PartialLibrary('elysia', { Elysia, default: Elysia, t: ELYSIA_TYPES, status: STATUS, error: STATUS })
const documentPlugin = (specifier: string) => () => {
  const plugin = new Native((call) => new DocumentPlugin(argumentOf(call, 0), specifier.endsWith('/swagger')))
  return new PartialLibrary(specifier, { openapi: plugin, swagger: plugin, default: plugin })
}
const autoloader = new Native((call) => new Promised(autoload(call, Recorder.create(ELYSIA, { ...call, args: [] }))))

export const ELYSIA_LIBRARIES: LibraryTable = {
  elysia: () => CORE,
  'elysia/type-system': () => CORE,
  'elysia-autoload': () => new PartialLibrary('elysia-autoload', { autoload: autoloader }),
  '@elysiajs/openapi': documentPlugin('@elysiajs/openapi'),
  '@elysia/openapi': documentPlugin('@elysia/openapi'),
  '@elysiajs/swagger': documentPlugin('@elysiajs/swagger'),
}
