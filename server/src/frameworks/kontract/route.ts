import type { ts } from 'ts-morph'
import { words } from '../../../../shared/text'
import { argumentNode, type Written } from '../../composition/written'
import type { PathPart } from '../../contract/path'
import { AJV_FORMATS, ALL_SLOTS, NEUTRAL_PROFILE, type Profile } from '../../contract/profile'
import type { Input, Response, Route, Slot } from '../../contract/route'
import { isPlainObject } from '../../evaluate/values'
import { isBuiltSchema } from '../../libraries/typebox/common-exports'
import { operationIn } from '../common/openapi-objects'
import { declared, inputsIn, makeRoute, pathPart, responsesIn, type RouteDraft, strayKeys } from '../common/routes'

export const KONTRACT_PROFILE: Profile = {
  ...NEUTRAL_PROFILE,
  framework: 'kontract',
  validator: 'ajv',
  formats: AJV_FORMATS,
  coerces: ALL_SLOTS,
  fillsDefaults: ALL_SLOTS,
  rejectionStatus: 422,
  valuesCarryStatus: true,
  lowersHeaderKeys: true,
}

export const BEARER_SCHEME = 'BearerAuth'
export const SLOTS: Record<string, Slot> = { params: 'path', query: 'query', body: 'body' }
const SITE_KEYS = { path: 'params', query: 'query', body: 'body', response: 'responses' }
const OPTION_KEYS = [
  ...Object.keys(SLOTS),
  ...words('responses summary description operationId deprecated auth file multipart headers middleware route'),
]

/** What the decorators and the builders share. */
export interface Endpoint {
  /** `'GET /books'`, or with `method` the path alone. */
  route: Written
  method?: string
  options: Written
  /** The options of `@Api` or `defineController`. */
  group: Written | undefined
  outer: PathPart[]
  node: ts.Node
  derivedId(route: Route): string
}

export function readEndpoint(endpoint: Endpoint, own: Partial<RouteDraft>): Route {
  const { route: written, options, group, outer, node } = endpoint
  const oddities = strayKeys(options, OPTION_KEYS)
  const match = endpoint.method ? undefined : /^(GET|POST|PUT|PATCH|DELETE) (\S*)$/i.exec(written.text ?? '')
  const isMalformed = !endpoint.method && written.text !== undefined && !match
  if (isMalformed) oddities.push({ kind: 'malformed-route', node: written.node, text: written.text })
  const loose = /^\s*([a-z]*)\s*(.*?)\s*$/is.exec(written.text ?? '')
  const path = endpoint.method || written.text === undefined ? written : written.with(loose?.[2])

  const requiresAuthentication = options.at('auth').text === 'required'
  const responses = responsesIn(options.at('responses'), readResponse, oddities)
  if (requiresAuthentication && responses.every(({ status }) => status !== '401')) {
    responses.push({
      status: '401',
      schema: undefined,
      node: options.at('auth').node,
      description: 'Unauthorized',
      isDocumentationOnly: true,
      isInherited: true,
    })
  }
  const optionsIndex = Math.max(
    0,
    [0, 1, 2].findIndex((index) => argumentNode({ node }, index) === options.node),
  )
  const prefix = group?.atOrUnknown('prefix')
  const route = makeRoute(
    {
      method: endpoint.method ?? (loose?.[1] || 'GET').toUpperCase(),
      parts: [...outer, ...(prefix?.exists ? [pathPart(prefix)] : []), pathPart(path)],
      node,
      profile: KONTRACT_PROFILE,
      inputs: [
        ...inputsIn(options, SLOTS),
        ...options.at('headers').items.flatMap(headerInput),
        ...fileInputs(options),
      ],
      responses,
      gap: options.gap,
      responseGap: options.at('responses').gap,
      defaultStatus: undefined,
      operation: {
        tags: group?.at('tag').texts,
        ...operationIn(options),
        security: requiresAuthentication
          ? [{ schemes: { [BEARER_SCHEME]: [] }, node: options.at('auth').node }]
          : undefined,
      },
      oddities,
      schemaSite: {
        call: node,
        argumentIndex: optionsIndex,
        isPresent: options.exists,
        path: [],
        keys: SITE_KEYS,
        hasStatusMap: true,
      },
      ...own,
    },
    (parts) => parts.join(''),
  )
  route.operation.id ??= endpoint.derivedId(route)
  return route
}

function readResponse(entry: Written): Omit<Response, 'status'>[] {
  const isWrapped =
    isPlainObject(entry.value) &&
    !isBuiltSchema(entry.value) &&
    !entry.at('type').exists &&
    entry.keys.some((key) => key === 'schema' || key === 'description')
  const schema = isWrapped ? entry.at('schema') : entry
  return [{ ...declared(schema.with(schema.value ?? undefined)), description: entry.at('description').text }]
}

function headerInput(header: Written): Input[] {
  const [name, schema] = [header.at('name'), header.at('schema')]
  if (name.text === undefined) return []
  const given = schema.or(schema.with(header.run.adopt({ type: 'string' }, header.node)))
  const details = { isRequired: header.at('required').flag ?? false, description: header.at('description').text }
  return [{ slot: 'header', name: name.text, nameNode: name.node, ...declared(given), ...details }]
}

function fileInputs(options: Written): Input[] {
  const file = options.at('file').or(options.at('multipart'))
  const name = file.at('fieldName')
  if (!file.value) return []
  const binary = { type: 'string', format: 'binary' }
  const schema = file.run.adopt(file.at('multiple').flag ? { type: 'array', items: binary } : binary, file.node)
  return [
    {
      slot: 'files',
      name: name.text ?? 'file',
      nameNode: name.node,
      schema,
      node: file.node,
      isRequired: true,
      isDocumentationOnly: true,
    },
  ]
}
