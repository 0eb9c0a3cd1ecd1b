import type { ts } from 'ts-morph'
import { words } from '../../../../shared/text'
import { PartialLibrary } from '../../composition/framework'
import { Definition } from '../../composition/recorder'
import { argumentNode, argumentOf, type Written } from '../../composition/written'
import {
  type Call,
  HostObject,
  HostRecord,
  type Members,
  Native,
  Opaque,
  Unknown,
  type Value,
} from '../../evaluate/values'
import { statusNamed } from '../../libraries/http-status'
import type { LibraryTable } from '../../libraries/library'
import { classicTypeBox } from '../../libraries/typebox/classic'
import { decoratorFactories } from '../common/decorated'
import { Answer } from '../common/stand-ins'
import { statusFromValue } from '../common/tracer'

export const LIBRARY = 'kontract'
const ADAPTERS = words('adonis express fastify hono koa')
const VERBS: Record<string, string> = { get: 'GET', post: 'POST', put: 'PUT', patch: 'PATCH', del: 'DELETE' }

/** What `get(…)` and `defineRoute(…)` return. `method` is absent for the latter. */
export class RouteDefinition extends Opaque {
  constructor(
    readonly call: Call,
    readonly adapter: string | undefined,
    readonly method?: string,
  ) {
    super()
  }
}

/** What `defineController` returns, and a fact. */
export class ControllerDefinition extends Definition {}

export class ControllerValue extends HostObject {
  constructor(readonly definition: ControllerDefinition) {
    super()
  }

  get(_key: PropertyKey, node: ts.Node): Value {
    return Unknown.about(node, 'is not evaluated')
  }
}

/** A fact: the application set something up with these options. */
export class SetUp {
  constructor(
    readonly kind: 'document' | 'configuration',
    readonly options: Written,
  ) {}
}

const SUCCESSES = words('ok created accepted')
const ERRORS = words(`badRequest unauthorized forbidden notFound conflict unprocessableEntity tooManyRequests
  internalServerError badGateway serviceUnavailable`)
const OTHER_NAMES: Record<string, number> = {
  validation: 422,
  internal: 500,
  rateLimited: 429,
  externalApi: 502,
  noContentResponse: 204,
}

/** Response helpers. With `valueIndex`, that argument is sent, and an argument before it is its schema. */
function helpers(names: string[], valueIndex?: 0 | 1): Members {
  const answer = (name: string, call: Call): Answer => {
    const status = OTHER_NAMES[name] ?? statusNamed(name) ?? 'unknown'
    const value = valueIndex === undefined ? undefined : argumentNode(call, valueIndex)
    const schema = valueIndex === 1 ? argumentOf(call, 0) : undefined
    const statusNode = (call.node as ts.CallExpression).expression
    return new Answer(
      { status, statusNode, value, helperSchema: schema && { schema: schema.value, node: schema.node } },
      call,
    )
  }
  return Object.fromEntries(names.map((name) => [name, new Native((call) => answer(name, call))]))
}

export const ERROR_HELPERS = new HostRecord(helpers([...ERRORS, ...Object.keys(OTHER_NAMES)]))
export const REPLY_HELPERS = new HostRecord({ ...helpers([...SUCCESSES, ...ERRORS], 0), ...helpers(['noContent']) })

function setUp(kind: SetUp['kind']): Native {
  return new Native((call) => {
    call.run.facts.push(new SetUp(kind, argumentOf(call, 0)))
    return Unknown.atRunTime(call.node)
  })
}

export function kontractLibraries(register: Native): LibraryTable {
  const library =
    (specifier: string, adapter?: string): LibraryTable[string] =>
    (versionOf) =>
      new PartialLibrary(specifier, {
        ...decoratorFactories(LIBRARY, ['Api', 'Endpoint']),
        ...Object.fromEntries(
          Object.entries(VERBS).map(([name, method]) => [
            name,
            new Native((call) => new RouteDefinition(call, adapter, method)),
          ]),
        ),
        defineRoute: new Native((call) => new RouteDefinition(call, adapter)),
        defineController: new Native((call) => {
          const definition = new ControllerDefinition(call)
          call.run.facts.push(definition)
          return new ControllerValue(definition)
        }),
        registerController: register,
        registerControllers: register,
        ...helpers([...SUCCESSES, ...ERRORS], 1),
        ...helpers(['noContent', 'noContentResponse']),
        apiError: ERROR_HELPERS,
        binary: new Native(
          (call) =>
            new Answer({ status: statusFromValue(call.args[0]), statusNode: argumentNode(call, 0) ?? call.node }, call),
        ),
        OpenApiBuilder: setUp('document'),
        defineConfig: setUp('configuration'),
        Type: classicTypeBox(versionOf('@sinclair/typebox')).exports.members.Type,
      })
  return {
    kontract: library('kontract'),
    ...Object.fromEntries(ADAPTERS.map((name) => [`@kontract/${name}`, library(`@kontract/${name}`, name)])),
  }
}

export const KONTRACT_PACKAGES = ['kontract', ...ADAPTERS.map((name) => `@kontract/${name}`)]
