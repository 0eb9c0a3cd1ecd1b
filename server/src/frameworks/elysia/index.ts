import { getOrCreate } from '../../../../shared/collections'
import type { Framework } from '../../composition/framework'
import type { Recorder } from '../../composition/recorder'
import type { Survey } from '../../composition/survey'
import { argumentOf } from '../../composition/written'
import type { FoundApplication } from '../../contract/application'
import type { PathPart } from '../../contract/path'
import type { Profile } from '../../contract/profile'
import { registryOf } from '../../contract/references'
import type { Route } from '../../contract/route'
import { DEFAULT_EXPORT } from '../../evaluate/language/statements'
import { documentSettingsIn } from '../common/document'
import { unmountedPrefix } from '../common/routes'
import { exclusionsOf } from './exclusions'
import { type Instance, Instances } from './instance'
import { ELYSIA, ELYSIA_LIBRARIES } from './library'
import { ELYSIA_PROFILE, type Surroundings } from './route'
import { instanceUnit } from './unit'

export const elysia: Framework = {
  title: 'Elysia',
  libraries: ELYSIA_LIBRARIES,
  factories: { elysia: ['Elysia', 'default'] },
  applications(survey) {
    const instances = new Instances(survey)
    const replayed = survey
      .created(ELYSIA)
      .map((recorder) => ({ recorder, instance: instances.get(recorder) as Instance }))
    const tops = replayed.filter(({ recorder }) => !instances.mounted.has(recorder))
    const isServed = ({ recorder, instance }: (typeof tops)[number]): boolean =>
      instance.isServed || instance.documentPlugin !== undefined || isDefaultExport(recorder)
    const servingPackages = new Set(
      tops.filter(({ instance }) => instance.isServed).map(({ recorder }) => survey.packageOf(recorder.creation.node)),
    )
    return tops.flatMap((top) => {
      const { recorder, instance } = top
      const { node } = recorder.creation
      // Beside a served instance, one that nothing uses is a plugin whose mount point was not found.
      const isPlugin =
        !instance.isServed && (servingPackages.has(survey.packageOf(node)) || (instance.hasEscaped && !isServed(top)))
      const prefix = isPlugin ? [survey.summaryOf(unmountedPrefix, node)] : []
      return survey.programsOf(recorder).map((program) => {
        const own = program ? new Instances(survey, program) : instances
        return { ...applicationOf(own.get(recorder) as Instance, own, prefix, survey), entry: program?.entry }
      })
    })
  },
}

function isDefaultExport({ creation }: Recorder): boolean {
  return creation.scope.module.declares(DEFAULT_EXPORT)
}

function applicationOf(instance: Instance, instances: Instances, prefix: PathPart[], survey: Survey): FoundApplication {
  const { recorder: root, models, macros, documentPlugin } = instance
  const options = argumentOf(root.creation, 0)
  const profile: Profile = options.at('strictPath').flag ? { ...ELYSIA_PROFILE, fallsBackOn: ['HEAD'] } : ELYSIA_PROFILE
  const surroundings: Surroundings = {
    profile: options.at('normalize').exists
      ? { ...profile, dropsUndeclaredInput: false, responses: 'unknown' }
      : profile,
    registry: registryOf(models, instance.gap ?? (prefix[0]?.text as Instance['gap'])),
    macros,
    exclusions: exclusionsOf(documentPlugin),
  }
  const { routes, unknowns } = survey.compose([instanceUnit(root, undefined, { instances, surroundings, prefix })])
  return {
    node: root.creation.node,
    kind: prefix.length > 0 ? 'unmounted' : 'root',
    routes: withoutRepeats(routes),
    document: documentPlugin ? documentSettingsIn(documentPlugin.options.atOrUnknown('documentation')) : {},
    unknowns: [...instance.unknowns, ...unknowns],
    isServed: instance.isServed,
  }
}

/** A plugin that is used twice adds the same routes again, to no effect. */
function withoutRepeats(routes: Route[]): Route[] {
  const seen = new Map<Route['node'], Set<string>>()
  return routes.filter(({ node, method, path }) => {
    const earlier = getOrCreate(seen, node, () => new Set<string>())
    const key = `${method} ${path.text}`
    if (earlier.has(key)) return false
    earlier.add(key)
    return true
  })
}
