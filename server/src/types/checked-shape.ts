import { type Node, ts, type Type } from 'ts-morph'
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
import { wrapped } from './compiler'

const { TypeFlags, SymbolFlags } = ts

const PRIMITIVES: [ts.TypeFlags, Shape][] = [
  [TypeFlags.StringLike, { kind: 'string' }],
  [TypeFlags.NumberLike, { kind: 'number' }],
  [TypeFlags.BigIntLike, { kind: 'bigint' }],
  [TypeFlags.Null, NULL],
  [TypeFlags.VoidLike, UNDEFINED],
  [TypeFlags.Never, NEVER],
]
const MAX_DEPTH = 8

/** Lowers the checker's types. Anything that is not plain data becomes `any`, so that rules stay silent about it. */
export class CheckedShapes {
  private readonly shapes = new Map<ts.Type, Shape>()

  constructor(private readonly checker: ts.TypeChecker) {}

  ofTypeNode(node: ts.TypeNode): Shape {
    const at = wrapped(node, this.checker)
    return this.lower(at.getType(), at)
  }

  ofDeclaration(name: ts.Node): Shape {
    const at = wrapped(name, this.checker)
    const type = at.getSymbol()?.getDeclaredType()
    return type ? this.lower(type, at) : ANY
  }

  /** The awaited value of an expression or of a type. */
  ofAwaited(node: ts.Node): Shape {
    const at = wrapped(node, this.checker)
    const type = at.getType()
    return this.lower(type.getAwaitedType() ?? type, at)
  }

  private lower(type: Type, at: Node): Shape {
    return getOrCreate(this.shapes, type.compilerType, () => {
      // A tuple can contain itself.
      this.shapes.set(type.compilerType, ANY)
      return this.lowerNew(type, at)
    })
  }

  private lowerNew(type: Type, at: Node): Shape {
    const lowerAll = (members: Type[]): Shape[] => members.map((member) => this.lower(member, at))
    if (type.isBoolean()) return { kind: 'boolean' }
    if (type.isUnion()) return unionOf(lowerAll(type.getUnionTypes()))
    if (type.isIntersection()) return lowerAll(type.getIntersectionTypes()).reduce(intersectionOf)
    if (type.isStringLiteral() || type.isNumberLiteral()) return literalShape(type.getLiteralValue())
    if (type.isBooleanLiteral()) return literalShape(type.getText() === 'true')
    const primitive = PRIMITIVES.find(([flags]) => type.getFlags() & flags)
    if (primitive || !type.isObject()) return primitive?.[1] ?? ANY
    if (type.getSymbol()?.getName() === 'Date') return { kind: 'date' }
    if (type.isTuple()) {
      const hasOnlyRequired = !((type.compilerType.target as ts.TupleType).combinedFlags & ~ts.ElementFlags.Required)
      return hasOnlyRequired ? { kind: 'tuple', items: lowerAll(type.getTupleElements()) } : ANY
    }
    const item = type.getArrayElementType()
    return item ? { kind: 'array', items: lazy(() => this.lower(item, at)) } : this.lowerObject(type, at)
  }

  private lowerObject(type: Type, at: Node): Shape {
    const members = type.getProperties()
    const indexed = type.getStringIndexType() ?? type.getNumberIndexType()
    const hasBehaviour = members.some(
      (member) =>
        member.getFlags() & (SymbolFlags.Method | SymbolFlags.Accessor) ||
        /^(toJSON|stack|__@|__#)/.test(member.getName()),
    )
    if (hasBehaviour || type.getCallSignatures().length > 0 || (members.length === 0 && !indexed)) return ANY

    const properties = members.map((member): [string, Property] => [
      member.getName(),
      {
        // At the file, so that no narrowing of the asked expression applies.
        shape: lazy(() => this.lower(member.getTypeAtLocation(at.getSourceFile()), at)),
        isOptional: member.isOptional(),
        node: member.compilerSymbol.declarations?.[0],
      },
    ])
    return {
      kind: 'object',
      properties: new Map(properties),
      rest: indexed && lazy(() => this.lower(indexed, at)),
      isPartlyUnknown: this.hasUnresolvedBase(type, 0) || this.mayLackKeys(type, 0),
    }
  }

  /** A type argument that a missing package would give falls back on its constraint, and an unknown spread adds no keys. */
  private mayLackKeys(type: Type, depth: number): boolean {
    const isVague = (spread: Type): boolean => {
      const members = [...spread.getUnionTypes(), ...spread.getIntersectionTypes()]
      if (members.length > 0) return members.some(isVague)
      return (
        Boolean(spread.getFlags() & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.TypeParameter)) ||
        spread.getStringIndexType() !== undefined ||
        (depth < MAX_DEPTH && this.mayLackKeys(spread, depth + 1))
      )
    }
    return declarationsOf(type).some((node) =>
      ts.isObjectLiteralExpression(node)
        ? node.properties.some((member) => ts.isSpreadAssignment(member) && isVague(this.typeAt(member.expression)))
        : ts.isTypeParameterDeclaration(node.parent),
    )
  }

  /** The checker leaves out what a base that it cannot find would add. */
  private hasUnresolvedBase(type: Type, depth: number): boolean {
    return declarationsOf(type)
      .flatMap((node) => (ts.isInterfaceDeclaration(node) || ts.isClassLike(node) ? (node.heritageClauses ?? []) : []))
      .flatMap(({ types }) => types.map((base) => this.typeAt(base)))
      .some(
        (base) =>
          base.isAny() ||
          base.getProperties().length === 0 ||
          (depth < MAX_DEPTH && this.hasUnresolvedBase(base, depth + 1)),
      )
  }

  private typeAt(node: ts.Node): Type {
    return wrapped(node, this.checker).getType()
  }
}

function declarationsOf(type: Type): ts.Declaration[] {
  return type.getSymbol()?.compilerSymbol.declarations ?? []
}
