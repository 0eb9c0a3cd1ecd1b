import { ts } from 'ts-morph'
import { words } from '../../../../shared/text'
import type { DocumentSettings, FoundApplication } from '../../contract/application'
import type { PathPart } from '../../contract/path'
import { ALL_SLOTS, NEUTRAL_PROFILE, type Profile } from '../../contract/profile'
import type { Module } from '../../evaluate/module'
import { type Call, type ClassValue, packageBehind, Unknown, type Value } from '../../evaluate/values'
import { groupBy } from '../../incremental/cached'
import type { Package } from '../../workspace/packages'
import { walk } from '../../workspace/parse'
import { classUses, decoratedClasses, named } from '../common/decorated'
import type { Framework } from '../common/framework'
import { ESCAPED, type Recorder } from '../common/recorder'
import { unmountedPrefix } from '../common/routes'
import type { Survey } from '../common/survey'
import { argumentOf } from '../common/written'
import { builtDocument } from './document'
import { Configuration, DOCUMENT_BUILDER, DocumentCreation, LIBRARY, NEST_APPLICATION, NEST_LIBRARIES } from './library'
import { ModuleGraph } from './module-graph'
import { type Mount, routesOfMounts } from './mounts'

const PROFILE: Profile = {
  ...NEUTRAL_PROFILE,
  framework: 'nestjs',
  validator: 'typebox',
  unknownFormat: 'rejects',
  formats: words('email uuid url date time date-time'),
  fillsDefaults: ALL_SLOTS,
  decodesCodecs: true,
  responses: 'validated',
  routeOrderMatters: true,
  lowersHeaderKeys: true,
  compilesAtStart: true,
  resolvesRefs: true,
}

export const nest: Framework = {
  libraries: NEST_LIBRARIES,
  factories: { '@nestjs/core': ['NestFactory'], '@nestjs/swagger': ['DocumentBuilder'] },
  applications(survey) {
    const roots = survey.created(NEST_APPLICATION)
    const rooted = roots.map((root) => rootApplication(root, survey))
    const controllers = survey.flatMap([LIBRARY, 'controllers'], decoratedClasses(survey, LIBRARY), (type) =>
      named(classUses(type, LIBRARY), 'Controller').length > 0 ? [type] : [],
    )
    const others = groupBy(
      controllers.filter((type) => !rooted.some(({ graph }) => graph.controllers.has(type))),
      ({ node }) => survey.packageOf(node),
    )
    const loose = [...others].map(([owner, types]) => looseApplication(owner, types, roots.length > 0, survey))
    return [...rooted.map(({ found }) => found), ...loose]
  },
}

const FORMAT_SETTERS = /^(configureNestJsTypebox|setFormats|applyFormats)$/

/** One entry for each import of a function that can set the formats. It may come through the user's own modules. */
function formatSettersIn({ source }: Module): string[] {
  if (!/configureNestJsTypebox|Formats/.test(source.text)) return []
  const found: string[] = []
  walk(source, (node) => {
    const isNamed = ts.isImportSpecifier(node) || ts.isExportSpecifier(node) || ts.isBindingElement(node)
    const name = isNamed ? (node.propertyName ?? node.name) : ts.isPropertyAccessExpression(node) && node.name
    if (name && ts.isIdentifier(name) && FORMAT_SETTERS.test(name.text)) found.push(name.text)
  })
  return found
}

/** A function that is imported, and whose call was not seen, may be called where evaluation does not reach. */
function mayHaveFormats(survey: Survey): boolean {
  const calls = survey.facts(Configuration)
  return calls.some(({ maySetFormats }) => maySetFormats) || survey.inEntries(formatSettersIn).length > calls.length
}

function rootApplication(root: Recorder, survey: Survey): { found: FoundApplication; graph: ModuleGraph } {
  const { node } = root.creation
  const graph = new ModuleGraph(argumentOf(root.creation, 0))
  const invocations = survey.invocationsOn(root)
  const last = (method: string): Call | undefined =>
    invocations.findLast((invocation) => invocation.method === method)?.call
  const [prefix, versioning] = [last('setGlobalPrefix'), last('enableVersioning')]
  const isOnFastify = packageBehind(root.creation.args[1]) === '@nestjs/platform-fastify'
  const hasFormats = mayHaveFormats(survey)
  const profile = survey.remember([LIBRARY, isOnFastify, hasFormats], (): Profile => ({
    ...PROFILE,
    ...(isOnFastify && { routeOrderMatters: false, duplicateRoute: 'throws' }),
    ...(!hasFormats && { formats: [] }),
  }))
  const [creation] = survey.facts(DocumentCreation).filter(({ application }) => application === root)
  const included = creation?.options.at('include').items.map(({ value }) => value) ?? []
  const isDocumented = (module: Value): boolean =>
    included.length === 0 ||
    included.some((other) => other === module || other instanceof Unknown) ||
    creation?.options.at('deepScanRoutes').exists === true
  const mounts = graph.stretches(isDocumented).map(({ types, modulePath = [], isHidden }): Mount => ({
    types,
    profile,
    mounting: {
      isHidden,
      hidesGlobalPrefix: creation?.options.at('ignoreGlobalPrefix').flag,
      outer: [],
      globalPrefix: prefix && { prefix: argumentOf(prefix, 0), exclude: argumentOf(prefix, 1).at('exclude') },
      versioning: versioning && argumentOf(versioning, 0),
      modulePath,
    },
  }))
  return {
    graph,
    found: {
      node,
      kind: 'root',
      ...routesOfMounts(mounts, survey),
      document: documentOf(survey.packageOf(node), survey),
      unknowns: graph.unknowns,
    },
  }
}

/** Controllers that no root module reaches. Where nothing is bootstrapped at all, their paths stand as written. */
function looseApplication(owner: Package, types: ClassValue[], hasRoots: boolean, survey: Survey): FoundApplication {
  const mounts = types.map((type): Mount => {
    const outer: PathPart[] = hasRoots
      ? [survey.remember([type.node, 'unmounted'], () => unmountedPrefix(type.node))]
      : []
    return { types: [type], profile: PROFILE, mounting: { outer, modulePath: [] } }
  })
  return {
    node: (types[0] as ClassValue).node,
    kind: hasRoots ? 'unmounted' : 'package',
    ...routesOfMounts(mounts, survey),
    document: documentOf(owner, survey),
  }
}

function documentOf(owner: Package, survey: Survey): DocumentSettings {
  const builder = survey.created(DOCUMENT_BUILDER).find(({ creation }) => survey.packageOf(creation.node) === owner)
  if (!builder) return {}
  const invocations = survey.invocationsOn(builder)
  return builtDocument(invocations.filter(({ method }) => method !== ESCAPED))
}
