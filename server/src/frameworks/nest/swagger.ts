import { ts } from 'ts-morph'
import type { Written } from '../../composition/written'
import type { Input, Operation, Response, SecurityRequirement, Slot } from '../../contract/route'
import { GLOBALS } from '../../evaluate/builtins/globals'
import { isArray, isPlainObject, Unknown, type Value } from '../../evaluate/values'
import { statusNamed } from '../../libraries/http-status'
import { type DecoratedMethod, named, parameterAt, type Use } from '../common/decorated'
import { contentIn, operationIn } from '../common/openapi-objects'
import { healthResponses } from './health-check'

/** What `@nestjs/swagger` documents and nothing checks. */

const PRIMITIVES: Record<string, string> = { String: 'string', Number: 'number', Boolean: 'boolean' }
const PARAMETER_SLOTS: Record<string, Slot> = {
  ApiParam: 'path',
  ApiQuery: 'query',
  ApiHeader: 'header',
  ApiHeaders: 'header',
}
const ARGUMENT_SLOTS: Record<string, Slot> = { Param: 'path', Query: 'query', Headers: 'header', Body: 'body' }
const DEFAULT_SCHEMES: Record<string, string> = {
  ApiBearerAuth: 'bearer',
  ApiBasicAuth: 'basic',
  ApiCookieAuth: 'cookie',
}

function schemaIn(options: Written): Value {
  const [schema, type, choices] = [options.at('schema'), options.at('type'), options.at('enum')]
  if (schema.exists) return schema.value
  if (!type.exists && !choices.exists) return undefined
  const item = type.items[0]
  const primitive = item?.text ?? Object.entries(PRIMITIVES).find(([name]) => GLOBALS[name] === item?.value)?.[1]
  const values = isPlainObject(choices.value)
    ? choices.entries.filter(([key]) => Number.isNaN(Number(key))).map(([, { value }]) => value)
    : choices.value
  const single = choices.exists
    ? { enum: values, type: primitive }
    : primitive
      ? { type: primitive }
      : Unknown.about(type.node, 'is not a schema')
  return options.run.adopt(
    isArray(type.value) || options.at('isArray').flag ? { type: 'array', items: single } : single,
    options.node,
  )
}

export function documentedInputs(uses: Use[]): Input[] {
  return uses.toReversed().flatMap((use) => {
    const slot = use.name === 'ApiBody' ? 'body' : PARAMETER_SLOTS[use.name]
    return (slot ? use.argument(0).items : []).flatMap((options): Input[] => {
      const name = options.at('name')
      if (!slot || (slot !== 'body' && name.text === undefined)) return []
      const schema = schemaIn(options) ?? options.run.adopt({ type: 'string' }, options.node)
      const details = {
        isRequired: options.at('required').flag ?? slot !== 'header',
        description: options.at('description').text,
      }
      return [
        {
          slot,
          name: name.text,
          nameNode: name.node,
          schema,
          node: options.node,
          isDocumentationOnly: true,
          ...details,
        },
      ]
    })
  })
}

/** What swagger works out from `@Query('page') page: number` and the like. */
export function argumentInputs({ uses, closure }: DecoratedMethod): Input[] {
  return uses.toReversed().flatMap((use): Input[] => {
    const [slot, parameter, name] = [
      ARGUMENT_SLOTS[use.name],
      parameterAt(closure, use.parameterIndex),
      use.argument(0),
    ]
    if (!slot || !parameter || (slot === 'body') === (name.text !== undefined)) return []
    const keyword = parameter.type && ts.tokenToString(parameter.type.kind)
    const primitive = Object.values(PRIMITIVES).find((type) => type === keyword)
    const schema = name.run.adopt(primitive ? { type: primitive } : {}, parameter)
    return [
      {
        slot,
        name: name.text,
        nameNode: name.node,
        schema,
        node: parameter,
        isRequired: !parameter.questionToken && !parameter.initializer,
        isDocumentationOnly: true,
      },
    ]
  })
}

export function documentedResponses(uses: Use[]): Response[] {
  return uses.toReversed().flatMap((use): Response[] => {
    if (use.name === 'HealthCheck') return healthResponses(use)
    const shorthand = /^Api(\w*)Response$/.exec(use.name)?.[1]
    if (shorthand === undefined) return []
    const options = use.argument(0)
    const status = String(
      statusNamed(shorthand) ?? options.at('status').number ?? options.at('status').text ?? 'default',
    ).toLowerCase()
    const content = contentIn(options.at('content'))
    const common = {
      status,
      keyNode: use.node,
      description: options.at('description').text,
      headers: options.at('headers').value,
      isDocumentationOnly: true,
    }
    return (content.length > 0 ? content : [{ schema: schemaIn(options), node: options.node }]).map((media) => ({
      ...media,
      ...common,
    }))
  })
}

function securityOf(uses: Use[]): SecurityRequirement[] {
  return uses.flatMap((use): SecurityRequirement[] => {
    const [first, second] = [use.argument(0), use.argument(1)]
    if (use.name === 'ApiSecurity' && first.keys.length > 0) {
      return [
        { schemes: Object.fromEntries(first.entries.map(([name, scopes]) => [name, scopes.texts])), node: first.node },
      ]
    }
    const [name, scopes] =
      use.name === 'ApiOAuth2'
        ? [second.or(second.with('oauth2')), first]
        : [first.or(first.with(DEFAULT_SCHEMES[use.name])), second]
    const isScheme = use.name in DEFAULT_SCHEMES || use.name === 'ApiSecurity' || use.name === 'ApiOAuth2'
    return isScheme && name.text !== undefined ? [{ schemes: { [name.text]: scopes.texts }, node: name.node }] : []
  })
}

export function documentedOperation(className: string, shared: Use[], own: Use[]): Operation {
  const all = [...shared, ...own]
  const stated = Object.assign(
    {},
    ...named(own, 'ApiOperation', 'HttpEndpoint').map((use) => operationIn(use.argument(0))),
  ) as Operation
  const tagsIn = (uses: Use[]): string[] =>
    named(uses, 'ApiTags').flatMap((use) => use.decorator.creation.args.filter((tag) => typeof tag === 'string'))
  const tags = [
    ...(tagsIn(shared).length > 0 ? tagsIn(shared) : [className.replace(/Controller$/, '')]),
    ...tagsIn(own),
  ]
  const security = securityOf(all)
  const extensions = named(all, 'ApiExtension').map((use): [string, Value] => [
    use.argument(0).text ?? '',
    use.argument(1).value,
  ])
  return {
    tags: [...new Set(tags)],
    security: security.length > 0 ? security : undefined,
    isHidden: named(all, 'ApiExcludeEndpoint', 'ApiExcludeController').some((use) => use.argument(0).flag !== false),
    ...stated,
    extensions: { ...Object.fromEntries(extensions.filter(([key]) => key.startsWith('x-'))), ...stated.extensions },
  }
}

export function mediaTypesIn(uses: Use[], decorator: 'ApiConsumes' | 'ApiProduces'): string[] | undefined {
  return named(uses, decorator)
    .at(-1)
    ?.decorator.creation.args.filter((type) => typeof type === 'string')
}
