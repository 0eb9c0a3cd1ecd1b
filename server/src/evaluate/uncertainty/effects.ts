import { ts } from 'ts-morph'
import { getOrCreate } from '../../../../shared/collections'
import { cachedByIdentity } from '../../incremental/cached'
import { boundNames, unwrap, walk } from '../../workspace/parse'

/** What a piece of code may change, as far as its syntax tells. */
export interface Effects {
  /** The names and members that it assigns or deletes. */
  targets: ts.Node[]
  calls: (ts.CallExpression | ts.NewExpression)[]
  /** For each name that it declares or assigns, the expressions whose value, or a part of which, that may hold. */
  sources: Map<string, { node: ts.Node; isPart: boolean }[]>
  /** The names that it declares. */
  locals: Map<string, ts.Node[]>
  /** What it returns. */
  results: ts.Node[]
}

const { SyntaxKind } = ts

export const effectsOf = cachedByIdentity((code: ts.Node): Effects => {
  const effects: Effects = { targets: [], calls: [], sources: new Map(), locals: new Map(), results: [] }
  const flow = (name: string, node: ts.Node | undefined, isPart: boolean): void => {
    if (node) getOrCreate(effects.sources, name, () => []).push({ node, isPart })
  }
  const assign = (target: ts.Node, value?: ts.Node, isPart = false): void => {
    for (const leaf of leavesOf(target)) {
      effects.targets.push(leaf)
      if (ts.isIdentifier(leaf)) flow(leaf.text, value, isPart || leaf !== unwrap(target))
    }
  }
  const visit = (node: ts.Node): boolean => {
    if (ts.isVariableDeclaration(node) || ts.isParameter(node)) {
      const collection = collectionBehind(node)
      for (const name of boundNames(node.name)) {
        getOrCreate(effects.locals, name, (): ts.Node[] => []).push(scopeOf(node))
        flow(name, node.initializer ?? collection, collection !== undefined || !ts.isIdentifier(node.name))
      }
    } else if (ts.isCallExpression(node) || ts.isNewExpression(node)) effects.calls.push(node)
    else if (ts.isReturnStatement(node) && node.expression) effects.results.push(node.expression)
    else if (ts.isDeleteExpression(node)) assign(node.expression)
    else if (ts.isBinaryExpression(node) && isAssignment(node.operatorToken.kind)) assign(node.left, node.right)
    else if ((ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) && isStep(node.operator))
      assign(node.operand)
    else if (
      (ts.isForOfStatement(node) || ts.isForInStatement(node)) &&
      !ts.isVariableDeclarationList(node.initializer)
    )
      assign(node.initializer, node.expression, true)
    return !ts.isTypeNode(node)
  }
  if (ts.isArrowFunction(code) && !ts.isBlock(code.body)) effects.results.push(code.body)
  visit(code)
  walk(code, visit)
  return effects
})

export function isAssignment(operator: ts.SyntaxKind): boolean {
  return operator >= SyntaxKind.FirstAssignment && operator <= SyntaxKind.LastAssignment
}

export function isStep(operator: ts.SyntaxKind): boolean {
  return operator === SyntaxKind.PlusPlusToken || operator === SyntaxKind.MinusMinusToken
}

/** Whether the name, where it stands, is one that the code declares itself. */
export function isLocal(name: ts.Identifier, { locals }: Effects, code: ts.Node): boolean {
  const encloses = (outer: ts.Node, inner: ts.Node): boolean => outer.pos <= inner.pos && inner.end <= outer.end
  return locals.get(name.text)?.some((scope) => encloses(scope, name) && encloses(code, scope)) ?? false
}

function scopeOf(declaration: ts.VariableDeclaration | ts.ParameterDeclaration): ts.Node {
  const { parent } = declaration
  if (!ts.isVariableDeclarationList(parent)) return parent
  if (!(parent.flags & ts.NodeFlags.BlockScoped))
    return ts.findAncestor(parent, ts.isFunctionLike) ?? parent.getSourceFile()
  return ts.isVariableStatement(parent.parent) ? parent.parent.parent : parent.parent
}

/** What a loop's variable, or the parameter of a method's callback, takes its values from. */
function collectionBehind({ parent }: ts.VariableDeclaration | ts.ParameterDeclaration): ts.Node | undefined {
  const { parent: outer } = parent
  if (ts.isForOfStatement(outer)) return outer.expression
  return ts.isFunctionLike(parent) && ts.isCallExpression(outer) && ts.isPropertyAccessExpression(outer.expression)
    ? outer.expression.expression
    : undefined
}

function leavesOf(target: ts.Node): ts.Node[] {
  const node = unwrap(target)
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(leavesOf)
  if (ts.isObjectLiteralExpression(node)) return node.properties.flatMap(leavesOf)
  if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) return leavesOf(node.expression)
  if (ts.isPropertyAssignment(node)) return leavesOf(node.initializer)
  if (ts.isShorthandPropertyAssignment(node)) return [node.name]
  return ts.isBinaryExpression(node) ? leavesOf(node.left) : [node]
}
