import type { DocumentSettings, FoundApplication } from '../../contract/application'
import type { Route } from '../../contract/route'
import { Native } from '../../evaluate/values'
import { groupBy } from '../../incremental/cached'
import { classUses, decoratedClasses, named, successorsIn } from '../common/decorated'
import { type Framework, MOUNT, type Mountable } from '../common/framework'
import { Recorder } from '../common/recorder'
import { argumentOf, type Written } from '../common/written'
import { builtRoutes } from './builders'
import { readDecoratedController } from './decorators'
import { ControllerDefinition, ControllerValue, KONTRACT_PACKAGES, kontractLibraries, LIBRARY, SetUp } from './library'
import { BEARER_SCHEME } from './route'

/** On a host that the analysis follows, the controllers take its prefix. Elsewhere they form their package's application. */
const register = new Native((call) => {
  const [host] = call.args
  const controllers = argumentOf(call, 1).items.flatMap(({ value }) =>
    value instanceof ControllerValue ? [value.definition] : [],
  )
  const mountable: Mountable = (prefix, survey) =>
    controllers.flatMap((controller) => builtRoutes(controller, prefix, survey))
  if (host instanceof Recorder) host.record(MOUNT, call, mountable)
})

export const kontract: Framework = {
  libraries: kontractLibraries(register),
  factories: Object.fromEntries(KONTRACT_PACKAGES.map((name) => [name, ['OpenApiBuilder']])),
  applications(survey) {
    const types = decoratedClasses(survey, LIBRARY)
    const decorated = types.map((type) => ({
      node: type.node,
      group: named(classUses(type, LIBRARY), 'Api')[0]?.argument(0),
      routes: survey.remember([type, LIBRARY], () => readDecoratedController(type)),
    }))
    const built = survey.facts(ControllerDefinition).map((controller) => ({
      node: controller.call.node,
      group: argumentOf(controller.call, 0),
      routes: builtRoutes(controller, [], survey),
    }))
    const byPackage = groupBy([...decorated, ...built], ({ node }) => survey.packageOf(node))
    return [...byPackage].map(([owner, controllers]): FoundApplication => {
      const setUps = survey.facts(SetUp).filter(({ options }) => survey.packageOf(options.node) === owner)
      const routes = controllers.flatMap((controller) => controller.routes)
      const document = documentOf(
        setUps,
        controllers.map(({ group }) => group),
        routes,
      )
      return {
        node: (controllers[0] as (typeof controllers)[number]).node,
        kind: 'package',
        routes,
        document,
        routesIn: (module) =>
          survey.packageOf(module.source) === owner ? successorsIn(module, types).flatMap(readDecoratedController) : [],
      }
    })
  },
}

function documentOf(setUps: SetUp[], groups: (Written | undefined)[], routes: Route[]): DocumentSettings {
  const builder = setUps.find(({ kind }) => kind === 'document')?.options
  const configured = setUps.find(({ kind }) => kind === 'configuration')?.options.at('openapi')
  const info = builder
    ? Object.fromEntries(['title', 'description', 'version'].map((key) => [key, builder.at(key).value]))
    : configured?.at('info').value
  const custom = builder?.at('securityScheme')
  const scheme = custom?.exists
    ? Object.fromEntries(custom.entries.filter(([key]) => key !== 'name').map(([key, { value }]) => [key, value]))
    : undefined
  const isUsed = routes.some(({ operation }) => operation.security)
  return {
    info,
    servers: builder?.at('servers').value ?? configured?.at('servers').value,
    tags: groups.flatMap((group) =>
      group ? [{ name: group.at('tag').value, description: group.at('description').value }] : [],
    ),
    securitySchemes:
      isUsed || scheme
        ? {
            [custom?.at('name').text ?? BEARER_SCHEME]: scheme ?? {
              type: 'http',
              scheme: 'bearer',
              bearerFormat: 'JWT',
            },
          }
        : undefined,
    schemeAliases: { [BEARER_SCHEME]: custom?.at('name').text ?? BEARER_SCHEME },
  }
}
