import type { FoundApplication } from '../../contract/application'
import type { Run } from '../../evaluate/run'
import { Native, type Value } from '../../evaluate/values'
import { configuredEntriesIn } from '../common/entries'
import type { Framework } from '../common/framework'
import { Recorder } from '../common/recorder'
import { unmountedPrefix } from '../common/routes'
import { runUncalled, unknownArguments } from '../common/speculation'
import { invocationsIn, type Survey } from '../common/survey'
import { applicationOf } from './application'
import { compose } from './composition'
import { FASTIFY, FASTIFY_LIBRARIES } from './library'
import { type PluginCandidate, pluginCandidatesIn, pluginsIn } from './orphans'
import { type PluginContext, newContext } from './plugin-tree'

export const fastify: Framework = {
  libraries: FASTIFY_LIBRARIES,
  factories: { fastify: ['default', 'fastify', '*', '='] },
  declaresRoutes: (source, modules) => pluginsIn(source, modules).length > 0,
  applications(survey) {
    const roots = survey.created(FASTIFY)
    const rooted = roots.flatMap((root) =>
      survey.programsOf(root).map((program) => {
        const invocations = survey.invocationsOn(root, program)
        const tree = compose(root, invocations, newContext(undefined), survey)
        const isServed = invocations.some(({ method }) => method === 'listen')
        return { ...applicationOf(tree, root, root.creation.node, 'root', survey), isServed, entry: program?.entry }
      }),
    )
    return [...rooted, ...orphanApplications(survey, roots)]
  },
}

/** The plugins that no root reaches. One that `fastify start` or the configuration names is a root itself. */
function orphanApplications(survey: Survey, roots: Recorder[]): FoundApplication[] {
  const candidates = survey.inEntries(pluginCandidatesIn).filter(({ node }) => survey.runsThatEntered(node) === 0)
  const orphans = candidates.map((candidate) => {
    const { module, node } = candidate
    const owner = survey.packageOf(node)
    const isRoot = configuredEntriesIn(owner, survey.modules.workspace).some(({ file }) => file === module.file)
    const { instance, run, prefix } = survey.remember([node, module, 'orphan', isRoot], () => ({
      ...runOrphan(candidate, isRoot),
      prefix: unmountedPrefix(node),
    }))
    survey.include(run)
    const context = newContext(undefined, ...(isRoot ? [] : [prefix]))
    if (!isRoot) context.gap = prefix.text as PluginContext['gap']
    const tree = compose(instance, invocationsIn(run), context, survey)
    const root = roots.find(({ creation }) => survey.packageOf(creation.node) === owner)
    return { node, run, found: applicationOf(tree, root, node, isRoot ? 'root' : 'unmounted', survey) }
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
