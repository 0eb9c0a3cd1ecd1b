import { ts } from 'ts-morph'
import type { Run } from '../run'
import type { Scope } from '../scope'
import { Accessor, Closure, define, gapOf, markGap, type PlainObject, Unknown, type Value } from '../values'
import { stamp } from '../values/provenance'
import { evaluate } from './expressions'
import { copyMembers, itemsOf, markOverridable, toKey } from './members'
import { toText, withinLimits } from './operators'
import { withPosition } from './regexp-state'

export function propertyKey(name: ts.PropertyName, scope: Scope, run: Run): string | symbol | Unknown {
  return ts.isComputedPropertyName(name) ? toKey(evaluate(name.expression, scope, run), name) : name.text
}

/** Up to this size, searching a literal for a key costs less than a table of its keys. */
const MAX_SEARCHED = 20

function hasPlainKey(property: ts.ObjectLiteralElementLike): boolean {
  return !!property.name && !ts.isComputedPropertyName(property.name)
}

export function evaluateObject(node: ts.ObjectLiteralExpression, scope: Scope, run: Run): PlainObject {
  const isPlain = node.properties.length <= MAX_SEARCHED && node.properties.every(hasPlainKey)
  const keys = isPlain ? undefined : new Map<PropertyKey, ts.Node>()
  const object: PlainObject = stamp({}, { node, epoch: run.epoch, keys: keys ?? node })
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      copyMembers(object, evaluate(property.expression, scope, run), { node: property, scope, run })
      continue
    }
    const key = propertyKey(property.name, scope, run)
    const value = propertyValue(property, key instanceof Unknown ? undefined : object[key], scope, run)
    if (key instanceof Unknown) {
      markOverridable(object, key)
      markGap(object, key)
    } else {
      define(object, key, value)
      keys?.set(key, property)
    }
  }
  return object
}

function propertyValue(
  property: Exclude<ts.ObjectLiteralElementLike, ts.SpreadAssignment>,
  earlier: Value,
  scope: Scope,
  run: Run,
): Value {
  if (ts.isPropertyAssignment(property)) return evaluate(property.initializer, scope, run)
  if (ts.isShorthandPropertyAssignment(property)) return evaluate(property.name, scope, run)
  return methodValue(new Closure(property, scope), earlier)
}

/** A getter and a setter of one name make up one property. */
export function methodValue(closure: Closure, earlier: Value): Value {
  const other = earlier instanceof Accessor ? earlier : undefined
  if (ts.isGetAccessorDeclaration(closure.node)) return new Accessor(closure, other?.setter)
  return ts.isSetAccessorDeclaration(closure.node) ? new Accessor(other?.getter, closure) : closure
}

function hasSpread(elements: readonly ts.Expression[]): boolean {
  for (const element of elements) if (ts.isSpreadElement(element)) return true
  return false
}

export function evaluateArray(node: ts.ArrayLiteralExpression, scope: Scope, run: Run): Value[] {
  const keys = hasSpread(node.elements) ? new Map<PropertyKey, ts.Node>() : undefined
  return stamp(evaluateList(node.elements, scope, run, keys), { node, epoch: run.epoch, keys: keys ?? node })
}

/** Array elements or call arguments, with spreads expanded. */
export function evaluateList(
  elements: readonly ts.Expression[],
  scope: Scope,
  run: Run,
  origins?: Map<PropertyKey, ts.Node>,
): Value[] {
  // Allocate the exact size to save memory: `push` reserves spare room, and most of these arrays are kept.
  if (!hasSpread(elements)) {
    const values = new Array<Value>(elements.length)
    for (let index = 0; index < values.length; index++) values[index] = evaluate(elements[index] as ts.Node, scope, run)
    return withinLimits(values)
  }
  const items: Value[] = []
  for (const element of elements) {
    if (ts.isSpreadElement(element)) {
      const spread = itemsOf(evaluate(element.expression, scope, run), { node: element, scope, run })
      run.step(spread.length)
      for (const item of spread) items.push(item)
      markGap(withinLimits(items), gapOf(spread))
    } else {
      origins?.set(String(items.length), element)
      items.push(evaluate(element, scope, run))
    }
  }
  return withinLimits(items)
}

export function evaluateTemplate(node: ts.TemplateExpression, scope: Scope, run: Run): Value {
  let text = node.head.text
  for (const { expression, literal } of node.templateSpans) {
    const part = toText(run.view(evaluate(expression, scope, run)), node)
    if (part instanceof Unknown) return part
    text = withinLimits(text + part + literal.text)
  }
  return text
}

/** The arguments that a tag function receives. */
export function templateArguments(template: ts.TemplateLiteral, scope: Scope, run: Run): Value[] {
  const spans = ts.isTemplateExpression(template) ? template.templateSpans : []
  const parts = ts.isTemplateExpression(template) ? [template.head, ...spans.map(({ literal }) => literal)] : [template]
  const raw = parts.map((part) => (part.rawText ?? part.text).replaceAll('\r\n', '\n'))
  const strings = Object.defineProperty(
    parts.map(({ text }) => text),
    'raw',
    { value: run.adopt(raw, template) },
  )
  return [run.adopt(strings, template), ...spans.map(({ expression }) => evaluate(expression, scope, run))]
}

export function evaluateRegExp(node: ts.RegularExpressionLiteral, _scope: Scope, run: Run): Value {
  const end = node.text.lastIndexOf('/')
  try {
    return withPosition(new RegExp(node.text.slice(1, end), node.text.slice(end + 1)), run)
  } catch {
    return Unknown.about(node, 'is not a valid regular expression')
  }
}
