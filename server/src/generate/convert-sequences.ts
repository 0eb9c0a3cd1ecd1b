import { ts } from 'ts-morph'
import { build, type Code, codeOfJson } from './code'
import type { Converter } from './converter'

/** Tuples and template literals, whose meaning lies in the order of their parts. */

const { ElementFlags, TypeFlags } = ts

export function convertTuple(
  type: ts.TupleTypeReference,
  converter: Converter,
  node: ts.Node | undefined,
): Code | undefined {
  const { checker, definitions } = converter
  const { elementFlags, minLength, readonly: isReadonly, combinedFlags } = type.target
  if (combinedFlags & ElementFlags.Variadic) return definitions.parameterFor(type, converter)
  const tuple = node && ts.isTypeOperatorNode(node) ? node.type : node
  const written =
    tuple && ts.isTupleTypeNode(tuple)
      ? tuple.elements.map((element) =>
          ts.isNamedTupleMember(element) || ts.isOptionalTypeNode(element) ? element.type : element,
        )
      : []
  const converted = checker
    .getTypeArguments(type)
    .slice(0, elementFlags.length)
    .map((item, index) => converter.convert(item, written[index]))
  const items = converted.filter((item) => item !== undefined)
  if (items.length < converted.length) return undefined
  if (!(combinedFlags & ~ElementFlags.Required))
    return isReadonly ? definitions.immutable(build('Tuple', { items }), converter) : build('Tuple', { items })

  const typeArgument = definitions.typeText(type)
  const restIndex = elementFlags.findIndex((flags) => flags & ElementFlags.Rest)
  if (restIndex < 0) {
    const lengths = Array.from({ length: items.length - minLength + 1 }, (_unused, extra) => minLength + extra)
    return {
      builder: 'Unsafe',
      typeArgument,
      args: [build('Union', { items: lengths.map((length) => build('Tuple', { items: items.slice(0, length) })) })],
    }
  }
  const tail = items.slice(restIndex)
  if (tail.length > 1) converter.remark('has elements after its rest, whose order JSON Schema cannot check')
  const rest = tail.length > 1 ? build('Union', { items: tail }) : (tail[0] as Code)
  const leading = items.slice(0, restIndex)
  const minItems = { key: 'minItems', value: String(minLength) }
  if (leading.every((item) => JSON.stringify(item) === JSON.stringify(rest)))
    return { builder: 'Unsafe', typeArgument, args: [build('Array', rest, { entries: [minItems] })] }
  const entries = [
    { key: 'type', value: { text: 'array' } },
    { key: 'items', value: { items: leading } },
    { key: 'additionalItems', value: rest },
    minItems,
  ]
  return { builder: 'Unsafe', typeArgument, args: [{ entries }] }
}

const HOLES: [ts.TypeFlags, string][] = [
  [TypeFlags.Number, String.raw`[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`],
  [TypeFlags.BigInt, String.raw`-?\d+`],
]

export function convertTemplate(type: ts.Type, converter: Converter): Code | undefined {
  const { definitions } = converter
  const { texts = ['', ''], types = [type] } =
    type.flags & TypeFlags.TemplateLiteral ? (type as ts.TemplateLiteralType) : {}
  const inner = (hole: ts.Type): ts.Type =>
    hole.flags & TypeFlags.StringMapping ? inner((hole as ts.StringMappingType).type) : hole
  if (types.some((hole) => inner(hole).flags & (TypeFlags.InstantiableNonPrimitive | TypeFlags.Index)))
    return definitions.parameterFor(type, converter)
  // TypeBox's own builder misreads pattern characters in the text, and takes only some numbers.
  if (
    types.every(({ flags }) => flags & TypeFlags.String) &&
    texts.every((text) => /^[\w\-/:@#%&=,;~ ]*$/.test(text))
  ) {
    return build('TemplateLiteral', { text: texts.join('${string}') })
  }
  const holePattern = (hole: ts.Type | undefined): string => {
    const mapping = hole && hole.flags & TypeFlags.StringMapping ? hole.symbol.name : ''
    const cased = {
      Uppercase: '[^a-z]*',
      Lowercase: '[^A-Z]*',
      Capitalize: '(?![a-z])[^]*',
      Uncapitalize: '(?![A-Z])[^]*',
    }[mapping]
    return hole ? (cased ?? HOLES.find(([flag]) => hole.flags & flag)?.[1] ?? '[^]*') : ''
  }
  const pattern = `^${texts.map((text, index) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') + holePattern(types[index])).join('')}$`
  return {
    builder: 'Unsafe',
    typeArgument: definitions.typeText(type),
    args: [build('String', codeOfJson({ pattern }))],
  }
}
