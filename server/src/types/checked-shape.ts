import { ts } from 'ts-morph'
import { getOrCreate } from '../../../shared/collections'
import {
  ANY,
  intersectionOf,
  literalShape,
  NEVER,
  NULL,
  type Property,
  type Shape,
  UNDEFINED,
  unionOf,
} from '../contract/shape'
import { lazy } from '../incremental/cached'

const { TypeFlags, SymbolFlags } = ts

/** Lowers the checker's types. Anything that is not plain data becomes `any`, so that rules stay silent about it. */
export class CheckedShapes {
  private readonly shapes = new Map<ts.Type, Shape>()

  constructor(private readonly checker: ts.TypeChecker) {}

  ofTypeNode(node: ts.TypeNode): Shape {
    return this.lower(this.checker.getTypeFromTypeNode(node))
  }

  ofDeclaration(name: ts.Node): Shape {
    const symbol = this.checker.getSymbolAtLocation(name)
    return symbol ? this.lower(this.checker.getDeclaredTypeOfSymbol(symbol)) : ANY
  }

  /** The awaited value of an expression or of a type. */
  ofAwaited(node: ts.Node): Shape {
    const type = ts.isTypeNode(node) ? this.checker.getTypeFromTypeNode(node) : this.checker.getTypeAtLocation(node)
    return this.lower(this.checker.getAwaitedType(type) ?? type)
  }

  private lower(type: ts.Type): Shape {
    return getOrCreate(this.shapes, type, () => {
      // A tuple can contain itself.
      this.shapes.set(type, ANY)
      return this.lowerNew(type)
    })
  }

  private lowerNew(type: ts.Type): Shape {
    const { flags } = type
    if (flags & TypeFlags.Boolean) return { kind: 'boolean' }
    if (type.isUnion()) return unionOf(type.types.map((member) => this.lower(member)))
    if (type.isIntersection()) return type.types.map((member) => this.lower(member)).reduce(intersectionOf)
    if (type.isStringLiteral() || type.isNumberLiteral()) return literalShape(type.value)
    if (flags & TypeFlags.BooleanLiteral) return literalShape(this.checker.typeToString(type) === 'true')
    if (flags & TypeFlags.StringLike) return { kind: 'string' }
    if (flags & TypeFlags.NumberLike) return { kind: 'number' }
    if (flags & TypeFlags.BigIntLike) return { kind: 'bigint' }
    if (flags & TypeFlags.Null) return NULL
    if (flags & TypeFlags.VoidLike) return UNDEFINED
    if (flags & TypeFlags.Never) return NEVER
    return flags & TypeFlags.Object ? this.lowerObject(type as ts.ObjectType) : ANY
  }

  private lowerObject(type: ts.ObjectType): Shape {
    const { checker } = this
    if (type.getSymbol()?.name === 'Date') return { kind: 'date' }
    if (checker.isArrayType(type) || checker.isTupleType(type)) {
      const items = checker.getTypeArguments(type as ts.TypeReference)
      const isFixed =
        checker.isTupleType(type) && !((type as ts.TupleTypeReference).target.combinedFlags & ~ts.ElementFlags.Required)
      if (isFixed) return { kind: 'tuple', items: items.map((item) => this.lower(item)) }
      return checker.isTupleType(type) ? ANY : { kind: 'array', items: lazy(() => this.lower(items[0] as ts.Type)) }
    }
    const members = type.getProperties()
    const indexed = type.getStringIndexType() ?? type.getNumberIndexType()
    const hasBehaviour = members.some(
      ({ flags, name }) => flags & (SymbolFlags.Method | SymbolFlags.Accessor) || /^(toJSON|stack|__@|__#)/.test(name),
    )
    if (hasBehaviour || type.getCallSignatures().length > 0 || (members.length === 0 && !indexed)) return ANY

    const properties = new Map<string, Property>()
    for (const member of members) {
      const shape = lazy(() => this.lower(checker.getTypeOfSymbol(member)))
      properties.set(member.name, {
        shape,
        isOptional: Boolean(member.flags & SymbolFlags.Optional),
        node: member.declarations?.[0],
      })
    }
    return {
      kind: 'object',
      properties,
      rest: indexed && lazy(() => this.lower(indexed)),
      isPartlyUnknown: this.hasUnresolvedBase(type, 0) || this.mayLackKeys(type, 0),
    }
  }

  /** A type argument that a missing package would give falls back on its constraint, and an unknown spread adds no keys. */
  private mayLackKeys(type: ts.Type, depth: number): boolean {
    const isVague = (spread: ts.Type): boolean =>
      spread.isUnionOrIntersection()
        ? spread.types.some(isVague)
        : Boolean(spread.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.TypeParameter)) ||
          spread.getStringIndexType() !== undefined ||
          (depth < 8 && this.mayLackKeys(spread, depth + 1))
    return (type.getSymbol()?.declarations ?? []).some((node) =>
      ts.isObjectLiteralExpression(node)
        ? node.properties.some(
            (member) => ts.isSpreadAssignment(member) && isVague(this.checker.getTypeAtLocation(member.expression)),
          )
        : ts.isTypeParameterDeclaration(node.parent),
    )
  }

  /** The checker leaves out what a base that it cannot find would add. */
  private hasUnresolvedBase(type: ts.Type, depth: number): boolean {
    const declarations = type.getSymbol()?.declarations ?? []
    const bases = declarations.flatMap((node) =>
      ts.isInterfaceDeclaration(node) || ts.isClassLike(node) ? (node.heritageClauses ?? []) : [],
    )
    return bases
      .flatMap(({ types }) => types)
      .some((base) => {
        const resolved = this.checker.getTypeAtLocation(base)
        return (
          Boolean(resolved.flags & TypeFlags.Any) ||
          resolved.getProperties().length === 0 ||
          (depth < 8 && this.hasUnresolvedBase(resolved, depth + 1))
        )
      })
  }
}
