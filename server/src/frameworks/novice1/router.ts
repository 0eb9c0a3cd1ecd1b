import { ts } from 'ts-morph'
import { words } from '../../../../shared/text'
import type { Written } from '../../composition/written'
import type { Profile } from '../../contract/profile'
import type { Claim, Operation, Response, Slot } from '../../contract/route'
import { Closure, isPlainObject } from '../../evaluate/values'
import { isBuiltSchema } from '../../libraries/typebox/common-exports'
import { walk } from '../../workspace/parse'
import { openApiResponse, operationIn } from '../common/openapi-objects'
import { declared, responsesIn } from '../common/routes'
import { handlersIn, ROUTER, type RouterKind } from '../express/library'
import { claimsIn, EXPRESS_PROFILE } from '../express/route'

export const NOVICE_PROFILE: Profile = { ...EXPRESS_PROFILE, framework: 'novice1' }

/** An Express router that has validators for all its routes, and takes an object in the place of a path. */
export const NOVICE_ROUTER: RouterKind = {
  ...ROUTER,
  chained: [...ROUTER.chained, ...words('setValidators setValidatorsIfNone setAuthHandlers setAuthHandlersIfNone')],
  presetsOf(invocations, outer) {
    const [own = [], fallback = []] = ['setValidators', 'setValidatorsIfNone'].map((name) =>
      handlersIn(invocations.findLast(({ method }) => method === name)?.call.args ?? []),
    )
    if (outer.isFinal) return outer
    return own.length > 0 ? { handlers: own, isFinal: true } : fallback.length > 0 ? { handlers: fallback } : outer
  },
  describe(target, handler) {
    const claims = handler instanceof Closure ? validatedClaimsOf(handler) : []
    if (!isPlainObject(target.value)) return { path: target, claims }
    return {
      path: target.atOrUnknown('path'),
      profile: NOVICE_PROFILE,
      operation: operationOf(target),
      responses: responsesIn(target.at('responses'), describedResponse, []),
      claims,
    }
  },
}

function operationOf(meta: Written): Operation {
  const { id, idNode, isDeprecated, security } = operationIn(meta.at('parameters'))
  return {
    ...operationIn(meta),
    summary: meta.at('name').text,
    id,
    idNode,
    isDeprecated,
    security,
    isHidden: meta.at('parameters').at('undoc').flag,
  }
}

function describedResponse(entry: Written): Omit<Response, 'status'>[] {
  const schema = isBuiltSchema(entry.value) || entry.at('type').exists ? entry : entry.at('schema')
  const responses = schema.exists
    ? [{ ...declared(schema), description: entry.at('description').text }]
    : openApiResponse(entry)
  return responses.map((response) => ({ ...response, isDocumentationOnly: true }))
}

const VALIDATED_ARGUMENTS: Slot[] = ['query', 'path', 'body', 'header', 'cookie', 'files']

/** The type arguments of `req.validated<…>()`. */
function validatedClaimsOf({ node }: Closure): Claim[] {
  const claims: Claim[] = []
  walk(node, (inner) => {
    const isValidated =
      ts.isCallExpression(inner) &&
      ts.isPropertyAccessExpression(inner.expression) &&
      inner.expression.name.text === 'validated'
    if (isValidated) claims.push(...claimsIn(inner.typeArguments, VALIDATED_ARGUMENTS))
  })
  return claims
}
