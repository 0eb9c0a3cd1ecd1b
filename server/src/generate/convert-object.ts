import { ts } from 'ts-morph'
import { build, type Code, type Entry, lineComment } from './code'
import type { Converter } from './converter'
import { keywordsOf, valueFor } from './documentation'
import { withKeywords } from './keyword-options'
import { isAbsence, isData, isPlainRecord, isReadonly, isUnresolved, membersOfType } from './type-facts'

export function convertObject(type: ts.Type, converter: Converter): Code | undefined {
  const { checker } = converter
  const inherited = new Set<ts.Symbol>()
  const spreads = basesOf(type, converter).flatMap((base): Entry[] => {
    const baseType = checker.getTypeFromTypeNode(base)
    const isUsable = converter.definitions.isExisting(base) || isPlainRecord(baseType, checker)
    const code = isUsable ? converter.definitions.ifCopyable(converter, () => converter.convertNode(base)) : undefined
    if (!code && isUnresolved(baseType))
      converter.remark(`lacks what \`${base.getText()}\` adds: that type cannot be resolved`)
    if (!code) return []
    for (const property of baseType.getProperties())
      if (type.getProperty(property.name)?.declarations?.[0] === property.declarations?.[0])
        inherited.add(type.getProperty(property.name) ?? property)
    return [{ value: { before: '', inner: code, after: '.properties' } }]
  })
  const own = type
    .getProperties()
    .filter((property) => isData(property) && !inherited.has(property) && !isMethodOfClass(property))
  const entries = [...spreads, ...own.map((property) => convertProperty(property, converter))]

  const indexes = checker
    .getIndexInfosOfType(type)
    .filter(({ keyType }) => !(keyType.flags & ts.TypeFlags.ESSymbolLike))
  const index = indexes.find(({ keyType }) => keyType.flags & ts.TypeFlags.String) ?? indexes[0]
  const value = index && converter.convert(index.type, index.declaration?.type)
  if (!index || !value) return entries.length > 0 || !index ? build('Object', { entries }) : undefined
  const isAnyKey = Boolean(index.keyType.flags & ts.TypeFlags.String)
  const key = isAnyKey ? build('String') : (converter.convertType(index.keyType) ?? build('String'))
  if (entries.length === 0) return converter.record(key, value)
  if (!isAnyKey) return build('Intersect', { items: [build('Object', { entries }), build('Record', key, value)] })
  return build('Object', { entries }, { entries: [{ key: 'additionalProperties', value }] })
}

/** The `extends` of the interface or class that is being defined. */
function basesOf(type: ts.Type, { definition }: Converter): ts.ExpressionWithTypeArguments[] {
  const declarations = type === definition.type && type.isClassOrInterface() ? (type.symbol.declarations ?? []) : []
  const clauses = declarations.flatMap((node) =>
    ts.isInterfaceDeclaration(node) || ts.isClassLike(node) ? (node.heritageClauses ?? []) : [],
  )
  return clauses.flatMap(({ token, types }) => (token === ts.SyntaxKind.ExtendsKeyword ? types : []))
}

function isMethodOfClass({ declarations = [] }: ts.Symbol): boolean {
  return declarations.some(ts.isMethodDeclaration) && declarations.some(({ parent }) => ts.isClassLike(parent))
}

/** A property of an object, or a parameter of a function. */
export function convertProperty(property: ts.Symbol, converter: Converter): Entry {
  const { checker, definitions, path, remarks } = converter
  const declarations = property.declarations ?? []
  const [declaration] = declarations
  const type = checker.getTypeOfSymbol(property)
  const earlier = remarks.splice(0)
  path.push(property.name)
  const usesBefore = converter.definition.uses.length
  const converted = converter.convert(type, declaration && writtenTypeOf(declaration))
  const keywords = keywordsOf(declarations, (given) => valueFor(type, given, checker))
  const value = converted && withKeywords(converted, keywords, converter, usesBefore)
  path.pop()
  const comments = [
    ...(declaration && definitions.keepsCommentsOf(declaration) ? commentsOn(declaration) : []),
    ...definitions.note(remarks.splice(0, Infinity, ...earlier)).map(lineComment),
  ]
  if (!value) return { comments }

  const isOptionalParameter =
    declaration !== undefined && ts.isParameter(declaration) && checker.isOptionalParameter(declaration)
  const isOptional =
    Boolean(property.flags & ts.SymbolFlags.Optional) || isOptionalParameter || membersOfType(type).some(isAbsence)
  const optional = isOptional ? build('Optional', value) : value
  return { key: property.name, value: isReadonly(property) ? build('Readonly', optional) : optional, comments }
}

function writtenTypeOf(declaration: ts.Declaration): ts.TypeNode | undefined {
  return ts.isPropertySignature(declaration) || ts.isPropertyDeclaration(declaration) || ts.isParameter(declaration)
    ? declaration.type
    : undefined
}

/** The lines of the comments before a member and after it on its line. */
function commentsOn(member: ts.Node): string[] {
  const { text } = member.getSourceFile()
  const ranges = [
    ...(ts.getLeadingCommentRanges(text, member.pos) ?? []),
    ...(ts.getTrailingCommentRanges(text, member.end) ?? []),
  ]
  return ranges
    .flatMap(({ pos, end }) => text.slice(pos, end).split(/\r?\n/))
    .map((line) => line.trim().replace(/^\*/, ' *'))
}
