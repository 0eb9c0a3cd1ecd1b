import { ts } from 'ts-morph'
import { isInstalled } from '../host/paths'
import { isFromStandardLibrary } from '../types/compiler'
import { isTypeDeclaration, type TypeDeclaration } from '../types/names'
import { hasModifier } from '../workspace/parse'
import { fileOf } from '../workspace/spans'

/** Questions about the checker's types that generation asks. */

const { TypeFlags, SymbolFlags } = ts

export function declarationOfType(symbol: ts.Symbol | undefined): TypeDeclaration | undefined {
  const declaration = symbol?.declarations?.find(isTypeDeclaration)
  return declaration?.name && !isFromStandardLibrary(declaration) ? declaration : undefined
}

export function typeParametersOf(declaration: TypeDeclaration | undefined): readonly ts.TypeParameterDeclaration[] {
  return (declaration && 'typeParameters' in declaration && declaration.typeParameters) || []
}

export function isUnresolved(type: ts.Type): boolean {
  const { intrinsicName } = type as { intrinsicName?: string }
  return intrinsicName === 'error' || intrinsicName === 'unresolved'
}

export function membersOfType(type: ts.Type): ts.Type[] {
  return type.isUnion() ? type.types : [type]
}

export function isAbsence({ flags }: ts.Type): boolean {
  return Boolean(flags & TypeFlags.VoidLike)
}

/** Whether JSON has no form for the type: a function, a symbol, a bigint, or an object such as a Map. */
export function isBeyondJson(type: ts.Type, checker: ts.TypeChecker): boolean {
  if (type.flags & (TypeFlags.ESSymbolLike | TypeFlags.BigIntLike)) return true
  if (type.isUnion()) return type.types.every((member) => isAbsence(member) || isBeyondJson(member, checker))
  if (!(type.flags & TypeFlags.Object) || checker.isArrayLikeType(type) || isDate(type)) return false
  if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return true
  const declarations = type.getSymbol()?.declarations ?? []
  const isBuiltIn = declarations.some(
    (node) =>
      (isFromStandardLibrary(node) && !ts.isMappedTypeNode(node)) ||
      (isInstalled(fileOf(node)) && ts.isClassLike(node)),
  )
  return isBuiltIn && type.getProperties().some(({ flags }) => flags & SymbolFlags.Method)
}

export function isDate(type: ts.Type): boolean {
  const symbol = type.getSymbol()
  return symbol?.name === 'Date' && (symbol.declarations ?? []).some(isFromStandardLibrary)
}

/** Whether the type can be worked out only once its type parameters are known. */
export function dependsOnParameters(type: ts.Type): boolean {
  if (type.flags & (TypeFlags.Index | TypeFlags.IndexedAccess | TypeFlags.Conditional | TypeFlags.Substitution))
    return true
  const isMapped = type.flags & TypeFlags.Object && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Mapped
  if (!isMapped) return false
  type.getProperties()
  const { constraintType } = type as { constraintType?: ts.Type }
  const isOpen = (keys: ts.Type): boolean =>
    keys.isUnionOrIntersection()
      ? keys.types.some(isOpen)
      : Boolean(keys.flags & TypeFlags.InstantiableNonPrimitive) || Boolean(keys.flags & TypeFlags.Index)
  return constraintType !== undefined && isOpen(constraintType)
}

const READONLY_CHECK_FLAG = 8

export function isReadonly(property: ts.Symbol): boolean {
  const { links } = property as { links?: { checkFlags?: number } }
  if (links?.checkFlags)
    return Boolean(links.checkFlags & READONLY_CHECK_FLAG) || (!('mappedType' in links) && declaredReadonly(property))
  return declaredReadonly(property)
}

function declaredReadonly({ declarations = [] }: ts.Symbol): boolean {
  return declarations.some((node) => hasModifier(node, ts.SyntaxKind.ReadonlyKeyword))
}

/** Private members, accessors and symbol keys are not part of the data. */
export function isData({ declarations = [], escapedName, flags }: ts.Symbol): boolean {
  const isHidden = declarations.some(
    (node) => hasModifier(node, ts.SyntaxKind.PrivateKeyword) || hasModifier(node, ts.SyntaxKind.ProtectedKeyword),
  )
  const isClassAccessor =
    Boolean(flags & SymbolFlags.Accessor) && declarations.some(({ parent }) => ts.isClassLike(parent))
  return !isHidden && !isClassAccessor && !/^__[@#]/.test(escapedName as string)
}

/** Whether its schema is a single `Object` with no more than its listed properties. */
export function isPlainRecord(type: ts.Type, checker: ts.TypeChecker): boolean {
  const isObject =
    Boolean(type.flags & TypeFlags.Object) &&
    !checker.isArrayLikeType(type) &&
    !isDate(type) &&
    !isBeyondJson(type, checker)
  return isObject && checker.getIndexInfosOfType(type).length === 0 && !dependsOnParameters(type)
}

/** The members of a union in the order in which they are declared, where the checker has its own. */
export function orderedMembers(type: ts.Type): ts.Type[] {
  const { origin } = type as { origin?: ts.Type }
  if (!type.isUnion()) return [type]
  const members = origin?.isUnion() ? origin.types : type.types
  return members.toSorted(
    (a, b) => Number(Boolean(a.flags & TypeFlags.Null)) - Number(Boolean(b.flags & TypeFlags.Null)),
  )
}
