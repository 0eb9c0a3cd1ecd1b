import type { Invocation } from '../../composition/recorder'
import { argumentOf } from '../../composition/written'
import type { DocumentSettings } from '../../contract/application'
import { define, markGap, type PlainObject, type Value } from '../../evaluate/values'

const INFO_FIELDS: Record<string, string> = {
  setTitle: 'title',
  setDescription: 'description',
  setVersion: 'version',
  setTermsOfService: 'termsOfService',
}

/** Each helper's default name, and the scheme it starts from. */
const SCHEMES: Record<string, [name: string, scheme: object]> = {
  addBearerAuth: ['bearer', { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' }],
  addBasicAuth: ['basic', { type: 'http', scheme: 'basic' }],
  addOAuth2: ['oauth2', { type: 'oauth2', flows: {} }],
  addApiKey: ['api_key', { type: 'apiKey', in: 'header', name: 'api_key' }],
}

/** What the calls on a `DocumentBuilder` amount to. */
export function builtDocument(invocations: Invocation[]): DocumentSettings {
  const info: PlainObject = {}
  const securitySchemes: PlainObject = {}
  const [servers, tags, security]: [Value[], Value[], Value[]] = [[], [], []]
  for (const { method, call } of invocations) {
    const [first, second, third] = call.args
    const addScheme = (nameIndex: number, fallback: string, scheme: object): void => {
      const name = argumentOf(call, nameIndex)
      if (name.unknown) markGap(securitySchemes, name.unknown)
      else define(securitySchemes, name.text ?? fallback, scheme)
    }
    const known = SCHEMES[method]
    if (known) addScheme(1, known[0], { ...known[1], ...(first as object) })
    else if (method === 'addCookieAuth')
      addScheme(2, 'cookie', { type: 'apiKey', in: 'cookie', name: first ?? 'connect.sid', ...(second as object) })
    else if (method === 'addSecurity') addScheme(0, '', second as object)
    else if (method === 'addSecurityRequirements')
      security.push(typeof first === 'string' ? { [first]: second ?? [] } : first)
    else if (method === 'setContact') info.contact = { name: first, url: second, email: third }
    else if (method === 'setLicense') info.license = { name: first, url: second }
    else if (method === 'addServer') servers.push({ url: first, description: second, variables: third })
    else if (method === 'addTag') tags.push({ name: first, description: second, externalDocs: third })
    else if (INFO_FIELDS[method]) info[INFO_FIELDS[method]] = first
  }
  return { info, servers, tags, security, securitySchemes }
}
