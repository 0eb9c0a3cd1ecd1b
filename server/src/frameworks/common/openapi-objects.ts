import type { Written } from '../../composition/written'
import type { Declared, Input, Operation, Response, SecurityRequirement, Slot } from '../../contract/route'
import { isPlainObject, type Value } from '../../evaluate/values'
import { declared } from './routes'

/** Reads the parts of a route that the user wrote in the vocabulary of OpenAPI. */

/** The schemas of an OpenAPI `content` map, with their media types. */
export function contentIn(content: Written): Declared[] {
  return content.entries.map(([mediaType, media]) => ({
    ...declared(media.atOrUnknown('schema')),
    mediaTypes: [mediaType],
  }))
}

/** An OpenAPI response object. */
export function openApiResponse(response: Written): Omit<Response, 'status'>[] {
  const common = { description: response.at('description').text, headers: response.at('headers').value }
  const content = contentIn(response.at('content'))
  return (content.length > 0 ? content : [{ schema: response.gap, node: response.node }]).map((media) => ({
    ...media,
    ...common,
  }))
}

const PARAMETER_SLOTS: readonly Value[] = ['path', 'query', 'header', 'cookie']

/** The `parameters` and `requestBody` of an OpenAPI operation. */
export function openApiInputs(operation: Written): Input[] {
  const parameters = operation.at('parameters').items.flatMap((parameter): Input[] => {
    const [slot, name] = [parameter.at('in').value, parameter.at('name')]
    if (!PARAMETER_SLOTS.includes(slot) || name.text === undefined) return []
    const schema = parameter.at('schema')
    const details = {
      isRequired: parameter.at('required').flag ?? slot === 'path',
      description: parameter.at('description').text,
    }
    return [
      { slot: slot as Slot, name: name.text, nameNode: name.node, ...declared(schema.or(schema.with({}))), ...details },
    ]
  })
  const body = operation.at('requestBody')
  const details = { isRequired: body.at('required').flag ?? false, description: body.at('description').text }
  return [
    ...parameters,
    ...contentIn(body.at('content')).map((media): Input => ({ slot: 'body', ...media, ...details })),
  ]
}

function securityIn(security: Written): SecurityRequirement[] | undefined {
  if (!security.exists || security.gap) return undefined
  return security.items
    .filter(({ value }) => isPlainObject(value))
    .map((requirement) => ({
      schemes: Object.fromEntries(requirement.entries.map(([name, scopes]) => [name, scopes.texts])),
      node: requirement.entries[0]?.[1].keyNode ?? requirement.node,
    }))
}

/** The documentation fields that most frameworks take under their OpenAPI names. Absent ones are left out. */
export function operationIn(holder: Written): Operation {
  const id = holder.at('operationId')
  const tags = holder.at('tags')
  const extensions = holder.keys.filter((key) => key.startsWith('x-') || key === 'externalDocs')
  const operation: Operation = {
    id: id.text,
    idNode: id.text === undefined ? undefined : id.node,
    summary: holder.at('summary').text,
    description: holder.at('description').text,
    tags: tags.exists ? tags.texts : undefined,
    isDeprecated: holder.at('deprecated').flag,
    isHidden: holder.at('hide').flag,
    security: securityIn(holder.at('security')),
    securityGap: holder.at('security').gap,
    extensions:
      extensions.length > 0 ? Object.fromEntries(extensions.map((key) => [key, holder.at(key).value])) : undefined,
  }
  const present: Record<string, unknown> = {}
  for (const key in operation)
    if (operation[key as keyof Operation] !== undefined) present[key] = operation[key as keyof Operation]
  return present
}
