import { ts } from 'ts-morph'
import { type Route, type SchemaSite, SLOT_NAMES } from '../contract/route'
import { InputError } from '../host/input-error'
import type { TextEdit } from '../workspace/spans'
import type { Resolved } from './actions'
import { pascalCase } from './code'
import type { Definition, Definitions } from './definitions'
import { addMembers, insertAt, insertBefore } from './edits'
import type { Generated } from './generator'
import type { Offer } from './offers'
import { declarationOfType, typeParametersOf } from './type-facts'

type RouteOffer = Extract<Offer, { kind: 'route' }>

/** Generates a route's missing schema before the statement that declares the route, and attaches it. */
export function routeSchemaEdits(
  offer: RouteOffer,
  checker: ts.TypeChecker,
  run: (request: (definitions: Definitions) => Definition[]) => Generated,
): Resolved {
  const { route, slot } = offer
  const { type, node, status } =
    slot === 'response' ? responseType(route, checker) : { ...claimedType(offer, checker), status: undefined }
  if (!type || type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown))
    throw new InputError("The handler's types say nothing about it.")

  const symbol = type.aliasSymbol ?? type.getSymbol()
  const declaration = declarationOfType(symbol)
  const isNamed = symbol && declaration && typeParametersOf(declaration).length === 0
  const words = [
    route.operation.idNode ? (route.operation.id ?? '') : `${route.method.toLowerCase()} ${route.path.template}`,
    slot === 'response' ? slot : SLOT_NAMES[slot],
  ]
  const typeName = pascalCase(words.join(' '))
  const { draft, blocks, requested, definitions, notes } = run((all) => {
    const existing = isNamed ? all.existingFor(declaration) : undefined
    if (existing) return [{ ...all.define(type, typeName, () => existing), name: existing, code: existing }]
    return [isNamed ? all.define(symbol) : all.define(type, typeName, (converter) => converter.convert(type, node))]
  })

  const site = route.schemaSite as SchemaSite
  const { source, layout } = draft
  const statement = source.statements.find(({ end }) => end >= site.call.end) as ts.Statement
  if (definitions.mustFollow > statement.pos + 1)
    throw new InputError('The schema needs a declaration that stands after this route. Move that one up first.')
  const [{ name, code }] = requested as [Definition]
  const text = code === name ? '' : blocks.map((block) => block.text).join(layout.lineEnd.repeat(2))
  const keys = [
    ...site.path,
    site.keys[slot] ?? '',
    ...(status !== undefined && site.hasStatusMap ? [String(status)] : []),
  ]
  return { edits: draft.finish([...(text ? [insertBefore(statement, text)] : []), ...attach(site, keys, name)]), notes }
}

function claimedType({ claim }: RouteOffer, checker: ts.TypeChecker): { type?: ts.Type; node?: ts.TypeNode } {
  const whole = claim && checker.getTypeFromTypeNode(claim.type)
  if (claim?.member === undefined) return { type: whole, node: claim?.type }
  const member = whole?.getProperty(claim.member)
  return {
    type: member && checker.getNonNullableType(checker.getTypeOfSymbol(member)),
    node: (member?.valueDeclaration as ts.PropertySignature | undefined)?.type,
  }
}

function responseType(
  { handler, defaultStatus = 200 }: Route,
  checker: ts.TypeChecker,
): { type?: ts.Type; node?: ts.TypeNode; status: number } {
  const outcomes = handler?.trace().outcomes ?? []
  const outcome = outcomes.find(({ status, value }) => value && (status === 'default' || Number(status) < 300))
  const signature =
    handler?.returnsResponse && outcomes.every(({ status }) => status === 'default')
      ? checker.getSignatureFromDeclaration(handler.node)
      : undefined
  const type =
    signature?.getReturnType() ?? (outcome?.value && checker.getWidenedType(checker.getTypeAtLocation(outcome.value)))
  return {
    type: type && (checker.getAwaitedType(type) ?? type),
    status: typeof outcome?.status === 'number' ? outcome.status : defaultStatus,
  }
}

function attach({ call, argumentIndex, isPresent }: SchemaSite, keys: string[], name: string): TextEdit[] {
  const nested = ([key, ...inner]: string[]): string => `${key}: ${inner.length > 0 ? `{ ${nested(inner)} }` : name}`
  const args = (call as ts.CallExpression).arguments
  const next = args[argumentIndex]
  if (!isPresent)
    return [
      next
        ? insertAt(call, next.getStart(), `{ ${nested(keys)} }, `)
        : insertAt(call, (args.at(-1) ?? call).end, `, { ${nested(keys)} }`),
    ]
  let holder: ts.Node | undefined = next
  for (const [depth, key] of keys.entries()) {
    if (!holder || !ts.isObjectLiteralExpression(holder)) break
    const member: ts.ObjectLiteralElementLike | undefined = holder.properties.find(
      (property) => property.name?.getText() === key,
    )
    if (!member) return addMembers(holder, [() => nested(keys.slice(depth))])
    holder = ts.isPropertyAssignment(member) ? member.initializer : undefined
  }
  throw new InputError("The route's schemas are defined elsewhere, so the new one cannot be attached here.")
}
