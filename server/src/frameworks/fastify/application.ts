import type { ts } from 'ts-morph'
import { flatMap } from '../../../../shared/lists'
import type { FoundApplication } from '../../contract/application'
import type { Registration, Registry } from '../../contract/references'
import type { Route } from '../../contract/route'
import { getOrCreate } from '../../incremental/cached'
import type { KeyPart } from '../../incremental/generations'
import { fileOf } from '../../workspace/spans'
import { MOUNT, type Mountable } from '../common/framework'
import type { Recorder } from '../common/recorder'
import { partsKey } from '../common/routes'
import type { Survey } from '../common/survey'
import { argumentOf, type Written } from '../common/written'
import { TYPEBOX_COMPILER } from './library'
import { ancestryOf, type PluginContext, type Declaration, type PluginTree } from './plugin-tree'
import { profileFrom, withInputHook, withValidatorCompiler } from './profile'
import { readRoutes, type Surroundings } from './route'
import { documentOf, swaggerSettingsOf } from './swagger'

/** What the options of the root and of its swagger plugin say. */
type RootOptions = Omit<Surroundings, 'registry'>

/** What all the routes of an application have in common. */
interface Host {
  rootOptions: RootOptions
  survey: Survey
}

export function applicationOf(
  tree: PluginTree,
  root: Recorder | undefined,
  node: ts.Node,
  kind: FoundApplication['kind'],
  survey: Survey,
): FoundApplication {
  const { swaggerOptions: swagger, unknowns } = tree
  const routes = routesOfTree(tree, [], { rootOptions: rootOptionsOf(root, node, swagger, survey), survey })
  const document = documentOf(swagger)
  return { node, kind, routes, document, unknowns, repeatedRegistrations: repeatedRegistrationsIn(tree, []) }
}

/** `outer` are the contexts around the tree. */
function routesOfTree({ members }: PluginTree, outer: PluginContext[], host: Host): Route[] {
  const { survey } = host
  const known = new Map<PluginContext, Surroundings>()
  const around = (context: PluginContext): Surroundings =>
    getOrCreate(known, context, () =>
      context.parent && !changesSurroundings(context)
        ? around(context.parent)
        : surroundingsOf(ancestryOf(context, outer), host),
    )
  const routesOf = (member: PluginTree['members'][number]): Route[] => {
    const { context } = member
    if ('subtree' in member) {
      const { subtree } = member
      return survey.remember([subtree, around(context)], () => routesOfTree(subtree, ancestryOf(context, outer), host))
    }
    const [first] = member.invocations
    return first.method === MOUNT
      ? (first.detail as Mountable)(context.prefix, survey)
      : declaredRoutes(member, around(context), survey)
  }
  const routes: Route[] = []
  for (const member of members) for (const route of routesOf(member)) routes.push(route)
  return routes
}

function declaredRoutes(declaration: Declaration, surroundings: Surroundings, survey: Survey): Route[] {
  const { invocations, context, hooks, branches } = declaration
  const key: KeyPart[] = [...invocations, surroundings, ...partsKey(context.prefix), ...(hooks as KeyPart[])]
  for (const branch of branches) key.push(branch)
  return survey.remember(key, () =>
    flatMap(invocations, (invocation) => readRoutes(invocation, declaration, surroundings)),
  )
}

function changesSurroundings({
  schemas,
  gap,
  validatorCompiler,
  hasOwnSerializer,
  hasInputHook,
}: PluginContext): boolean {
  return schemas.length > 0 || (gap ?? validatorCompiler ?? hasOwnSerializer ?? hasInputHook) !== undefined
}

function rootOptionsOf(
  root: Recorder | undefined,
  node: ts.Node,
  swagger: Written | undefined,
  survey: Survey,
): RootOptions {
  const options = root && argumentOf(root.creation, 0)
  const major = survey.modules.workspace.packages.versionOf('fastify', fileOf(node))?.[0]
  const plain = {
    profile: profileFrom(options),
    swagger: swaggerSettingsOf(swagger),
    dropsTrailingSlash: [options, options?.at('routerOptions')].some(
      (holder) => holder?.at('ignoreTrailingSlash').flag,
    ),
    acceptsBareMaps: major === undefined ? undefined : major < 5,
  }
  const transform = swagger?.at('transform').value
  // An edit of any plugin that the root imports makes the root anew, so what it says is the key.
  return survey.remember([node, JSON.stringify(plain), transform as KeyPart], () => ({ ...plain, transform }))
}

function surroundingsOf(ancestry: PluginContext[], { rootOptions, survey }: Host): Surroundings {
  const registrations = ancestry.flatMap(({ schemas }) => schemas)
  const gap = ancestry.find((outer) => outer.gap)?.gap
  const compiler = ancestry.findLast(({ validatorCompiler }) => validatorCompiler !== undefined)?.validatorCompiler
  const hasOwnSerializer = ancestry.some((outer) => outer.hasOwnSerializer)
  const hasInputHook = ancestry.some((outer) => outer.hasInputHook)
  const key = [
    rootOptions,
    gap?.node,
    compiler === undefined ? undefined : compiler === TYPEBOX_COMPILER,
    hasOwnSerializer,
    hasInputHook,
    ...registrations.flatMap(({ schema, node, isConditional }) => [schema as KeyPart, node, isConditional]),
  ]
  return survey.remember(key, (): Surroundings => {
    let { profile } = rootOptions
    if (compiler !== undefined) profile = withValidatorCompiler(profile, compiler)
    if (hasInputHook) profile = withInputHook(profile)
    const registry: Registry = {
      entries: new Map(registrations.map((registration) => [registration.id, registration])),
      gap,
    }
    return { ...rootOptions, profile: hasOwnSerializer ? { ...profile, responses: 'unknown' } : profile, registry }
  })
}

function repeatedRegistrationsIn(tree: PluginTree, outer: PluginContext[]): [Registration, Registration][] {
  const inSubtrees = tree.members.flatMap((member) =>
    'subtree' in member ? repeatedRegistrationsIn(member.subtree, ancestryOf(member.context, outer)) : [],
  )
  return [...tree.contextsWithSchemas.flatMap((context) => repeatedIn(context, outer)), ...inSubtrees]
}

function repeatedIn(context: PluginContext, outer: PluginContext[]): [Registration, Registration][] {
  const visible = ancestryOf(context, outer)
    .flatMap(({ schemas }) => schemas)
    .filter(({ isConditional }) => !isConditional)
  return context.schemas.flatMap((second): [Registration, Registration][] => {
    const first = visible.find(({ id }) => id === second.id)
    return first && first !== second && !second.isConditional ? [[first, second]] : []
  })
}
