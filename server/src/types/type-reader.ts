import { ts } from 'ts-morph'
import { getOrCreate } from '../../../shared/collections'
import { shapeOfSchema } from '../contract/schema-shape'
import {
  ANY,
  intersectionOf,
  literalShape,
  membersOf,
  NEVER,
  NULL,
  type ObjectShape,
  type Property,
  type Shape,
  UNDEFINED,
  unionOf,
  without,
} from '../contract/shape'
import { isPlainObject } from '../evaluate/values'
import { lazy } from '../incremental/cached'
import type { CheckedShapes } from './checked-shape'
import type { Names, TypeDeclaration } from './names'
import { staticTypeOf } from './static-type'

const { SyntaxKind } = ts

const KEYWORDS: Partial<Record<ts.SyntaxKind, Shape>> = {
  [SyntaxKind.StringKeyword]: { kind: 'string' },
  [SyntaxKind.NumberKeyword]: { kind: 'number' },
  [SyntaxKind.BooleanKeyword]: { kind: 'boolean' },
  [SyntaxKind.BigIntKeyword]: { kind: 'bigint' },
  [SyntaxKind.UndefinedKeyword]: UNDEFINED,
  [SyntaxKind.VoidKeyword]: UNDEFINED,
  [SyntaxKind.NeverKeyword]: NEVER,
  [SyntaxKind.AnyKeyword]: ANY,
  [SyntaxKind.UnknownKeyword]: ANY,
  [SyntaxKind.ObjectKeyword]: ANY,
}

export function shapeOfLiteral(node: ts.Node): Shape | undefined {
  if (ts.isStringLiteralLike(node)) return literalShape(node.text)
  if (ts.isNumericLiteral(node)) return literalShape(Number(node.text))
  if (ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.MinusToken && ts.isNumericLiteral(node.operand))
    return literalShape(-Number(node.operand.text))
  if (node.kind === SyntaxKind.TrueKeyword || node.kind === SyntaxKind.FalseKeyword)
    return literalShape(node.kind === SyntaxKind.TrueKeyword)
  return node.kind === SyntaxKind.NullKeyword ? NULL : undefined
}

/** Lowers written types. It asks the checker only about the parts that syntax and evaluation cannot answer. */
export class TypeReader {
  private readonly shapes = new Map<ts.Node, Shape>()

  /** `checked` gives nothing when the checker is not to be used. */
  constructor(
    readonly names: Names,
    readonly checked: () => CheckedShapes | undefined,
  ) {}

  ofType(node: ts.TypeNode): Shape {
    return this.once(node, () => this.bySyntax(node) ?? this.checked()?.ofTypeNode(node) ?? ANY)
  }

  /** What a function with this return type resolves to. */
  ofResult(node: ts.TypeNode): Shape {
    const [resolved] =
      ts.isTypeReferenceNode(node) && node.typeArguments && node.typeName.getText() === 'Promise'
        ? node.typeArguments
        : []
    return this.ofType(resolved ?? node)
  }

  /** Several declarations are those of one merged interface. */
  ofDeclarations(declarations: TypeDeclaration[]): Shape {
    const [first] = declarations
    if (!first?.name) return ANY
    const { name } = first
    return this.once(first, () => {
      if (ts.isTypeAliasDeclaration(first)) return this.ofType(first.type)
      const own = ts.isEnumDeclaration(first)
        ? this.ofEnum(name)
        : declarations.every(ts.isInterfaceDeclaration)
          ? this.ofInterface(declarations)
          : undefined
      return own ?? this.checked()?.ofDeclaration(name) ?? ANY
    })
  }

  private once(node: ts.Node, lower: () => Shape): Shape {
    return getOrCreate(this.shapes, node, () => {
      this.shapes.set(node, ANY)
      return lower()
    })
  }

  private bySyntax(node: ts.TypeNode): Shape | undefined {
    const derived = staticTypeOf(node)
    if (derived) return shapeOfSchema(this.names.valueAt(derived.name), { isDecoded: derived.isDecoded })
    if (ts.isLiteralTypeNode(node)) return shapeOfLiteral(node.literal)
    if (
      ts.isParenthesizedTypeNode(node) ||
      (ts.isTypeOperatorNode(node) && node.operator === SyntaxKind.ReadonlyKeyword)
    )
      return this.ofType(node.type)
    if (ts.isUnionTypeNode(node)) return unionOf(node.types.map((member) => this.ofType(member)))
    if (ts.isIntersectionTypeNode(node)) return node.types.map((member) => this.ofType(member)).reduce(intersectionOf)
    if (ts.isArrayTypeNode(node)) return { kind: 'array', items: lazy(() => this.ofType(node.elementType)) }
    if (ts.isTypeLiteralNode(node)) return this.ofMembers(node.members, node)
    if (ts.isTypeReferenceNode(node)) return this.ofReference(node.typeName, node.typeArguments ?? [])
    if (ts.isExpressionWithTypeArguments(node)) return this.ofReference(node.expression, node.typeArguments ?? [])
    return KEYWORDS[node.kind]
  }

  private ofReference(name: ts.Node, typeArguments: readonly ts.TypeNode[]): Shape | undefined {
    const declarations = this.names.typeAt(name)
    if (declarations.length === 0) return this.ofBuiltIn(name.getText(), typeArguments)
    return declarations.some((declaration) => 'typeParameters' in declaration && declaration.typeParameters)
      ? undefined
      : this.ofDeclarations(declarations)
  }

  private ofBuiltIn(name: string, [first, second]: readonly ts.TypeNode[]): Shape | undefined {
    if (name === 'Date') return { kind: 'date' }
    if (!first) return undefined
    if (name === 'Array' || name === 'ReadonlyArray') return { kind: 'array', items: lazy(() => this.ofType(first)) }
    if (name === 'Readonly') return this.ofType(first)
    if (name === 'NonNullable') return without(this.ofType(first), 'null', 'undefined')
    if (name === 'Record' && second && first.kind === SyntaxKind.StringKeyword)
      return { kind: 'object', properties: new Map(), rest: lazy(() => this.ofType(second)) }
    if (!['Partial', 'Required', 'Pick', 'Omit'].includes(name)) return undefined

    const source = this.ofType(first)
    const keys = second
      ? membersOf(this.ofType(second)).map((key) => (key.kind === 'literal' ? String(key.value) : undefined))
      : []
    // Left to the checker, a source that it cannot resolve would lose or invent keys.
    if (source.kind === 'any') return ANY
    if (source.kind !== 'object' || source.rest || keys.includes(undefined)) return undefined
    const kept = [...source.properties].filter(([key]) => !second || keys.includes(key) === (name === 'Pick'))
    const properties = new Map(
      kept.map(([key, property]) => [key, second ? property : { ...property, isOptional: name === 'Partial' }]),
    )
    return { kind: 'object', properties, isPartlyUnknown: source.isPartlyUnknown }
  }

  private ofEnum(name: ts.Identifier): Shape | undefined {
    const values = this.names.valueAt(name)
    if (!isPlainObject(values)) return undefined
    return unionOf(
      Object.entries(values)
        .filter(([key]) => Number.isNaN(Number(key)))
        .map(([, value]) => literalShape(value)),
    )
  }

  private ofInterface(declarations: ts.InterfaceDeclaration[]): Shape {
    const own = this.ofMembers(
      declarations.flatMap(({ members }) => members),
      declarations[0],
    )
    const bases = declarations
      .flatMap(({ heritageClauses = [] }) => heritageClauses.flatMap(({ types }) => types))
      .map((base) => this.ofType(base))
    if (bases.length === 0) return own
    const inherited = bases.filter((base) => base.kind === 'object')
    const members =
      own.kind === 'object' ? own : declarations.every(({ members }) => members.length === 0) ? undefined : ANY
    if ((members && members.kind !== 'object') || inherited.length === 0) return ANY
    const parts: ObjectShape[] = members?.kind === 'object' ? [...inherited, members] : inherited
    return {
      kind: 'object',
      properties: new Map(parts.flatMap(({ properties }) => [...properties])),
      rest: parts.findLast(({ rest }) => rest)?.rest,
      isPartlyUnknown: inherited.length < bases.length || parts.some(({ isPartlyUnknown }) => isPartlyUnknown),
      node: declarations[0],
    }
  }

  private ofMembers(members: readonly ts.TypeElement[], node: ts.Node | undefined): Shape {
    const shape: ObjectShape = { kind: 'object', properties: new Map<string, Property>(), node }
    for (const member of members) {
      if (ts.isIndexSignatureDeclaration(member)) shape.rest = lazy(() => this.ofType(member.type))
      else if (!ts.isPropertySignature(member)) return ANY
      else if (ts.isComputedPropertyName(member.name)) shape.isPartlyUnknown = true
      else if (!member.type || !ts.isFunctionTypeNode(member.type)) {
        const { type } = member
        shape.properties.set(member.name.text, {
          shape: lazy(() => (type ? this.ofType(type) : ANY)),
          isOptional: member.questionToken !== undefined,
          node: member,
        })
      }
    }
    // `{}` takes every value but null.
    return members.length === 0 ? ANY : shape
  }
}
