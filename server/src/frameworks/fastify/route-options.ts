import type { Invocation } from '../../composition/recorder'
import { argumentOf, Written } from '../../composition/written'
import { callBack } from '../../evaluate/language/calls'
import { Run } from '../../evaluate/run'
import { FRAMEWORK_OBJECTS } from '../../evaluate/uncertainty/forget'
import { Closure, isPlainObject, type Value } from '../../evaluate/values'
import { spread } from '../../libraries/library'

/** A route call in any of its forms, as the options that `fastify.route` would get. */
export interface RouteOptions {
  methods: Written[]
  url: Written
  options: Written
  handler: Written
}

export function routeOptionsOf({ method, call }: Invocation): RouteOptions {
  const [first, second, third] = [argumentOf(call, 0), argumentOf(call, 1), argumentOf(call, 2)]
  if (method === 'route') {
    const url = first.at('url').or(first.at('path')).or(first.atOrUnknown('url'))
    return { methods: first.atOrUnknown('method').items, url, options: first, handler: first.at('handler') }
  }
  const hasOptions = third.exists || isPlainObject(second.value)
  const options = hasOptions ? second : second.with(undefined)
  return {
    methods: [first.with(method)],
    url: first,
    options,
    handler: hasOptions ? third.or(second.at('handler')) : second,
  }
}

/** The options after the `onRoute` hooks, which change them in place. */
export function afterHooks(
  { methods, url, options }: RouteOptions,
  fullUrl: string,
  hooks: Value[],
  { call }: Invocation,
): Written {
  const closures = hooks.filter((hook) => hook instanceof Closure)
  if (closures.length === 0) return options
  const site = { node: options.node, scope: call.scope, run: new Run(call.scope.module) }
  const names = methods.map(({ text, value }) => text?.toUpperCase() ?? value)
  const given = spread(site, call.run.deepView(options.value), {
    prefix: fullUrl.slice(0, fullUrl.length - (url.text?.length ?? 0)),
    url: fullUrl,
    path: fullUrl,
    routePath: url.value,
    method: names.length === 1 ? names[0] : names,
  })
  FRAMEWORK_OBJECTS.add(given)
  for (const hook of closures) {
    hook.scope.epoch.run.computation?.track()
    site.run.guarded(hook.node, () => callBack(hook, [given], site))
  }
  return new Written(given, options.node, site.run)
}
