import { ts } from 'ts-morph'
import { capitalized } from '../../../shared/text'
import { fieldsOf } from '../contract/fields'
import { type NamedSchema, namedSchemasOf } from '../contract/named-schemas'
import { type Claim, type Route, type Slot, SLOT_NAMES } from '../contract/route'
import type { Module } from '../evaluate/modules/module'
import { isJavaScriptFile } from '../host/paths'
import { isTypeDeclaration, Names, type TypeDeclaration } from '../types/names'
import { pairsIn } from '../types/pairs'
import { staticTypeOf } from '../types/static-type'
import { contains } from './edits'
import { type PlainSchema, plainSchemaAt } from './to-typebox'

/** What can be generated at a place. Listing these needs no type checker. */
export type Offer = { id: string; title: string } & (
  | { kind: 'beside' | 'file'; declarations: TypeDeclaration[] }
  | { kind: 'replace'; declaration: TypeDeclaration }
  | { kind: 'parameters'; name: string; node: ts.FunctionLikeDeclaration; statement: ts.Statement }
  | { kind: 'type'; schema: NamedSchema; typeName: string }
  | { kind: 'plain'; plain: PlainSchema }
  | { kind: 'lowered'; route: Route }
  | { kind: 'route'; route: Route; slot: Slot | 'response'; claim?: Claim }
)

/** `routes` are those that the file declares. */
export function offersAt(module: Module, offset: number, routes: Route[]): Offer[] {
  const covers = (node: ts.Node): boolean => node.getStart() <= offset && offset <= node.end
  const statement = module.source.statements.find(covers)
  const route = routes
    .filter(
      ({ node, anchor }) =>
        covers(ts.isMethodDeclaration(anchor.parent) ? anchor.parent : node) &&
        (ts.isMethodDeclaration(anchor.parent) || offset >= anchor.pos),
    )
    .sort((a, b) => b.anchor.pos - a.anchor.pos)[0]
  const convert = { id: 'convert', title: 'Convert to TypeBox schema' }
  const guarded =
    route ??
    routes.find(({ inputs }) =>
      inputs.some(
        ({ isLowered, schema }) =>
          isLowered &&
          fieldsOf(schema).list.some(
            ({ node }) => node?.getSourceFile() === module.source && covers(node.parent.parent),
          ),
      ),
    )
  if (guarded?.inputs.some(({ isLowered }) => isLowered)) return [{ ...convert, kind: 'lowered', route: guarded }]
  const plain = plainSchemaAt(module.source, offset, new Names(module.modules))
  if (plain) return [{ ...convert, kind: 'plain', plain }]
  if (route) return routeOffers(route)
  if (!statement) return []
  return isTypeDeclaration(statement)
    ? typeOffers(statement, module, offset)
    : [...schemaOffers(statement, module), ...functionOffers(statement, offset)]
}

/** The file's types that have no schema yet. */
function typesWithoutSchema(module: Module): TypeDeclaration[] {
  const paired = new Set(pairsIn(module, new Names(module.modules)).flatMap(({ declarations }) => declarations))
  const isWanted = (node: TypeDeclaration): boolean =>
    node.name !== undefined &&
    !paired.has(node) &&
    !module.declares(`${node.name.text}Schema`) &&
    !(ts.isTypeAliasDeclaration(node) && (staticTypeOf(node.type) || ts.isFunctionTypeNode(node.type)))
  const isDataClass = (node: TypeDeclaration): boolean =>
    !ts.isClassDeclaration(node) || (node.members.length > 0 && !node.members.some(ts.isMethodDeclaration))
  return module.source.statements.filter(isTypeDeclaration).filter((node) => isWanted(node) && isDataClass(node))
}

export function fileOffer(module: Module): Offer | undefined {
  const declarations = typesWithoutSchema(module)
  return declarations.length > 0
    ? { id: 'file', title: 'Generate TypeBox schemas for all types in this file', kind: 'file', declarations }
    : undefined
}

function typeOffers(declaration: TypeDeclaration, module: Module, offset: number): Offer[] {
  const wanted = typesWithoutSchema(module)
  const isOnClassName =
    ts.isClassDeclaration(declaration) &&
    declaration.name !== undefined &&
    offset <= declaration.name.end &&
    !module.declares(`${declaration.name.text}Schema`)
  if (!wanted.includes(declaration) && !(isOnClassName && declaration.members.some(ts.isPropertyDeclaration))) return []
  const isAlone = module.source.statements
    .filter(isTypeDeclaration)
    .every((other) => other === declaration || other.name?.text !== declaration.name?.text)
  const isPlainType =
    (ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration)) && !declaration.typeParameters
  const isReplaceable =
    isAlone && isPlainType && !declaration.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DefaultKeyword)
  return [
    { id: 'beside', title: 'Generate TypeBox schema', kind: 'beside', declarations: [declaration] },
    ...(isReplaceable
      ? [
          {
            id: 'replace',
            title: 'Replace with a TypeBox schema and a Static type',
            kind: 'replace' as const,
            declaration,
          },
        ]
      : []),
    ...(wanted.length > 1 ? [fileOffer(module) as Offer] : []),
  ]
}

function schemaOffers(statement: ts.Statement, module: Module): Offer[] {
  const schema = namedSchemasOf(module).find(({ node }) => contains(statement, node))
  if (!schema || isJavaScriptFile(module.file)) return []
  const stem = schema.name.replace(/(?<=.)Schema$/, '')
  const typeName = capitalized(stem)
  const isTaken =
    new Names(module.modules).typeNamed(typeName, module.source).length > 0 || module.syntax.imports.has(typeName)
  const hasType = module.source.statements.some(
    (other) => ts.isTypeAliasDeclaration(other) && staticTypeOf(other.type)?.name.getText() === schema.name,
  )
  return isTaken || hasType
    ? []
    : [{ id: 'type', title: 'Generate a type from this schema', kind: 'type', schema, typeName }]
}

function functionOffers(statement: ts.Statement, offset: number): Offer[] {
  const variable = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : undefined
  const node = variable?.initializer ?? statement
  if (!ts.isFunctionDeclaration(node) && !ts.isArrowFunction(node) && !ts.isFunctionExpression(node)) return []
  const name = (variable ?? node).name?.getText()
  const isTyped = node.parameters.some((parameter) => parameter.type ?? ts.getJSDocType(parameter))
  const isInHead = offset <= (node.body?.pos ?? node.end)
  return name && isTyped && isInHead
    ? [
        {
          id: 'parameters',
          title: 'Generate TypeBox schema for the parameters',
          kind: 'parameters',
          name,
          node,
          statement,
        },
      ]
    : []
}

function routeOffers(route: Route): Offer[] {
  const { schemaSite: site, claims, inputs, responses, handler, gap } = route
  const options =
    site?.isPresent && ts.isCallExpression(site.call) ? site.call.arguments[site.argumentIndex] : undefined
  if (
    !site ||
    gap ||
    !ts.isCallExpression(site.call) ||
    (site.isPresent && !(options && ts.isObjectLiteralExpression(options)))
  )
    return []
  const isStated = ({ type, member }: Claim): boolean =>
    member === undefined
      ? type.kind > ts.SyntaxKind.LastKeyword
      : !ts.isTypeLiteralNode(type) || type.members.some(({ name }) => name?.getText() === member)
  const missing = claims.filter(
    (claim) =>
      claim.name === undefined &&
      site.keys[claim.slot] &&
      isStated(claim) &&
      inputs.every(({ slot }) => slot !== claim.slot),
  )
  const offer = (slot: Slot | 'response', claim?: Claim): Offer => {
    const title = `Generate the ${slot === 'response' ? slot : SLOT_NAMES[slot]} schema from the handler's types`
    return { id: `route-${slot}`, title, kind: 'route', route, slot, claim }
  }
  const lacksResponse =
    handler !== undefined &&
    responses.every(({ isInherited }) => isInherited) &&
    handler.trace().outcomes.some(({ value }) => value)
  return [
    ...[...new Map(missing.map((claim) => [claim.slot, claim])).values()].map((claim) => offer(claim.slot, claim)),
    ...(lacksResponse ? [offer('response')] : []),
  ]
}
