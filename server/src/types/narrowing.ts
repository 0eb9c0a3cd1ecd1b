import { ts } from 'ts-morph'
import { type Shape, membersOf, unionOf, without } from '../contract/shape'
import { cachedByIdentity, lazy } from '../incremental/cached'
import { localDeclarationOf } from '../workspace/local-declarations'
import { boundNames, unwrap, walk } from '../workspace/parse'

/**
 * The checker keeps a `null` that the code has ruled out when the test rests on a package that is not installed, or on
 * a filter that is no type guard. So a value that the code has tested is taken to be there.
 */

interface Test {
  /** Such as `result.data`. */
  path: string
  position: number
}

function pathOf(expression: ts.Node): string | undefined {
  const node = unwrap(expression)
  if (ts.isIdentifier(node)) return node.text
  const holder = ts.isPropertyAccessExpression(node) ? pathOf(node.expression) : undefined
  return holder && `${holder}.${(node as ts.PropertyAccessExpression).name.text}`
}

/** What a condition, or an assertion such as `invariant(user)`, looks at. */
function subjectsOf(expression: ts.Node): ts.Node[] {
  const node = unwrap(expression)
  if (ts.isPrefixUnaryExpression(node)) return subjectsOf(node.operand)
  if (ts.isBinaryExpression(node)) return [...subjectsOf(node.left), ...subjectsOf(node.right)]
  return ts.isCallExpression(node) ? node.arguments.flatMap(subjectsOf) : [node]
}

const testsIn = cachedByIdentity((body: ts.Node): Test[] => {
  const tests: Test[] = []
  walk(body, (node) => {
    const isAssertion = ts.isExpressionStatement(node) && ts.isCallExpression(node.expression)
    const condition = ts.isIfStatement(node)
      ? node.expression
      : ts.isConditionalExpression(node)
        ? node.condition
        : undefined
    const tested = isAssertion ? node.expression.arguments[0] : condition
    for (const subject of tested ? subjectsOf(tested) : []) {
      const path = pathOf(subject)
      if (path) tests.push({ path, position: subject.end })
    }
  })
  return tests
})

/** The names that were taken from one object with this one, as `error` with `data`. */
function siblingsOf(node: ts.Node): string[] {
  const declaration = ts.isIdentifier(node) ? localDeclarationOf(node) : undefined
  return declaration && ts.isVariableDeclaration(declaration) ? boundNames(declaration.name) : []
}

export function narrowed(shape: Shape, expression: ts.Node): Shape {
  const path = pathOf(expression)
  const body = path && ts.findAncestor(expression, ts.isFunctionLike)
  if (!path || !body) return shape
  const tested = testsIn(body)
    .filter(({ position }) => position <= expression.pos)
    .map((test) => test.path)
  const holder = path.slice(0, path.lastIndexOf('.') + 1)
  const siblings = siblingsOf(unwrap(expression))
  const isOutcome = (other: string): boolean =>
    /^(err|error|ok|success)$/.test(other.slice(holder.length)) && other.startsWith(holder)
  const isTested = tested.some(
    (other) => other === path || siblings.includes(other) || (holder !== '' && isOutcome(other)),
  )
  const keys = tested.filter((other) => other.startsWith(`${path}.`)).map((other) => other.slice(path.length + 1))
  const own = isTested ? present(shape) : shape
  return keys.length > 0 ? unionOf(membersOf(own).map((member) => withPresent(member, keys))) : own
}

function present(shape: Shape): Shape {
  return shape.kind === 'union' ? without(shape, 'null', 'undefined') : shape
}

function withPresent(shape: Shape, keys: string[]): Shape {
  if (shape.kind !== 'object') return shape
  const properties = [...shape.properties].map(
    ([name, property]) =>
      [name, keys.includes(name) ? { ...property, shape: lazy(() => present(property.shape())) } : property] as const,
  )
  return { ...shape, properties: new Map(properties) }
}

const KEEPS_ITEMS = /^(slice|sort|toSorted|reverse|toReversed)$/

/** The test of the `filter` call that the list comes from, through calls that keep its items. */
export function filterOf(expression: ts.Node): ts.Node | undefined {
  const node = unwrap(expression)
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return undefined
  const { name, expression: list } = node.expression
  return name.text === 'filter' ? node.arguments[0] : KEEPS_ITEMS.test(name.text) ? filterOf(list) : undefined
}

export function filtered(list: Shape, test: ts.Node): Shape {
  const keys: string[] = []
  walk(test, (node) => void (ts.isPropertyAccessExpression(node) && keys.push(node.name.text)))
  const itemsOf = (items: Shape): Shape => unionOf(membersOf(present(items)).map((member) => withPresent(member, keys)))
  return unionOf(
    membersOf(list).map((member) =>
      member.kind === 'array' ? { ...member, items: lazy(() => itemsOf(member.items())) } : member,
    ),
  )
}
