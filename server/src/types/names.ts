import { ts } from 'ts-morph'
import { groupBy } from '../../../shared/collections'
import { evaluate } from '../evaluate/language/expressions'
import { moduleSyntaxOf, NAMESPACE } from '../evaluate/modules/module-syntax'
import type { Modules } from '../evaluate/modules/modules'
import { Run } from '../evaluate/run'
import { Unknown, type Value } from '../evaluate/values'
import { cachedByIdentity } from '../incremental/cached'
import { localDeclarationOf } from '../workspace/local-declarations'
import { walk } from '../workspace/parse'
import { fileOf } from '../workspace/spans'

export type TypeDeclaration =
  ts.InterfaceDeclaration | ts.TypeAliasDeclaration | ts.EnumDeclaration | ts.ClassDeclaration

export function isTypeDeclaration(node: ts.Node): node is TypeDeclaration {
  return (
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isClassDeclaration(node)
  )
}

type Block = ts.Node & { statements: readonly ts.Statement[] }

const typesIn = cachedByIdentity((block: Block) =>
  groupBy(block.statements.filter(isTypeDeclaration), ({ name }) => name?.text),
)

/** Finds what a name in a type or an expression stands for, by syntax and evaluation alone. */
export class Names {
  constructor(private readonly modules: Modules) {}

  /** The declarations of the type with this name as seen from a node. Empty when it is a parameter or not found. */
  typeNamed(name: string, from: ts.Node): TypeDeclaration[] {
    for (let scope: ts.Node | undefined = from; scope; scope = scope.parent) {
      if ((scope as ts.SignatureDeclaration).typeParameters?.some((parameter) => parameter.name.text === name))
        return []
      const own = 'statements' in scope ? typesIn(scope as Block).get(name) : undefined
      if (own) return own
    }
    const imported = moduleSyntaxOf(from.getSourceFile()).imports.get(name)
    return imported ? this.exportedType(imported.specifier, imported.name, fileOf(from)) : []
  }

  typeAt(name: ts.Node): TypeDeclaration[] {
    if (ts.isIdentifier(name)) return this.typeNamed(name.text, name)
    const imported = ts.isQualifiedName(name)
      ? moduleSyntaxOf(name.getSourceFile()).imports.get(name.left.getText())
      : undefined
    return ts.isQualifiedName(name) && imported?.name === NAMESPACE
      ? this.exportedType(imported.specifier, name.right.text, fileOf(name))
      : []
  }

  private exportedType(specifier: string, name: string, fromFile: string): TypeDeclaration[] {
    const link = this.modules.linker.link(specifier, name, fromFile)
    const source = link.kind === 'variable' ? this.modules.workspace.syntaxTree(link.file) : undefined
    return (source && link.kind === 'variable' && typesIn(source).get(link.local)) || []
  }

  /** The value of an expression that stands anywhere in a file. Of a function's own names, only constants are known. */
  valueAt(expression: ts.Node, depth = 0): Value {
    const module = this.modules.get(fileOf(expression))
    if (!module || depth > MAX_LOCAL_DEPTH) return Unknown.atRunTime(expression)
    const run = new Run(module)
    const start = ts.isPropertyAccessExpression(expression) ? expression.expression : expression
    if (ts.isIdentifier(start) && start.text !== 'arguments' && !localDeclarationOf(start))
      return run.guarded(expression, () => evaluate(expression, module.scope, run))
    const scope = module.scope.child(run.epoch, {
      thisValue: Unknown.atRunTime(expression),
      args: [],
      returns: [],
    })
    const declareLocal = (name: ts.Node): boolean => {
      const isMember = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name
      const local =
        ts.isIdentifier(name) && !isMember && !scope.findOwn(name.text) ? localDeclarationOf(name) : undefined
      if (!local || !ts.isIdentifier(name)) return true
      const isConstant =
        ts.isVariableDeclaration(local) && ts.isIdentifier(local.name) && local.parent.flags & ts.NodeFlags.Const
      const value =
        isConstant && local.initializer && local.end < expression.end
          ? this.valueAt(local.initializer, depth + 1)
          : Unknown.atRunTime(local)
      scope.declare(name.text, value, run.epoch)
      return false
    }
    if (declareLocal(expression)) walk(expression, declareLocal)
    return run.guarded(expression, () => evaluate(expression, scope, run))
  }
}

const MAX_LOCAL_DEPTH = 4
