import type { Written } from '../../composition/written'
import { joinNormalized, parsePath } from '../../contract/path'
import type { Input, Positional, Response, Route, Slot } from '../../contract/route'
import { realParameters } from '../../evaluate/language/calls'
import type { ClassValue, Value } from '../../evaluate/values'
import { isBuiltSchema } from '../../libraries/typebox/common-exports'
import {
  classUses,
  type DecoratedMethod,
  decoratedMethods,
  isDecorated,
  methodAnchor,
  named,
  parameterAt,
  parameterClaim,
  type Use,
} from '../common/decorated'
import { declared, makeRoute, strayKeys } from '../common/routes'
import { handlerOf, type Tracer } from '../common/tracer'
import { LIBRARY, VERBS } from './library'
import { type Mounting, placementsOf } from './paths'
import { argumentInputs, documentedInputs, documentedOperation, documentedResponses, mediaTypesIn } from './swagger'

const SLOTS: Record<string, Slot> = { param: 'path', query: 'query', body: 'body' }

export function readController(type: ClassValue, mounting: Mounting): Route[] {
  const { profile } = mounting
  const shared = classUses(type, LIBRARY)
  const [controller] = named(shared, 'Controller')
  if (!controller) return []
  return decoratedMethods(type, LIBRARY).flatMap((method) => {
    // Each of these decorators overwrites what an earlier one stored.
    const verb = named(method.uses, ...VERBS, 'HttpEndpoint').at(-1)
    if (!verb) return []
    const isEndpoint = verb.name === 'HttpEndpoint'
    const options = verb.argument(0)
    const httpMethod = isEndpoint ? (options.at('method').text ?? 'ALL') : verb.name.toUpperCase()
    const contract = readContract(method, verb, httpMethod, shared)
    const operation = documentedOperation(type.className, shared, method.uses)
    const path = isEndpoint ? options.atOrUnknown('path') : options
    const placements = placementsOf(
      httpMethod,
      path,
      named(method.uses, 'Version').at(-1)?.argument(0),
      controller,
      mounting,
    )
    const hasInterceptor = named([...shared, ...method.uses], 'UseInterceptors').length > 0
    return placements.map(({ parts, suffix, constraint, shownAs }) =>
      makeRoute(
        {
          ...contract,
          method: httpMethod,
          parts,
          node: verb.node,
          anchor: methodAnchor(method),
          profile: {
            ...profile,
            ...(isEndpoint && { undeclaredParameter: 'throws' }),
            ...(hasInterceptor && { responses: 'unknown' }),
          },
          operation: {
            id: `${type.className}_${method.name}${suffix}`,
            ...operation,
            ...(mounting.isHidden && { isHidden: true }),
          },
          documented: shownAs === undefined ? undefined : { path: parsePath(shownAs, profile.pathSyntax) },
          constraint,
          orderedWithin: type,
        },
        joinNormalized,
      ),
    )
  })
}

function readContract(method: DecoratedMethod, verb: Use, httpMethod: string, shared: Use[]): Partial<Route> {
  const { uses, closure } = method
  const validation =
    named(uses, 'Validate').at(-1)?.argument(0) ??
    (verb.name === 'HttpEndpoint' ? verb.argument(0).at('validate') : undefined)
  const request = validation?.at('request')
  const fed = (request?.items ?? []).flatMap((entry, index) => {
    const input = requestInput(entry)
    return input ? [{ input, index, parameter: parameterAt(closure, index) }] : []
  })
  const isFedHere = ({ parameter, index }: (typeof fed)[number]): boolean =>
    parameter !== undefined &&
    (!isDecorated(parameter) ||
      named(uses, 'Body', 'Query', 'Param').some(({ parameterIndex }) => parameterIndex === index))
  const positionals = fed
    .filter(isFedHere)
    .map(({ input: { slot, name }, parameter }) => ({ parameter, slot, name }) as Positional)

  const all = [...shared, ...uses]
  const inputs: Input[] = []
  for (const input of [...fed.map((entry) => entry.input), ...documentedInputs(all), ...argumentInputs(method)]) {
    const earlier = inputs.find(({ slot, name }) => slot === input.slot && name === input.name)
    if (earlier) earlier.description ??= input.description
    else inputs.push(input.slot === 'body' ? { ...input, mediaTypes: mediaTypesIn(all, 'ApiConsumes') } : input)
  }

  const defaultStatus = defaultStatusOf(uses, httpMethod)
  const validated = validation ? validatedResponse(validation.at('response'), defaultStatus) : []
  const documented = documentedResponses(all).filter(({ status }) =>
    validated.every((response) => response.status !== status && String(response.servedAs) !== status),
  )
  const site = named(uses, 'Validate', 'HttpEndpoint').at(-1)
  const takesOver = named(uses, 'Res', 'Response', 'Redirect', 'Render').length > 0
  return {
    inputs,
    responses: [...validated, ...documented].map((response) => ({
      mediaTypes: mediaTypesIn(all, 'ApiProduces'),
      ...response,
    })),
    gap: method.unknown ?? validation?.gap ?? request?.gap ?? request?.items.find(({ gap }) => gap)?.gap,
    defaultStatus,
    positionals,
    schemaSite: site && {
      call: site.node,
      argumentIndex: 0,
      isPresent: true,
      path: site === verb ? ['validate'] : [],
      keys: { response: 'response' },
      hasStatusMap: false,
    },
    claims: positionals.flatMap(({ parameter, slot, name }) => parameterClaim(parameter, slot, name)),
    oddities: validation ? strayKeys(validation, ['request', 'response']) : [],
    handler: handlerOf(closure, (tracer) => handlerArguments(method, positionals, tracer), !takesOver),
  }
}

function requestInput(entry: Written): Input | undefined {
  const slot = SLOTS[entry.at('type').text ?? '']
  const name = entry.at('name')
  if (!slot || (slot !== 'body' && name.text === undefined)) return undefined
  const schema = entry.atOrUnknown('schema')
  return {
    slot,
    ...(slot !== 'body' && { name: name.text, nameNode: name.node }),
    ...declared(schema.or(schema.with(entry.run.adopt({ type: 'string' }, entry.node)))),
    isRequired: entry.at('required').flag ?? slot !== 'query',
    coerces: entry.at('coerceTypes').flag,
    dropsUndeclared: entry.at('stripUnknownProps').flag,
  }
}

function defaultStatusOf(uses: Use[], httpMethod: string): number | undefined {
  const use = named(uses, 'HttpCode', 'HttpEndpoint').at(-1)
  if (!use) return httpMethod === 'POST' ? 201 : 200
  const code = use.name === 'HttpCode' ? use.argument(0) : use.argument(0).atOrUnknown('responseCode')
  return code.exists ? code.number : 200
}

function validatedResponse(response: Written, realStatus: number | undefined): Response[] {
  if (!response.exists) return []
  const isWrapped = !isBuiltSchema(response.value) && response.at('schema').exists
  const code = response.at(isWrapped ? 'responseCode' : '')
  const status = code.number ?? 200
  // The interceptor looks under these two codes only, whatever the real status is.
  const isApplied = status === 200 || status === 201
  return [
    {
      ...declared(isWrapped ? response.at('schema') : response),
      status: String(status),
      keyNode: code.exists ? code.node : undefined,
      servedAs: isApplied && realStatus !== status ? realStatus : undefined,
      description: isWrapped ? response.at('description').text : undefined,
      isDocumentationOnly: !isApplied,
      keepsExtraFields: isWrapped && response.at('stripUnknownProps').flag === false,
    },
  ]
}

function handlerArguments({ closure }: DecoratedMethod, positionals: Positional[], tracer: Tracer): Value[] {
  const body = positionals.find(({ slot }) => slot === 'body')?.parameter
  return realParameters(closure.node).map((parameter) => (parameter === body ? tracer.slot('body') : tracer.unknown()))
}
