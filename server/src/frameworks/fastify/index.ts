import type { ts } from 'ts-morph'
import type { Framework } from '../../composition/framework'
import { Recorder } from '../../composition/recorder'
import { runUncalled, unknownArguments } from '../../composition/speculation'
import type { Survey } from '../../composition/survey'
import type { Unit } from '../../composition/units'
import { argumentOf, type Written } from '../../composition/written'
import type { FoundApplication } from '../../contract/application'
import type { Run } from '../../evaluate/run'
import { Native, type Unknown, type Value } from '../../evaluate/values'
import { fileOf } from '../../workspace/spans'
import { unmountedPrefix } from '../common/routes'
import { Boot } from './boot'
import type { RootSettings } from './context'
import { isEntry, startedEntriesIn } from './entries'
import { FASTIFY, FASTIFY_LIBRARIES } from './library'
import { type PluginCandidate, pluginCandidatesIn, pluginsIn } from './orphans'
import { profileFrom } from './profile'
import { documentOf, swaggerSettingsOf } from './swagger'

export const fastify: Framework = {
  title: 'Fastify',
  libraries: FASTIFY_LIBRARIES,
  factories: { fastify: ['default', 'fastify', '*', '='] },
  declaresRoutes: (source, modules) => pluginsIn(source, modules).length > 0,
  entriesIn: startedEntriesIn,
  applications(survey) {
    const roots = survey.created(FASTIFY)
    const rooted = roots.flatMap((root) =>
      survey.programsOf(root).map((program): FoundApplication => {
        const isServed = survey.invocationsOn(root, program).some(({ method }) => method === 'listen')
        const found = applicationOf(root, root.creation.node, survey, (boot) =>
          boot.rootUnit(root, (instance, current) => current.invocationsOn(instance, program), []),
        )
        return { ...found, isServed, entry: program?.entry }
      }),
    )
    return [...rooted, ...orphanApplications(survey, roots)]
  },
}

/** `root` is the instance whose options hold. */
function applicationOf(
  root: Recorder | undefined,
  node: ts.Node,
  survey: Survey,
  unitOf: (boot: Boot) => Unit,
): FoundApplication {
  const boot: Boot = new Boot(() => rootSettingsOf(root, node, boot.swaggerOptions, survey))
  return {
    node,
    kind: 'root',
    ...survey.compose([unitOf(boot)]),
    document: documentOf(boot.swaggerOptions),
    repeatedRegistrations: [...boot.contextsWithSchemas].flatMap((context) => context.repeatedRegistrations()),
  }
}

function rootSettingsOf(
  root: Recorder | undefined,
  node: ts.Node,
  swagger: Written | undefined,
  survey: Survey,
): RootSettings {
  const options = root && argumentOf(root.creation, 0)
  const major = survey.modules.workspace.packages.versionOf('fastify', fileOf(node))?.[0]
  return {
    profile: profileFrom(options),
    swagger: swaggerSettingsOf(swagger),
    transform: swagger?.at('transform').value,
    dropsTrailingSlash: [options, options?.at('routerOptions')].some(
      (holder) => holder?.at('ignoreTrailingSlash').flag,
    ),
    acceptsBareMaps: major === undefined ? undefined : major < 5,
  }
}

/** The plugins that no root reaches. One that `fastify start` or the configuration names is a root itself. */
function orphanApplications(survey: Survey, roots: Recorder[]): FoundApplication[] {
  const candidates = survey.inEntries(pluginCandidatesIn).filter(({ node }) => survey.runsThatEntered(node) === 0)
  const orphans = candidates.map((candidate) => {
    const { module, node } = candidate
    const isRoot = isEntry(module.file, survey.modules.workspace)
    const { instance, run } = survey.summaryOf(runOrphan, candidate, isRoot)
    survey.include(run)
    const prefix = isRoot ? [] : [survey.summaryOf(unmountedPrefix, node)]
    const root = roots.find(({ creation }) => survey.packageOf(creation.node) === survey.packageOf(node))
    const found = applicationOf(root, node, survey, (boot) =>
      boot.rootUnit(
        instance,
        (_instance, current) => current.invocationsIn(run),
        prefix,
        prefix[0]?.text as Unknown | undefined,
      ),
    )
    return { node, run, found: isRoot ? found : { ...found, kind: 'unmounted' as const } }
  })
  const isReachedByAnother = ({ node, run }: (typeof orphans)[number]): boolean =>
    survey.runsThatEntered(node) > Number(run.entered.has(node))
  return orphans.filter((orphan) => !isReachedByAnother(orphan)).map(({ found }) => found)
}

function runOrphan(
  { module, node, instanceIndex }: PluginCandidate,
  isRoot: boolean,
): { instance: Recorder; run: Run } {
  let instance: Recorder | undefined
  const run = runUncalled(node, module, (call) => {
    instance = new Recorder(FASTIFY, call)
    const others: Value[] = isRoot
      ? [undefined, call.run.adopt({}, node), new Native(() => undefined)]
      : unknownArguments(node)
    return others.with(instanceIndex, instance)
  })
  return {
    instance: instance ?? new Recorder(FASTIFY, { args: [], thisValue: undefined, node, scope: module.scope, run }),
    run,
  }
}
