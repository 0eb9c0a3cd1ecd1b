import { ts } from 'ts-morph'
import { cachedByIdentity } from '../../incremental/cached'
import { hasModifier, walk } from '../../workspace/parse'
import { declaredNames, DEFAULT_EXPORT } from '../language/statements'

/** Stands for the whole module, as in `import * as`. */
export const NAMESPACE = '*'
/** Stands for what `require` returns. */
export const REQUIRED = '='

export interface ImportedName {
  specifier: string
  name: string
}

/** What a file imports and exports, values and types alike. */
export interface ModuleSyntax {
  imports: Map<string, ImportedName>
  exports: Map<string, { local: string } | ImportedName>
  /** The specifiers of `export * from`. */
  stars: string[]
  /** Its exports are whatever `module.exports` ends up holding. */
  isCommonJs: boolean
}

export const moduleSyntaxOf = cachedByIdentity((source: ts.SourceFile): ModuleSyntax => {
  const syntax: ModuleSyntax = { imports: new Map(), exports: new Map(), stars: [], isCommonJs: false }
  for (const statement of source.statements) {
    if (ts.isImportDeclaration(statement)) readImport(statement, syntax)
    else if (ts.isExportDeclaration(statement)) readExport(statement, syntax)
    else readDeclaration(statement, syntax)
  }
  for (const [name, target] of syntax.exports) {
    const imported = 'local' in target ? syntax.imports.get(target.local) : undefined
    if (imported) syntax.exports.set(name, imported)
  }
  const hasNoExports = syntax.exports.size === 0 && syntax.stars.length === 0
  syntax.isCommonJs ||= hasNoExports && (source.fileName.endsWith('.json') || usesExports(source))
  return syntax
})

function usesExports(source: ts.SourceFile): boolean {
  let isUsed = false
  if (source.text.includes('exports'))
    walk(source, (node) => void (isUsed ||= ts.isIdentifier(node) && node.text === 'exports'))
  return isUsed
}

function readImport({ importClause, moduleSpecifier }: ts.ImportDeclaration, { imports }: ModuleSyntax): void {
  if (!importClause || !ts.isStringLiteral(moduleSpecifier)) return
  const specifier = moduleSpecifier.text
  const { name, namedBindings } = importClause
  if (name) imports.set(name.text, { specifier, name: 'default' })
  if (!namedBindings) return
  if (ts.isNamespaceImport(namedBindings)) imports.set(namedBindings.name.text, { specifier, name: NAMESPACE })
  else
    for (const element of namedBindings.elements)
      imports.set(element.name.text, { specifier, name: (element.propertyName ?? element.name).text })
}

function readExport({ exportClause, moduleSpecifier }: ts.ExportDeclaration, { exports, stars }: ModuleSyntax): void {
  const specifier = moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text : undefined
  if (exportClause && ts.isNamedExports(exportClause)) {
    for (const element of exportClause.elements) {
      const name = (element.propertyName ?? element.name).text
      exports.set(element.name.text, specifier === undefined ? { local: name } : { specifier, name })
    }
  } else if (specifier === undefined) return
  else if (exportClause) exports.set(exportClause.name.text, { specifier, name: NAMESPACE })
  else stars.push(specifier)
}

function readDeclaration(statement: ts.Statement, syntax: ModuleSyntax): void {
  if (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)) {
    const { expression } = statement.moduleReference
    if (ts.isStringLiteral(expression))
      syntax.imports.set(statement.name.text, { specifier: expression.text, name: REQUIRED })
  }
  if (ts.isExportAssignment(statement)) {
    if (statement.isExportEquals) syntax.isCommonJs = true
    else syntax.exports.set('default', { local: DEFAULT_EXPORT })
  }
  if (!hasModifier(statement, ts.SyntaxKind.ExportKeyword)) return
  const isType = ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement)
  for (const local of isType ? [statement.name.text] : declaredNames(statement)) {
    syntax.exports.set(hasModifier(statement, ts.SyntaxKind.DefaultKeyword) ? 'default' : local, { local })
  }
}
