import { groupBy } from '../../../../shared/collections'
import { type Framework, PartialLibrary } from '../../composition/framework'
import type { Survey } from '../../composition/survey'
import { declaration } from '../../composition/units'
import { argumentNode, argumentOf } from '../../composition/written'
import type { DocumentSettings, FoundApplication } from '../../contract/application'
import type { Outcome } from '../../contract/handler'
import {
  type Call,
  type ClassValue,
  HostRecord,
  type Members,
  Native,
  Unknown,
  type Value,
} from '../../evaluate/values'
import { classUses, decoratedClasses, decoratorFactories, named } from '../common/decorated'
import { documentSettingsIn } from '../common/document'
import { Answer } from '../common/stand-ins'
import { statusFromValue } from '../common/tracer'
import { DECORATORS, LIBRARY, readController } from './controller'

/** A fact: the application asked for its document. */
class DocumentRequest {
  constructor(readonly call: Call) {}
}

function resultMethods(outcome: Outcome | undefined): Members {
  const step = (change: (call: Call) => Partial<Outcome>): Native =>
    new Native((call) => {
      const next = { status: 'default' as const, statusNode: call.node, ...outcome, ...change(call) }
      return new Answer(next, call, () => resultMethods(next))
    })
  return {
    status: step((call) => ({ status: statusFromValue(call.args[0]), statusNode: argumentNode(call, 0) ?? call.node })),
    json: step((call) => ({ value: argumentNode(call, 0) })),
    ...Object.fromEntries(['body', 'header', 'cookie'].map((name) => [name, step(() => ({}))])),
  }
}

const EXPORTS = new PartialLibrary(LIBRARY, {
  ...decoratorFactories(LIBRARY, DECORATORS),
  HandlerResult: new HostRecord(resultMethods(undefined)),
  createOpenAPIFromControllers: new Native((call) => {
    call.run.facts.push(new DocumentRequest(call))
    return Unknown.atRunTime(call.node)
  }),
})

export const simplyOpenApi: Framework = {
  title: 'simply-openapi',
  libraries: { [LIBRARY]: () => EXPORTS },
  factories: { [LIBRARY]: ['createOpenAPIFromControllers'] },
  applications(survey) {
    const byPackage = groupBy(decoratedClasses(survey, LIBRARY), ({ node }) => survey.packageOf(node))
    return [...byPackage.values()].map((types): FoundApplication => {
      return {
        node: (types[0] as ClassValue).node,
        kind: 'package',
        ...survey.compose(types.map((type) => declaration(readController, type, () => undefined))),
        document: documentOf(types, survey),
      }
    })
  },
}

function documentOf(types: ClassValue[], survey: Survey): DocumentSettings {
  const owner = survey.packageOf((types[0] as ClassValue).node)
  const request = survey.facts(DocumentRequest).find(({ call }) => survey.packageOf(call.node) === owner)
  const uses = types.flatMap((type) => classUses(type, LIBRARY))
  const fragments = named(uses, 'OpenAPI').map((use) => documentSettingsIn(use.argument(0)))
  const authenticators = named(uses, 'Authenticator').map((use): [string, Value] => [
    use.argument(0).text ?? '',
    use.argument(1).value,
  ])
  const merged = (key: 'securitySchemes' | 'schemas'): object =>
    Object.assign({}, ...fragments.map((fragment) => fragment[key])) as object
  // Without the request for the document, schemes may come from a specification that the routes are added to.
  const isWhole = request !== undefined || authenticators.length > 0
  return {
    info: request && argumentOf(request.call, 0).value,
    servers: fragments.findLast(({ servers }) => servers)?.servers,
    securitySchemes: isWhole ? { ...merged('securitySchemes'), ...Object.fromEntries(authenticators) } : undefined,
    schemas: merged('schemas'),
  }
}
