import { ts } from 'ts-morph'
import { groupBy } from '../../../../shared/collections'
import { words } from '../../../../shared/text'
import type { Framework } from '../../composition/framework'
import { ESCAPED, type Recorder } from '../../composition/recorder'
import type { Survey } from '../../composition/survey'
import { declaration } from '../../composition/units'
import { argumentOf } from '../../composition/written'
import type { DocumentSettings, FoundApplication } from '../../contract/application'
import { ALL_SLOTS, NEUTRAL_PROFILE, type Profile } from '../../contract/profile'
import type { Module } from '../../evaluate/modules/module'
import { type Call, type ClassValue, packageBehind, Unknown, type Value } from '../../evaluate/values'
import type { Package } from '../../workspace/packages'
import { walk } from '../../workspace/parse'
import { classUses, decoratedClasses, named } from '../common/decorated'
import { unmountedPrefix } from '../common/routes'
import { readController } from './controller'
import { builtDocument } from './document'
import { Configuration, DOCUMENT_BUILDER, DocumentCreation, LIBRARY, NEST_APPLICATION, NEST_LIBRARIES } from './library'
import { ModuleGraph } from './module-graph'
import type { Mounting } from './paths'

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
  title: 'NestJS',
  libraries: NEST_LIBRARIES,
  factories: { '@nestjs/core': ['NestFactory'], '@nestjs/swagger': ['DocumentBuilder'] },
  applications(survey) {
    const roots = survey.created(NEST_APPLICATION)
    const rooted = roots.map((root) => rootApplication(root, survey))
    const controllers = decoratedClasses(survey, LIBRARY).filter(
      (type) => named(classUses(type, LIBRARY), 'Controller').length > 0,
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
  const profile: Profile = {
    ...PROFILE,
    ...(isOnFastify && { routeOrderMatters: false, duplicateRoute: 'throws' }),
    ...(!hasFormats && { formats: [] }),
  }
  const [creation] = survey.facts(DocumentCreation).filter(({ application }) => application === root)
  const included = creation?.options.at('include').items.map(({ value }) => value) ?? []
  const isDocumented = (module: Value): boolean =>
    included.length === 0 ||
    included.some((other) => other === module || other instanceof Unknown) ||
    creation?.options.at('deepScanRoutes').exists === true
  const shared = {
    profile,
    hidesGlobalPrefix: creation?.options.at('ignoreGlobalPrefix').flag,
    outer: [],
    globalPrefix: prefix && { prefix: argumentOf(prefix, 0), exclude: argumentOf(prefix, 1).at('exclude') },
    versioning: versioning && argumentOf(versioning, 0),
  }
  const mountingIn = (module: Value): Mounting => ({
    ...shared,
    isHidden: !isDocumented(module),
    modulePath: graph.paths.get(module) ?? [],
  })
  const members = [...graph.controllers].map(([type, module]) =>
    declaration(readController, type, () => mountingIn(module)),
  )
  return {
    graph,
    found: {
      node,
      kind: 'root',
      ...survey.compose(members),
      document: documentOf(survey.packageOf(node), survey),
      unknowns: graph.unknowns,
    },
  }
}

/** Controllers that no root module reaches. Where nothing is bootstrapped at all, their paths stand as written. */
function looseApplication(owner: Package, types: ClassValue[], hasRoots: boolean, survey: Survey): FoundApplication {
  const members = types.map((type) => {
    const outer = hasRoots ? [survey.summaryOf(unmountedPrefix, type.node)] : []
    return declaration(readController, type, () => ({ profile: PROFILE, outer, modulePath: [] }))
  })
  return {
    node: (types[0] as ClassValue).node,
    kind: hasRoots ? 'unmounted' : 'package',
    ...survey.compose(members),
    document: documentOf(owner, survey),
  }
}

function documentOf(owner: Package, survey: Survey): DocumentSettings {
  const builder = survey.created(DOCUMENT_BUILDER).find(({ creation }) => survey.packageOf(creation.node) === owner)
  if (!builder) return {}
  const invocations = survey.invocationsOn(builder)
  return builtDocument(invocations.filter(({ method }) => method !== ESCAPED))
}
