import { words } from '../../../../shared/text'
import { joinNormalized } from '../../contract/path'
import { AJV_FORMATS, ALL_SLOTS, NEUTRAL_PROFILE, type Profile } from '../../contract/profile'
import type { Input, Operation, Response, Route, SecurityRequirement, Slot } from '../../contract/route'
import { realParameters } from '../../evaluate/language/calls'
import { ClassValue, type Value } from '../../evaluate/values'
import {
  classUses,
  type DecoratedMethod,
  decoratedMethods,
  methodAnchor,
  named,
  parameterAt,
  parameterClaim,
  type Use,
} from '../common/decorated'
import { contentIn, openApiInputs, openApiResponse, operationIn } from '../common/openapi-objects'
import { declared, makeRoute, pathPart, responsesIn } from '../common/routes'
import { handlerOf, type Tracer } from '../common/tracer'

export const LIBRARY = '@simply-openapi/controllers'

const VERBS = words('Get Post Put Patch Delete Head Options Trace')
const PARAMETERS = words(
  'PathParam QueryParam RequiredQueryParam HeaderParam RequiredHeaderParam CookieParam RequiredCookieParam',
)
const BODIES = words('Body RequiredJsonBody OptionalJsonBody')
export const DECORATORS = [
  ...VERBS,
  ...PARAMETERS,
  ...BODIES,
  ...words(
    'Controller Response JsonResponse EmptyResponse OpenAPI OpenAPIOperation Authenticator RequireAuthentication Res',
  ),
]

const PROFILE: Profile = {
  ...NEUTRAL_PROFILE,
  framework: 'simply-openapi',
  pathSyntax: 'braces',
  validator: 'ajv',
  compilesAtStart: true,
  refusesUnknownKeywords: true,
  unknownFormat: 'throws',
  formats: AJV_FORMATS,
  keywords: ['discriminator', 'example'],
  coerces: ALL_SLOTS,
  fillsDefaults: ['body'],
  valuesCarryStatus: true,
  routeOrderMatters: true,
  lowersHeaderKeys: true,
  uniqueIds: 'application',
  checksSecuritySchemes: true,
}

export function readController(type: ClassValue): Route[] {
  const uses = classUses(type, LIBRARY)
  const [controller] = named(uses, 'Controller')
  return decoratedMethods(type, LIBRARY).flatMap((method) =>
    named(method.uses, ...VERBS).map((verb) => {
      const fragments = [...named(uses, 'OpenAPIOperation'), ...named(method.uses, 'OpenAPIOperation')].map((use) =>
        use.argument(0),
      )
      fragments.push(verb.argument(1))
      const bound = method.uses.flatMap((use) =>
        inputsOf(use).map((input) => ({ input, parameter: parameterAt(method.closure, use.parameterIndex) })),
      )
      bound.sort((a, b) => (a.parameter?.pos ?? 0) - (b.parameter?.pos ?? 0))
      const operations = fragments.map(operationIn)
      const tags = [
        ...(controller?.argument(1).at('tags').texts ?? []),
        ...operations.flatMap((operation) => operation.tags ?? []),
      ]
      const security = securityOf(method.uses) ?? securityOf(uses)
      const hasResponseObject = named(method.uses, 'Res').length > 0
      return makeRoute(
        {
          method: verb.name.toUpperCase(),
          parts: [...(controller ? [pathPart(controller.argument(0))] : []), pathPart(verb.argument(0))],
          node: verb.node,
          anchor: methodAnchor(method),
          profile: PROFILE,
          inputs: [...bound.map(({ input }) => input), ...fragments.flatMap(openApiInputs)],
          responses: [
            ...method.uses.toReversed().flatMap(responsesOf),
            ...fragments.flatMap((fragment) => responsesIn(fragment.at('responses'), openApiResponse, [])),
          ],
          gap: method.unknown ?? fragments.find(({ gap }) => gap)?.gap,
          operation: Object.assign({ id: `${type.className}.${method.name}`, security }, ...operations, {
            tags,
          }) as Operation,
          claims: bound.flatMap(({ input, parameter }) => parameterClaim(parameter, input.slot, input.name)),
          handler: handlerOf(method.closure, (tracer) => handlerArguments(method, tracer), !hasResponseObject),
          orderedWithin: type,
        },
        (parts) => joinNormalized(parts).replace(/:([^/]+)/g, '{$1}'),
      )
    }),
  )
}

function inputsOf(use: Use): Input[] {
  const isRequired = /^(Required|Path)/.test(use.name)
  if (BODIES.includes(use.name)) {
    const skipped = use.name === 'Body' ? 1 : 0
    const request = use.argument(skipped + 1)
    const mediaTypes = skipped ? use.argument(0).texts : undefined
    return [
      {
        slot: 'body',
        ...declared(use.argument(skipped)),
        mediaTypes,
        isRequired: request.at('required').flag ?? isRequired,
        description: request.at('description').text,
      },
    ]
  }
  const [name, schema, details] = [use.argument(0), use.argument(1), use.argument(2)]
  if (!PARAMETERS.includes(use.name) || name.text === undefined) return []
  const slot = use.name.replace(/Required|Param/g, '').toLowerCase() as Slot
  const given =
    schema.text === undefined && schema.value
      ? schema
      : schema.with(schema.run.adopt(schema.text ? { type: schema.text } : {}, schema.node))
  return [
    {
      slot,
      name: name.text,
      nameNode: name.node,
      ...declared(given),
      isRequired: details.at('required').flag ?? isRequired,
      description: details.at('description').text,
    },
  ]
}

function responsesOf(use: Use): Response[] {
  if (!use.name.endsWith('Response')) return []
  const [status, second] = [use.argument(0), use.argument(1)]
  if (status.number === undefined && status.text === undefined) return []
  const extra = use.name === 'EmptyResponse' ? second : use.argument(2)
  const content = use.name === 'JsonResponse' ? [declared(second)] : use.name === 'Response' ? contentIn(second) : []
  const common = {
    status: String(status.value),
    keyNode: status.node,
    description: extra.at('description').text,
    headers: extra.at('headers').value,
  }
  return (content.length > 0 ? content : [{ schema: undefined, node: use.node }]).map((media) => ({
    ...media,
    ...common,
  }))
}

function securityOf(uses: Use[]): SecurityRequirement[] | undefined {
  const use = named(uses, 'RequireAuthentication').at(-1)
  const scheme = use?.argument(0)
  const name =
    scheme?.value instanceof ClassValue
      ? named(classUses(scheme.value, LIBRARY), 'Authenticator')[0]?.argument(0).text
      : scheme?.text
  return use && scheme && name !== undefined
    ? [{ schemes: { [name]: use.argument(1).texts }, node: scheme.node }]
    : undefined
}

function handlerArguments({ closure, uses }: DecoratedMethod, tracer: Tracer): Value[] {
  const isBody = (index: number): boolean =>
    named(uses, ...BODIES).some(({ parameterIndex }) => parameterIndex === index)
  return realParameters(closure.node).map((_parameter, index) =>
    isBody(index) ? tracer.slot('body') : tracer.unknown(),
  )
}
