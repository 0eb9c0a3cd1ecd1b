import type { ts } from 'ts-morph'
import type { FoundApplication } from '../../contract/application'
import type { Registration, Registry } from '../../contract/references'
import type { Route } from '../../contract/route'
import type { Module } from '../../evaluate/modules'
import type { Run } from '../../evaluate/run'
import { Native, type Value } from '../../evaluate/values'
import { getOrCreate } from '../../incremental/cached'
import type { KeyPart } from '../../incremental/generations'
import { fileOf } from '../../workspace/spans'
import { documentSettingsIn } from '../common/document'
import { type Framework, MOUNT, type Mountable } from '../common/framework'
import { Recorder } from '../common/recorder'
import { partsKey, unmountedPrefix } from '../common/routes'
import { runUncalled, unknownArguments } from '../common/speculation'
import { invocationsIn, type Survey } from '../common/survey'
import { argumentOf, type Written } from '../common/written'
import { Composition, type Context, type Declaration, lineOf } from './composition'
import { FASTIFY, FASTIFY_LIBRARIES } from './library'
import { isStartedByScript, type PluginCandidate, pluginCandidatesIn } from './orphans'
import { profileFrom, withInputHook, withValidatorCompiler } from './profile'
import { readRoutes, type Surroundings } from './route'

export const fastify: Framework = {
  libraries: FASTIFY_LIBRARIES,
  factories: { fastify: ['default', 'fastify', '*', '='] },
  applications(survey) {
    const roots = survey.created(FASTIFY)
    const rooted = roots.map((root) => {
      const composition = new Composition(survey)
      composition.replay(root, survey.invocationsOn(root), composition.newContext(undefined), [])
      const isServed = survey.invocationsOn(root).some(({ method }) => method === 'listen')
      return { ...applicationOf(composition, root, root.creation.node, 'root', survey), isServed }
    })
    return [...rooted, ...orphanApplications(survey, roots)]
  },
}

/** The plugins that no root reaches. One that `fastify start` serves is a root itself. */
function orphanApplications(survey: Survey, roots: Recorder[]): FoundApplication[] {
  const candidates: { module: Module; candidate: PluginCandidate }[] = []
  for (const module of survey.entries)
    for (const candidate of pluginCandidatesIn(module))
      if (survey.runsThatEntered(candidate.node) === 0) candidates.push({ module, candidate })
  const orphans = candidates.map(({ module, candidate }) => {
    const { node } = candidate
    const owner = survey.packageOf(node)
    const isRoot = isStartedByScript(module.file, owner)
    const { instance, run, prefix } = survey.remember([node, module, 'orphan'], () => ({
      ...runOrphan(candidate, module, isRoot),
      prefix: unmountedPrefix(node),
    }))
    survey.include(run)
    const composition = new Composition(survey)
    const context = composition.newContext(undefined, ...(isRoot ? [] : [prefix]))
    if (!isRoot) context.gap = prefix.text as Context['gap']
    composition.replay(instance, invocationsIn(run), context, [])
    const root = roots.find(({ creation }) => survey.packageOf(creation.node) === owner)
    return { node, run, found: applicationOf(composition, root, node, isRoot ? 'root' : 'unmounted', survey) }
  })
  const isReachedByAnother = ({ node, run }: (typeof orphans)[number]): boolean =>
    survey.runsThatEntered(node) > Number(run.entered.has(node))
  return orphans.filter((orphan) => !isReachedByAnother(orphan)).map(({ found }) => found)
}

function runOrphan(
  { node, instanceIndex }: PluginCandidate,
  module: Module,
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

function applicationOf(
  composition: Composition,
  root: Recorder | undefined,
  node: ts.Node,
  kind: FoundApplication['kind'],
  survey: Survey,
): FoundApplication {
  const { swaggerOptions: swagger, declarations, contexts, unknowns } = composition
  const surroundings = new Map<Context, Surroundings>()
  const around = (context: Context): Surroundings =>
    getOrCreate(surroundings, context, () =>
      context.parent && !changesSurroundings(context)
        ? around(context.parent)
        : surroundingsOf(context, root, swagger, node, survey),
    )
  const routes: Route[] = []
  for (const declaration of declarations) {
    const { invocations, context } = declaration
    const [first] = invocations
    const own =
      first.method === MOUNT
        ? (first.detail as Mountable)(context.prefix, survey)
        : declaredRoutes(declaration, around(context), survey)
    for (const route of own) routes.push(route)
  }
  const document = swagger ? documentSettingsIn(swagger.at('openapi').or(swagger.atOrUnknown('swagger'))) : {}
  // The plugin's default is a Swagger 2 document, and its static mode reads a file.
  if (swagger?.at('mode').exists || swagger?.at('transformObject').exists) document.securitySchemes = undefined
  return {
    node,
    kind,
    routes,
    document,
    unknowns,
    repeatedRegistrations: contexts.filter(({ schemas }) => schemas.length > 0).flatMap(repeatedIn),
  }
}

function declaredRoutes(declaration: Declaration, surroundings: Surroundings, survey: Survey): Route[] {
  const { invocations, context, hooks, branches } = declaration
  const key: KeyPart[] = [...invocations, surroundings, ...partsKey(context.prefix), ...(hooks as KeyPart[])]
  for (const { condition, serial } of branches) key.push(condition, serial)
  return survey.remember(key, () =>
    invocations.flatMap((invocation) => readRoutes(invocation, declaration, surroundings)),
  )
}

function changesSurroundings({ schemas, gap, validatorCompiler, hasOwnSerializer, hasInputHook }: Context): boolean {
  return schemas.length > 0 || (gap ?? validatorCompiler ?? hasOwnSerializer ?? hasInputHook) !== undefined
}

function surroundingsOf(
  context: Context,
  root: Recorder | undefined,
  swagger: Written | undefined,
  node: ts.Node,
  survey: Survey,
): Surroundings {
  const line = lineOf(context)
  const registrations = line.flatMap(({ schemas }) => schemas)
  const gap = line.find((outer) => outer.gap)?.gap
  const compiler = line.findLast(({ validatorCompiler }) => validatorCompiler !== undefined)?.validatorCompiler
  const hasOwnSerializer = line.some((outer) => outer.hasOwnSerializer)
  const hasInputHook = line.some((outer) => outer.hasInputHook)
  const key = [
    'surroundings',
    root,
    node,
    swagger?.value,
    gap,
    compiler,
    hasOwnSerializer,
    hasInputHook,
    ...registrations.map(({ schema }) => schema),
  ]
  return survey.remember(key as object[], (): Surroundings => {
    const options = root && argumentOf(root.creation, 0)
    let profile = profileFrom(options)
    if (compiler !== undefined) profile = withValidatorCompiler(profile, compiler)
    if (hasInputHook) profile = withInputHook(profile)
    const registry: Registry = {
      entries: new Map(registrations.map((registration) => [registration.id, registration])),
      gap,
    }
    const major = survey.modules.workspace.packages.versionOf('fastify', fileOf(node))?.[0] ?? 5
    return {
      profile: hasOwnSerializer ? { ...profile, responses: 'unknown' } : profile,
      registry,
      swagger,
      dropsTrailingSlash: [options, options?.at('routerOptions')].some(
        (holder) => holder?.at('ignoreTrailingSlash').flag,
      ),
      acceptsBareMaps: major < 5,
    }
  })
}

function repeatedIn(context: Context): [Registration, Registration][] {
  const visible = lineOf(context)
    .flatMap(({ schemas }) => schemas)
    .filter(({ isConditional }) => !isConditional)
  return context.schemas.flatMap((second): [Registration, Registration][] => {
    const first = visible.find(({ id }) => id === second.id)
    return first && first !== second && !second.isConditional ? [[first, second]] : []
  })
}
