import type { Positional, Route, Slot } from '../../contract/route'
import type { ClassValue } from '../../evaluate/values'
import { classUses, decoratedMethods, methodAnchor, named, parameterAt, parameterClaim } from '../common/decorated'
import { handlerOf } from '../common/tracer'
import { LIBRARY } from './library'
import { readEndpoint } from './route'

/** What a method receives after the context. */
const ARGUMENTS: Slot[] = ['body', 'query', 'path']
const CRUD_VERBS: Record<string, string> = {
  index: 'list',
  show: 'get',
  store: 'create',
  update: 'update',
  destroy: 'delete',
}

export function readDecoratedController(type: ClassValue): Route[] {
  const group = named(classUses(type, LIBRARY), 'Api')[0]?.argument(0)
  return decoratedMethods(type, LIBRARY).flatMap((method) => {
    const positionals = ARGUMENTS.flatMap((slot, index): Positional[] => {
      const parameter = parameterAt(method.closure, index + 1)
      return parameter ? [{ parameter, slot }] : []
    })
    return named(method.uses, 'Endpoint').map((use) =>
      readEndpoint(
        {
          route: use.argument(0),
          options: use.argument(1),
          group,
          outer: [],
          node: use.node,
          derivedId: (route) => operationIdOf(method.name, route),
        },
        {
          anchor: methodAnchor(method),
          positionals,
          claims: positionals.flatMap(({ parameter, slot }) => parameterClaim(parameter, slot)),
          handler: handlerOf(
            method.closure,
            (tracer) => [tracer.unknown(), ...ARGUMENTS.map((slot) => tracer.slot(slot))],
            false,
          ),
        },
      ),
    )
  })
}

/** `show` on `/users/:id` is `getUser`. Other method names stand as they are. */
function operationIdOf(methodName: string, { path }: Route): string {
  const verb = Object.hasOwn(CRUD_VERBS, methodName) ? CRUD_VERBS[methodName] : undefined
  const resource = path.text.split('/').findLast((segment) => /^[a-z]/i.test(segment))
  if (!verb || !resource) return methodName
  const noun = methodName === 'index' ? resource : singular(resource)
  return verb + noun.replace(/(?:^|[^a-z\d]+)([a-z\d])/gi, (_match, letter: string) => letter.toUpperCase())
}

function singular(noun: string): string {
  if (noun.endsWith('ies')) return `${noun.slice(0, -3)}y`
  if (/(ss|us|x|ch|sh)es$/.test(noun)) return noun.slice(0, -2)
  return /(ss|us)$/.test(noun) ? noun : noun.replace(/s$/, '')
}
