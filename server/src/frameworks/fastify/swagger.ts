import { Written } from '../../composition/written'
import type { DocumentSettings } from '../../contract/application'
import { isJsonObject, type JsonObject, toJson } from '../../contract/json'
import { findUnknown } from '../../evaluate/builtins/pure'
import { callBack } from '../../evaluate/language/calls'
import { setMember } from '../../evaluate/language/members'
import { Run } from '../../evaluate/run'
import { Closure, isPlainObject, Unknown, type Value } from '../../evaluate/values'
import { spread } from '../../libraries/library'
import { documentSettingsIn } from '../common/document'

/** What `@fastify/swagger` makes of an application and its routes. */

export interface SwaggerSettings {
  hiddenTag: string
  hidesUntagged: boolean
  hidesHead: boolean
  /** Each is taken off the paths that start with it. */
  basePaths: string[]
}

export function swaggerSettingsOf(options: Written | undefined): SwaggerSettings {
  const servers = options?.at('openapi').at('servers').items.map(basePathOf) ?? []
  const basePaths = [...servers, options?.at('openapi').exists ? undefined : options?.at('swagger').at('basePath').text]
  return {
    hiddenTag: options?.at('hiddenTag').text ?? 'X-HIDDEN',
    hidesUntagged: options?.at('hideUntagged').flag === true,
    hidesHead: options !== undefined && options.at('exposeHeadRoutes').flag !== true,
    basePaths:
      options?.at('stripBasePath').flag === false
        ? []
        : basePaths.filter((path): path is string => !!path && path !== '/'),
  }
}

function basePathOf(server: Written): string | undefined {
  const variable = (whole: string, name: string): string => server.at('variables').at(name).at('default').text ?? whole
  const url = server.at('url').text?.replace(/\{([^{}]+)\}/g, variable)
  return url === undefined || url.startsWith('/') ? url : URL.canParse(url) ? new URL(url).pathname : undefined
}

export function withoutBasePaths(url: string, { basePaths }: SwaggerSettings): string {
  return basePaths.reduce((rest, base) => (rest.startsWith(base) ? rest.slice(base.length) : rest), url)
}

export function documentOf(options: Written | undefined): DocumentSettings {
  if (!options) return {}
  const document = documentSettingsIn(options.at('openapi').or(options.atOrUnknown('swagger')))
  const [basePath, transform] = [options.at('swagger').at('basePath').text, options.at('transformObject').value]
  if (basePath !== undefined && !options.at('openapi').exists) document.servers ??= [{ url: basePath }]
  // The plugin's static mode reads a file.
  if (options.at('mode').exists || transform !== undefined) document.securitySchemes = undefined
  if (transform instanceof Closure) document.transform = (whole) => transformed(whole, transform)
  return document
}

function transformed(document: JsonObject, transform: Closure): JsonObject | Unknown {
  const { node, scope } = transform
  const site = { node, scope, run: new Run(scope.module) }
  const copy = site.run.adopt(JSON.parse(JSON.stringify(document)) as Value, node)
  const given = site.run.adopt({ openapiObject: copy }, node)
  const result = site.run.deepView(site.run.guarded(node, () => callBack(transform, [given], site)))
  const json = findUnknown(result, site) ?? toJson(result)
  return json instanceof Unknown || (isJsonObject(json) && json.paths) ? json : Unknown.about(node, 'gives no document')
}

/** What a route's `transform` returns: the `schema` and `url` to show, either of which may be absent. */
export function afterTransform(options: Written, fullUrl: string, shared: Value): Written | undefined {
  const own = options.at('config').at('swaggerTransform')
  const transform = own.exists ? own.value : shared
  if (!(transform instanceof Closure)) return undefined
  const site = { node: options.node, scope: transform.scope, run: new Run(transform.scope.module) }
  transform.scope.epoch.run.computation?.track()
  const given = spread(site, {
    url: fullUrl,
    openapiObject: Unknown.about(transform.node, 'reads the unfinished document'),
  })
  setMember(given, 'schema', options.run.deepView(options.at('schema').value), site)
  setMember(given, 'route', spread(site, options.value, { url: fullUrl }), site)
  const result = site.run.guarded(options.node, () => callBack(transform, [given], site))
  return isPlainObject(result) || result instanceof Unknown ? new Written(result, options.node, site.run) : undefined
}
