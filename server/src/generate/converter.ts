import { ts } from 'ts-morph'
import { isFromStandardLibrary } from '../types/compiler'
import { staticTypeOf } from '../types/static-type'
import { build, type Code, codeOfJson, buildUnion } from './code'
import { convertObject } from './convert-object'
import { convertTemplate, convertTuple } from './convert-sequences'
import type { Definition, Definitions } from './definitions'
import { DATE_TIME } from './from-shape'
import {
  declarationOfType,
  dependsOnParameters,
  isAbsence,
  isBeyondJson,
  isDate,
  isPlainRecord,
  isUnresolved,
  membersOfType,
  orderedMembers,
  typeParametersOf,
} from './type-facts'

const { TypeFlags } = ts
const MAX_DEPTH = 40
const MAX_STEPS = 20_000

/**
 * Turns one definition's type into code. The checker's type decides what is accepted, and the written type, where
 * there is one, decides how it reads. `undefined` stands for what JSON cannot carry.
 */
export class Converter {
  readonly checker: ts.TypeChecker
  /** Remarks that wait for the property or definition on which they become a comment. */
  readonly remarks: string[] = []
  /** The property names that lead to the type being converted. */
  readonly path: string[] = []
  private readonly open: ts.Type[] = []
  private steps = 0

  constructor(
    readonly definition: Definition,
    readonly definitions: Definitions,
  ) {
    this.checker = definitions.checker
  }

  remark(text: string): void {
    this.remarks.push(`\`${[this.definition.typeName, ...this.path].join('.')}\` ${text}.`)
  }

  /** `node` counts only if it denotes the type, which it does not inside an instance of a generic. */
  convert(type: ts.Type, node?: ts.TypeNode): Code | undefined {
    const written = node && this.checker.getTypeFromTypeNode(node)
    const withoutAbsence = (whole: ts.Type): ts.Type[] => membersOfType(whole).filter((member) => !isAbsence(member))
    const [own, stated] = [withoutAbsence(type), written ? withoutAbsence(written) : []]
    return node && own.length === stated.length && own.every((member) => stated.includes(member))
      ? this.convertNode(node)
      : this.convertType(type)
  }

  convertNode(node: ts.TypeNode): Code | undefined {
    const type = this.checker.getTypeFromTypeNode(node)
    const existing = staticTypeOf(node) && this.definitions.existingAt(node)
    if (existing) return existing
    if (ts.isParenthesizedTypeNode(node)) return this.convertNode(node.type)
    if (ts.isUnionTypeNode(node)) {
      const members = node.types.filter((member) => !isAbsence(this.checker.getTypeFromTypeNode(member)))
      return buildUnion(members.map((member) => this.convertNode(member)))
    }
    if (ts.isArrayTypeNode(node)) return this.array(this.convertNode(node.elementType), false)
    if (ts.isIntersectionTypeNode(node) && type.isIntersection() && type.types.length === node.types.length)
      return this.intersection(type, node)
    const isReference = ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)
    return (isReference ? this.convertReference(node, type) : undefined) ?? this.convertType(type, node)
  }

  private convertReference(
    node: ts.TypeReferenceNode | ts.ExpressionWithTypeArguments,
    type: ts.Type,
  ): Code | undefined {
    const { checker, definitions } = this
    const found = checker.getSymbolAtLocation(ts.isTypeReferenceNode(node) ? node.typeName : node.expression)
    const symbol = found && found.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(found) : found
    const nodes = node.typeArguments ?? []
    if (!symbol || isBeyondJson(type, checker)) return undefined
    if (declarationOfType(symbol))
      return definitions.use(
        symbol,
        nodes.map((argument) => ({ type: checker.getTypeFromTypeNode(argument), node: argument })),
        this,
      )
    const [first, second] = nodes
    if (!first || !symbol.declarations?.some(isFromStandardLibrary)) return undefined
    if (symbol.name === 'Array' || symbol.name === 'ReadonlyArray')
      return this.array(this.convertNode(first), symbol.name !== 'Array')
    if (symbol.name === 'Record' && second && first.kind === ts.SyntaxKind.StringKeyword)
      return this.record(build('String'), this.convertNode(second))
    return /^(Pick|Omit|Partial|Required)$/.test(symbol.name) ? this.utility(symbol.name, first, second) : undefined
  }

  /** TypeBox's utilities mean the same as TypeScript's on a plain object that is not recursive. */
  private utility(name: string, sourceNode: ts.TypeNode, keysNode: ts.TypeNode | undefined): Code | undefined {
    const source = this.checker.getTypeFromTypeNode(sourceNode)
    const keys = keysNode ? orderedMembers(this.checker.getTypeFromTypeNode(keysNode)) : []
    const isParameter = source.isTypeParameter() && !keysNode
    const isExisting = this.definitions.isExisting(sourceNode)
    const isKnownKey = (key: ts.Type): boolean =>
      key.isStringLiteral() && (isExisting || source.getProperty(key.value) !== undefined)
    if (!(isParameter || isExisting || isPlainRecord(source, this.checker)) || !keys.every(isKnownKey)) return undefined
    const inner = this.definitions.ifCopyable(this, () => this.convertNode(sourceNode))
    const written =
      keysNode && ts.isUnionTypeNode(keysNode) && keysNode.types.length === keys.length
        ? keysNode.types.map((key) => this.checker.getTypeFromTypeNode(key))
        : keys
    const list = (written.every(isKnownKey) ? written : keys).map((key) => ({
      text: (key as ts.StringLiteralType).value,
    }))
    return inner && build(name, inner, ...(keysNode ? [{ items: list }] : []))
  }

  /** By name where the type has one. */
  convertType(type: ts.Type, node?: ts.Node): Code | undefined {
    const { checker, definitions } = this
    if (isBeyondJson(type, checker))
      return void this.remark(
        `is left out: JSON cannot carry \`${checker.typeToString(checker.getNonNullableType(type))}\``,
      )
    const symbol = declarationOfType(type.aliasSymbol) ? type.aliasSymbol : type.getSymbol()
    const { subject, type: ownType } = this.definition
    const isOwn = this.open.length === 0 && type === ownType && (subject === symbol || subject === type)
    if (!isOwn && definitions.plan.named.has(type)) return definitions.use(type, [], this)
    const isWhole =
      !(type.flags & TypeFlags.EnumLiteral) || type.isUnion() || (type.symbol.flags & ts.SymbolFlags.Enum) !== 0
    const declaration =
      isWhole && !isOwn && !(type.flags & TypeFlags.TypeParameter) && !isTypeOfValue(type, symbol)
        ? declarationOfType(symbol)
        : undefined
    if (!declaration || !symbol) return this.convertStructure(type, node)
    const isInstance = symbol !== type.aliasSymbol && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference
    const args = (
      isInstance ? checker.getTypeArguments(type as ts.TypeReference) : (type.aliasTypeArguments ?? [])
    ).slice(0, typeParametersOf(declaration).length)
    return (
      definitions.use(
        symbol,
        args.map((argument) => ({ type: argument })),
        this,
      ) ?? this.convertStructure(type, node)
    )
  }

  convertStructure(type: ts.Type, node?: ts.Node): Code | undefined {
    if (this.open.includes(type)) return this.definitions.nameRecursive(type, this)
    if (this.open.length > MAX_DEPTH || ++this.steps > MAX_STEPS) {
      this.remark('is not checked: its type expands without end')
      return build('Unknown')
    }
    this.open.push(type)
    try {
      return this.structure(type, node)
    } finally {
      this.open.pop()
    }
  }

  private structure(type: ts.Type, node: ts.Node | undefined): Code | undefined {
    const { checker, definitions } = this
    const { flags } = type
    if (isUnresolved(type))
      this.remark(`is not checked: the type \`${node?.getText() ?? checker.typeToString(type)}\` cannot be resolved`)
    if (flags & TypeFlags.TypeParameter || dependsOnParameters(type)) return definitions.parameterFor(type, this)
    if (flags & (TypeFlags.Any | TypeFlags.Unknown))
      return build(flags & TypeFlags.Any && !isUnresolved(type) ? 'Any' : 'Unknown')
    if (flags & TypeFlags.EnumLike) return definitions.enumeration(type)
    if (flags & TypeFlags.Boolean) return build('Boolean')
    if (type.isUnion()) return this.union(type)
    if (type.isIntersection()) return this.intersection(type)
    if (type.isStringLiteral() || type.isNumberLiteral()) return build('Literal', codeOfJson(type.value))
    if (flags & TypeFlags.BooleanLiteral) return build('Literal', checker.typeToString(type))
    if (flags & (TypeFlags.TemplateLiteral | TypeFlags.StringMapping)) return convertTemplate(type, this)
    if (flags & TypeFlags.String) return build('String')
    if (flags & TypeFlags.Number) return build('Number')
    if (flags & TypeFlags.Null) return build('Null')
    if (flags & (TypeFlags.Never | TypeFlags.VoidLike)) return build('Never')
    if (flags & TypeFlags.NonPrimitive) return build('Object', { entries: [] })
    if (isDate(type)) return DATE_TIME
    if (checker.isTupleType(type)) return convertTuple(type as ts.TupleTypeReference, this, node)
    const item = checker.isArrayLikeType(type) ? type.getNumberIndexType() : undefined
    if (!item) return convertObject(type, this)
    const written =
      node && ts.isTypeOperatorNode(node) && ts.isArrayTypeNode(node.type) ? node.type.elementType : undefined
    return this.array(this.convert(item, written), !type.getProperty('push'))
  }

  private union(type: ts.UnionType): Code | undefined {
    let members = orderedMembers(type).filter((member) => !isAbsence(member))
    const isFlag = ({ flags }: ts.Type): boolean => Boolean(flags & TypeFlags.BooleanLiteral)
    if (members.filter(isFlag).length === 2)
      members = [...new Set(members.map((member) => (isFlag(member) ? this.checker.getBooleanType() : member)))]
    const wholeEnum = (member: ts.Type): ts.Type => {
      const base = member.flags & TypeFlags.EnumLiteral ? this.checker.getBaseTypeOfLiteralType(member) : member
      return base.isUnion() && base.types.every((other) => members.includes(other)) ? base : member
    }
    return buildUnion([...new Set(members.map(wholeEnum))].map((member) => this.convertType(member)))
  }

  private intersection(type: ts.IntersectionType, node?: ts.IntersectionTypeNode): Code | undefined {
    // A brand exists only for the compiler.
    const branded = type.types.find(
      (member) =>
        !(member.flags & (TypeFlags.Object | TypeFlags.NonPrimitive | TypeFlags.InstantiableNonPrimitive)) ||
        this.checker.isArrayLikeType(member) ||
        isDate(member),
    )
    if (branded) return this.convertType(branded)
    const items = type.types.flatMap((member, index) => this.convert(member, node?.types[index]) ?? [])
    return items.length > 1 ? build('Intersect', { items }) : items[0]
  }

  private array(item: Code | undefined, isReadonly: boolean): Code | undefined {
    const array = item && build('Array', item)
    return array && isReadonly ? this.definitions.immutable(array, this) : array
  }

  record(key: Code, value: Code | undefined): Code | undefined {
    return value && build('Record', key, value)
  }
}

/** `typeof SomeEnum` and `typeof SomeClass` carry the symbol of the type with that name. */
function isTypeOfValue(type: ts.Type, symbol: ts.Symbol | undefined): boolean {
  return (
    symbol !== type.aliasSymbol &&
    Boolean(type.flags & TypeFlags.Object && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Anonymous)
  )
}
