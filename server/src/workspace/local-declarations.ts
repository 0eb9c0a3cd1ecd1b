import { ts } from 'ts-morph'
import { boundNames } from './parse'

interface Binder {
  parameters?: readonly ts.Node[]
  statements?: readonly ts.Node[]
  initializer?: ts.Node
}

/** The declaration inside a function that the identifier refers to, if it is not a top-level name. */
export function localDeclarationOf(identifier: ts.Identifier): ts.Node | undefined {
  const { text } = identifier
  const binds = (node: ts.Node): boolean => {
    const { name } = node as { name?: ts.BindingName }
    return name !== undefined && (ts.isIdentifier(name) ? name.text === text : boundNames(name).includes(text))
  }
  const among = (list: ts.Node | undefined): ts.Node | undefined =>
    list && ts.isVariableDeclarationList(list) ? list.declarations.find(binds) : undefined
  for (let scope = identifier.parent; !ts.isSourceFile(scope); scope = scope.parent) {
    const { parameters, statements, initializer } = scope as Binder
    const found = parameters?.find(binds) ?? among(initializer)
    if (found) return found
    if (!statements) continue
    for (const statement of statements) {
      const variable = ts.isVariableStatement(statement) && among(statement.declarationList)
      if (variable || (ts.isFunctionDeclaration(statement) && binds(statement))) return variable || statement
    }
  }
  return undefined
}
