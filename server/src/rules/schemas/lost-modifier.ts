import { ts } from 'ts-morph'
import { checkedInputs } from '../../contract/route'
import { isArray, isPlainObject, keysOf, type Value } from '../../evaluate/values'
import { originOf, provenanceOf, valueOrigin } from '../../evaluate/values/provenance'
import { addMembers, builderCalled, insertAt, replace, wrap } from '../../generate/edits'
import type { BuilderCall } from '../../libraries/typebox/line'
import { isOptional, isOptionalFor } from '../../libraries/typebox/markers'
import { fix, type Report, type Rule } from '../engine/rule'
import { code } from '../engine/wording'

export const lostModifier: Rule = {
  name: 'lost-modifier',
  builderCall(call) {
    const { builder, line } = call
    if (builder === 'Union' || builder === 'Array') return optionalMembers(call)
    if (builder === 'Object') return optionalProperties(call)
    return line.name === '1' && /^(Pick|Omit|Partial|Required)$/.test(builder) ? droppedClosing(call) : undefined
  },
  *route(route) {
    for (const { schema, node, isRequired } of route.profile.validator === 'ajv' ? checkedInputs(route, 'body') : []) {
      if (isRequired !== undefined || !isOptional(schema) || builderCalled(node) !== 'Optional') continue
      const message = `\`Optional\` has no effect around a whole body: a request without one will still fail with ${route.profile.rejectionStatus}.`
      yield { at: (node as ts.CallExpression).expression, severity: 'warning', message }
    }
  },
}

const buildersOf = ({ expression }: ts.CallExpression): string =>
  ts.isPropertyAccessExpression(expression) ? `${expression.expression.getText()}.` : ''

/** The outermost call or list that the node is an argument or element of. */
function outermostAround(node: ts.Node): ts.Node {
  return ts.isCallExpression(node.parent) || ts.isArrayLiteralExpression(node.parent)
    ? outermostAround(node.parent)
    : node
}

function* optionalMembers({ builder, args: [first], node }: BuilderCall): Iterable<Report> {
  for (const member of isArray(first) ? first : [first]) {
    const call = isOptional(member) ? originOf(member) : undefined
    if (!call || !ts.isCallExpression(call) || builderCalled(call) !== 'Optional') continue
    const outer = outermostAround(call)
    const isGivenAgain = [outer, outermostAround(node)].some((around) =>
      /Optional|Partial/.test(builderCalled(around) ?? ''),
    )
    const [inner] = call.arguments
    if (outer === call || isGivenAgain || !inner) continue
    const unwrapped = replace(call, inner.getText())
    const isProperty = builder === 'Union' && ts.isPropertyAssignment(outer.parent)
    yield {
      at: call.expression,
      severity: 'warning',
      message: `\`Optional\` has no effect inside ${builder === 'Union' ? 'a union' : 'an array'}: it works only directly on a property.`,
      fixes: [
        isProperty
          ? fix('Make the property optional', [...wrap(outer, `${buildersOf(call)}Optional(`, ')'), unwrapped])
          : fix('Remove `Optional`', unwrapped, true),
      ],
    }
  }
}

function* optionalProperties({ args: [properties], line, node }: BuilderCall): Iterable<Report> {
  if (!isPlainObject(properties) || !ts.isCallExpression(node)) return
  for (const key of keysOf(properties)) {
    const property: Value = properties[key]
    const isAcrossLines = isOptional(property) && !isOptionalFor(line.name, property)
    const provenance = isOptional(property) ? undefined : provenanceOf(property)
    const isSpread = line.name === '1' && !provenance?.builder && provenance?.sources?.some(isOptional) === true
    const at = isAcrossLines || isSpread ? valueOrigin(properties, key) : undefined
    if (!at) continue
    const cause = isSpread
      ? 'spreading a schema of TypeBox 1 loses its `Optional`'
      : 'its `Optional` is from the other TypeBox line, which this one does not see'
    const fixes = [
      ts.isPropertyAssignment(at.parent) &&
        fix('Make it optional again', wrap(at, `${buildersOf(node)}Optional(`, ')')),
    ]
    yield { at, severity: 'warning', message: `${code(key)} is required, because ${cause}.`, fixes }
  }
}

function* droppedClosing({ builder, args: [source], result, node }: BuilderCall): Iterable<Report> {
  if (
    !isPlainObject(source) ||
    source.additionalProperties !== false ||
    !isPlainObject(result) ||
    'additionalProperties' in result ||
    !ts.isCallExpression(node)
  )
    return
  if (ts.isCallExpression(node.parent) && node.parent.getText().includes('additionalProperties')) return
  const options = node.arguments[/Pick|Omit/.test(builder) ? 2 : 1]
  const option = 'additionalProperties: false'
  const edits = options
    ? ts.isObjectLiteralExpression(options) && addMembers(options, [() => option])
    : insertAt(node, (node.arguments.at(-1) ?? node).end, `, { ${option} }`)
  yield {
    at: node.expression,
    severity: 'warning',
    message: `In TypeBox 1, ${code(builder)} drops \`${option}\`, so this schema takes any extra key.`,
    fixes: [edits && fix(`Restore \`${option}\``, edits)],
  }
}
