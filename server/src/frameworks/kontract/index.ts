import { groupBy } from '../../../../shared/collections'
import { type Framework, MOUNT, type Mountable } from '../../composition/framework'
import { Recorder } from '../../composition/recorder'
import { declaration } from '../../composition/units'
import { argumentOf, type Written } from '../../composition/written'
import type { DocumentSettings, FoundApplication } from '../../contract/application'
import type { Route } from '../../contract/route'
import { Native } from '../../evaluate/values'
import { classUses, decoratedClasses, named } from '../common/decorated'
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
  const mountable: Mountable = (prefix) =>
    controllers.map((controller) => declaration(builtRoutes, controller, () => prefix))
  if (host instanceof Recorder) host.record(MOUNT, call, mountable)
})

export const kontract: Framework = {
  title: 'kontract',
  libraries: kontractLibraries(register),
  factories: Object.fromEntries(KONTRACT_PACKAGES.map((name) => [name, ['OpenApiBuilder']])),
  applications(survey) {
    const decorated = decoratedClasses(survey, LIBRARY).map((type) => ({
      node: type.node,
      group: named(classUses(type, LIBRARY), 'Api')[0]?.argument(0),
      member: declaration(readDecoratedController, type, () => undefined),
    }))
    const built = survey.facts(ControllerDefinition).map((controller) => ({
      node: controller.call.node,
      group: argumentOf(controller.call, 0),
      member: declaration(builtRoutes, controller, () => []),
    }))
    const byPackage = groupBy([...decorated, ...built], ({ node }) => survey.packageOf(node))
    return [...byPackage].map(([owner, controllers]): FoundApplication => {
      const setUps = survey.facts(SetUp).filter(({ options }) => survey.packageOf(options.node) === owner)
      const { routes } = survey.compose(controllers.map(({ member }) => member))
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
