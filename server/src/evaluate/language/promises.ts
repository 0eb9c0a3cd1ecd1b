import { ts } from 'ts-morph'
import { walk } from '../../workspace/parse'

/** Whether nothing waits for the promise of this call or uses its value, as in `main()` and `main().catch(log)`. */
export function isUnawaited(call: ts.Node): boolean {
  const { parent } = call
  if (!ts.isCallExpression(call)) return false
  if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return true
  return (
    ts.isPropertyAccessExpression(parent) && /^(catch|finally)$/.test(parent.name.text) && isUnawaited(parent.parent)
  )
}

/** The statements before the first one that waits, and the others. `undefined` when none does. */
export function splitAtAwait(
  statements: readonly ts.Statement[],
): { before: ts.Statement[]; after: ts.Statement[] } | undefined {
  const index = statements.findIndex(waits)
  return index < 0 ? undefined : { before: statements.slice(0, index), after: statements.slice(index) }
}

function waits(statement: ts.Statement): boolean {
  let found = false
  if (ts.isFunctionDeclaration(statement)) return false
  walk(statement, (node) => {
    found ||= ts.isAwaitExpression(node) || node.kind === ts.SyntaxKind.AwaitKeyword
    return !found && !ts.isFunctionLike(node)
  })
  return found
}
