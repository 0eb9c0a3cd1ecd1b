import type { FoundApplication } from '../../contract/application'
import type { PathPart } from '../../contract/path'
import type { Route } from '../../contract/route'
import type { Module } from '../../evaluate/module'
import { DEFAULT_EXPORT } from '../../evaluate/statements'
import { getOrCreate } from '../../incremental/cached'
import type { KeyPart } from '../../incremental/generations'
import { documentSettingsIn } from '../common/document'
import type { Framework } from '../common/framework'
import type { Recorder } from '../common/recorder'
import { partsKey, unmountedPrefix } from '../common/routes'
import type { Survey } from '../common/survey'
import { argumentOf } from '../common/written'
import { exclusionsOf, keyOfExclusions } from './exclusions'
import { type Entry, type Instance, Instances } from './instance'
import { ELYSIA, ELYSIA_LIBRARIES } from './library'
import { isOfCurrentTexts, replayAlone } from './replay-alone'
import { ELYSIA_PROFILE, readRoute, type Surroundings } from './route'

export const elysia: Framework = {
  libraries: ELYSIA_LIBRARIES,
  factories: { elysia: ['Elysia', 'default'] },
  applications(survey) {
    const instances = new Instances((recorder) => survey.invocationsOn(recorder))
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
      const prefix = isPlugin ? [survey.remember([node, 'unmounted'], () => unmountedPrefix(node))] : []
      return survey.programsOf(recorder).map((program) => {
        const own = program ? new Instances((other) => survey.invocationsOn(other, program)) : instances
        return { ...applicationOf(own.get(recorder) as Instance, own, prefix, survey), entry: program?.entry }
      })
    })
  },
}

function isDefaultExport({ creation }: Recorder): boolean {
  return creation.scope.module.declares(DEFAULT_EXPORT)
}

function applicationOf(instance: Instance, instances: Instances, prefix: PathPart[], survey: Survey): FoundApplication {
  const { recorder: root, models, macros, documentPlugin, unknowns } = instance
  const gap = instance.gap ?? (prefix[0]?.text as Instance['gap'])
  const normalizes = !argumentOf(root.creation, 0).at('normalize').exists
  const key = [
    ...[...models.values()].flatMap(({ id, schema, node }) => [id, schema, node]),
    ...[...macros].flatMap(([name, { value, node }]) => [name, value, node]),
  ]
  const exclusions = exclusionsOf(documentPlugin)
  const surroundings = survey.remember(
    ['elysia', gap?.node, normalizes, keyOfExclusions(exclusions), ...(key as KeyPart[])],
    (): Surroundings => {
      const profile = normalizes
        ? ELYSIA_PROFILE
        : { ...ELYSIA_PROFILE, dropsUndeclaredInput: false, responses: 'unknown' as const }
      return { profile, registry: { entries: models, gap }, macros, exclusions }
    },
  )

  const prefixed = (entry: Entry): Entry =>
    prefix.length > 0 ? { ...entry, parts: [...prefix, ...entry.parts] } : entry
  const routes = instance.entries
    .map(prefixed)
    .map((entry) => survey.remember(keyOf(entry, surroundings), () => readRoute(entry, surroundings)))
  const routesIn = (module: Module): Route[] =>
    replayAlone(module, instance, instances, survey.created(ELYSIA))
      .filter((replayed) => isOfCurrentTexts(replayed, survey.modules.workspace))
      .flatMap((replayed) => {
        const registry = { entries: replayed.models, gap: gap ?? replayed.gap }
        const updated = { ...surroundings, registry, macros: replayed.macros }
        return replayed.entries.map((entry) => readRoute(prefixed(entry), updated))
      })
  const document = documentPlugin ? documentSettingsIn(documentPlugin.options.atOrUnknown('documentation')) : {}
  return {
    node: root.creation.node,
    kind: prefix.length > 0 ? 'unmounted' : 'root',
    routes: withoutRepeats(routes),
    routesIn: (module) => withoutRepeats(routesIn(module)),
    document,
    unknowns,
    isServed: instance.isServed,
  }
}

function keyOf(entry: Entry, surroundings: Surroundings): KeyPart[] {
  const { invocation, parts, overriding, yielding, standalone, configurations, branches } = entry
  const key = [invocation, surroundings, ...partsKey(parts), ...branches]
  for (const layer of [overriding, yielding, standalone, configurations]) {
    for (const { value } of layer) key.push(value as KeyPart)
    key.push('|')
  }
  return key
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
