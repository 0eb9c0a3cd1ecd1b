import type { ts } from 'ts-morph'
import { words } from '../../../../shared/text'
import { PartialLibrary } from '../../composition/framework'
import { Recorder, type RecorderKind } from '../../composition/recorder'
import { argumentOf } from '../../composition/written'
import { callBack, invoke } from '../../evaluate/language/calls'
import {
  type Call,
  HostObject,
  HostRecord,
  isCallable,
  Native,
  Promised,
  Unknown,
  type Value,
} from '../../evaluate/values'
import type { LibraryTable } from '../../libraries/library'
import { classicTypeBox } from '../../libraries/typebox/classic'
import { MODERN_TYPEBOX } from '../../libraries/typebox/modern'

export const VERBS = words('get post put patch delete head options trace search query all')

/** Waits for the plugins registered so far, then runs its callback. */
function settle(self: Recorder, call: Call): Value {
  self.record('after', call)
  if (isCallable(call.args[0])) callBack(call.args[0], [null, self, new Native(() => undefined)], call)
  return self
}

export const FASTIFY: RecorderKind = {
  chained: [
    ...VERBS,
    ...words(`route register addSchema addHook setValidatorCompiler setSerializerCompiler setSchemaController
      setReplySerializer withTypeProvider decorate decorateRequest decorateReply setErrorHandler setNotFoundHandler
      addContentTypeParser setSchemaErrorFormatter removeAllContentTypeParsers removeContentTypeParser`),
  ],
  copying: [...VERBS, 'route'],
  noticed: ['listen'],
  special: {
    after: settle,
    ready: settle,
    then: (self, call) => new Promised(callBack(call.args[0], [self.record('after', call)], call)),
  },
}

/** What `fastify-plugin` returns: a plugin that shares its parent's context. */
export class WrappedPlugin extends HostObject {
  constructor(
    readonly plugin: Value,
    readonly isEncapsulated: boolean,
  ) {
    super()
  }

  get(key: PropertyKey, node: ts.Node): Value {
    return key === 'default' ? this : Unknown.about(node, 'is not evaluated')
  }

  override invoke(call: Call): Value {
    return invoke(this.plugin, call)
  }
}

export const AUTOLOAD = new HostRecord({})
export const SWAGGER = new HostRecord({})
export const TYPEBOX_COMPILER = new HostRecord({})

const create = (call: Call): Value => Recorder.create(FASTIFY, call)
const wrap = (call: Call): Value => new WrappedPlugin(call.args[0], argumentOf(call, 1).at('encapsulate').flag === true)

/** A CommonJS package whose export is also its own default and named export. */
function callable(name: string, implementation: (call: Call) => Value): () => HostRecord {
  const inner = new Native(implementation)
  const library = new Native(implementation, { default: inner, [name]: inner })
  return () => library
}

const AUTOLOAD_PACKAGE = new HostRecord({ default: AUTOLOAD, fastifyAutoload: AUTOLOAD })
const SWAGGER_PACKAGE = new HostRecord({ default: SWAGGER, fastifySwagger: SWAGGER })
const FIRST_PROVIDER_ON_MODERN = 6

export const FASTIFY_LIBRARIES: LibraryTable = {
  fastify: callable('fastify', create),
  'fastify-plugin': callable('fastifyPlugin', wrap),
  '@fastify/autoload': () => AUTOLOAD_PACKAGE,
  'fastify-autoload': () => AUTOLOAD_PACKAGE,
  '@fastify/swagger': () => SWAGGER_PACKAGE,
  'fastify-swagger': () => SWAGGER_PACKAGE,
  '@fastify/type-provider-typebox': (versionOf) => {
    const classic = versionOf('@sinclair/typebox')
    const major = versionOf('@fastify/type-provider-typebox')?.[0]
    const isModern = major === undefined ? !classic : major >= FIRST_PROVIDER_ON_MODERN
    const { members } = isModern ? MODERN_TYPEBOX : classicTypeBox(classic).exports
    return new PartialLibrary('@fastify/type-provider-typebox', {
      ...members,
      TypeBoxValidatorCompiler: TYPEBOX_COMPILER,
    })
  },
}
