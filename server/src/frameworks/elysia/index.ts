import type { FoundApplication } from '../../contract/application'
import type { PathPart } from '../../contract/path'
import type { Route } from '../../contract/route'
import { DEFAULT_EXPORT } from '../../evaluate/statements'
import type { KeyPart } from '../../incremental/generations'
import { documentSettingsIn } from '../common/document'
import type { Framework } from '../common/framework'
import type { Recorder } from '../common/recorder'
import { partsKey, unmountedPrefix } from '../common/routes'
import type { Survey } from '../common/survey'
import { argumentOf } from '../common/written'
import { type Entry, type Instance, Instances } from './instance'
import { ELYSIA, ELYSIA_LIBRARIES } from './library'
import { ELYSIA_PROFILE, readRoute, type Surroundings } from './route'

export const elysia: Framework = {
  libraries: ELYSIA_LIBRARIES,
  factories: { elysia: ['Elysia', 'default'] },
  applications(survey) {
    const instances = new Instances(survey)
    const replayed = survey
      .created(ELYSIA)
      .map((recorder) => ({ recorder, instance: instances.get(recorder) as Instance }))
    const tops = replayed.filter(({ recorder }) => !instances.mounted.has(recorder))
    const isServed = ({ recorder, instance }: (typeof tops)[number]): boolean =>
      instance.isServed || instance.documentOptions !== undefined || isDefaultExport(recorder)
    const servingPackages = new Set(
      tops.filter(({ instance }) => instance.isServed).map(({ recorder }) => survey.packageOf(recorder.creation.node)),
    )
    return tops.map((top) => {
      const { recorder, instance } = top
      const { node } = recorder.creation
      // Beside a served instance, one that nothing uses is a plugin whose mount point was not found.
      const isPlugin =
        !instance.isServed && (servingPackages.has(survey.packageOf(node)) || (instance.hasEscaped && !isServed(top)))
      const prefix = isPlugin ? [survey.remember([node, 'unmounted'], () => unmountedPrefix(node))] : []
      return applicationOf(recorder, instance, prefix, survey)
    })
  },
}

function isDefaultExport({ creation }: Recorder): boolean {
  return creation.scope.module.declares(DEFAULT_EXPORT)
}

function applicationOf(root: Recorder, instance: Instance, prefix: PathPart[], survey: Survey): FoundApplication {
  const { models, macros, documentOptions, unknowns } = instance
  const gap = instance.gap ?? (prefix[0]?.text as Instance['gap'])
  const normalizes = !argumentOf(root.creation, 0).at('normalize').exists
  const key = [
    ...[...models.values()].flatMap(({ id, schema }) => [id, schema]),
    ...[...macros.values()].map(({ value }) => value),
  ]
  const surroundings = survey.remember(['elysia', gap, normalizes, ...(key as KeyPart[])], (): Surroundings => {
    const profile = normalizes
      ? ELYSIA_PROFILE
      : { ...ELYSIA_PROFILE, dropsUndeclaredInput: false, responses: 'unknown' as const }
    return { profile, registry: { entries: models, gap }, macros }
  })

  const routes = instance.entries.map((found) => {
    const entry = { ...found, parts: [...prefix, ...found.parts] }
    return survey.remember([...keyOf(entry), surroundings], () => readRoute(entry, surroundings))
  })
  const document = documentOptions ? documentSettingsIn(documentOptions.atOrUnknown('documentation')) : {}
  return {
    node: root.creation.node,
    kind: prefix.length > 0 ? 'unmounted' : 'root',
    routes: withoutRepeats(routes),
    document,
    unknowns,
    isServed: instance.isServed,
  }
}

function keyOf({ invocation, parts, overriding, yielding, standalone, configurations, branches }: Entry): KeyPart[] {
  const layers = [overriding, yielding, standalone, configurations].flatMap((layer) => [
    ...layer.map(({ value }) => value as KeyPart),
    '|',
  ])
  return [invocation, ...partsKey(parts), ...layers, ...branches]
}

/** A plugin that is used twice adds the same routes again, to no effect. */
function withoutRepeats(routes: Route[]): Route[] {
  const seen = new Map<string, Route[]>()
  return routes.filter((route) => {
    const key = `${route.method} ${route.path.text}`
    const earlier = seen.get(key) ?? []
    seen.set(key, [...earlier, route])
    return earlier.every(({ node }) => node !== route.node)
  })
}
