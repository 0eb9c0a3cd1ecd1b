import { ts } from 'ts-morph'
import type { Survey } from '../../composition/survey'
import { HOLE, type Request, type ResolvedCall } from '../../contract/calls'
import type { Value } from '../../evaluate/values'
import type { LibraryTable } from '../../libraries/library'
import { unwrap } from '../../workspace/parse'

export interface ClientContext {
  survey: Survey
  /** Whether some code sets a default base URL, which evaluation does not see. */
  setsBaseAtRunTime: boolean
  /** The value of an expression that stands anywhere in a file. */
  valueAt: (node: ts.Node) => Value
}

/** Reads the calls of one client library. They mostly stand in functions that no evaluation reaches. */
export interface Client {
  libraries: LibraryTable
  /** Matches the text of a call's callee, and so of any file that has such a call. */
  callee: RegExp
  /** Without this in some file of the workspace, such callees are something else, such as a route's declaration. */
  requiredMention?: RegExp
  /** Matches code that sets a default base URL. */
  baseSetter?: RegExp
  /** What its tables declare. */
  declared?(context: ClientContext): Request[]
  read(call: ts.CallExpression, context: ClientContext): Request | ResolvedCall | undefined
}

/** The text of a URL, with a hole for each part that is not known. */
export function urlAt(given: ts.Node, context: ClientContext): string {
  const node = unwrap(given)
  if (ts.isTemplateExpression(node))
    return (
      node.head.text +
      node.templateSpans.map(({ expression, literal }) => urlAt(expression, context) + literal.text).join('')
    )
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken)
    return urlAt(node.left, context) + urlAt(node.right, context)
  const value = context.valueAt(node)
  return typeof value === 'string' || typeof value === 'number' ? String(value) : HOLE
}

/** As axios joins them: an absolute URL stands alone. */
export function withBase(base: Value, url: string): string {
  if (base === undefined || base === '' || /^([a-z]+:)?\/\//i.test(url)) return url
  return `${typeof base === 'string' ? base.replace(/\/$/, '') : HOLE}/${url.replace(/^\//, '')}`
}

/** The expression under a key of an object literal. */
export function memberNode(object: ts.Node | undefined, key: string): ts.Node | undefined {
  const member =
    object && ts.isObjectLiteralExpression(object)
      ? object.properties.findLast(({ name }) => name?.getText().replace(/['"]/g, '') === key)
      : undefined
  return member && ts.isPropertyAssignment(member) ? member.initializer : member?.name
}
