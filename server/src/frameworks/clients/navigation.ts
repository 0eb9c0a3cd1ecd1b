import { ts } from 'ts-morph'
import { PartialLibrary } from '../../composition/framework'
import { Recorder, type RecorderKind } from '../../composition/recorder'
import { argumentOf, type Written } from '../../composition/written'
import type { Target } from '../../contract/calls'
import {
  define,
  HostRecord,
  isPlainObject,
  keysOf,
  markGap,
  Native,
  type PlainObject,
  type Value,
} from '../../evaluate/values'
import { noteEntry } from '../../evaluate/values/provenance'
import type { Client } from './client'

const SPECIFIER = '@lx-frontend/router-params-validator'
const VALIDATOR: RecorderKind = { chained: ['extendRules'] }
const FORMAT_PATTERNS: Record<string, string> = {
  numStr: '^\\d+$',
  boolStr: '^([Tt][Rr][Uu][Ee]|[Ff][Aa][Ll][Ss][Ee])$',
}

const createSchemaWithProperties = new Native((call) => {
  const list = argumentOf(call, 0)
  const properties: PlainObject = call.run.adopt(markGap({}, list.gap), call.node)
  const named = list.items.filter((item) => item.at('name').text !== undefined)
  for (const item of named) {
    const { name, required: _required, ...keywords } = item.value as PlainObject
    define(properties, name as string, { type: 'string', ...keywords })
    noteEntry(properties, name as string, item.at('name').node)
  }
  const required = named.filter((item) => item.at('required').value === true).map((item) => item.at('name').value)
  return call.run.adopt({ type: 'object', properties, required }, call.node)
})

/** The package's own formats and keywords as JSON Schema. Any other format is the user's, and is not checked. */
function lowerRule(rule: Written): Value {
  if (!isPlainObject(rule.value)) return rule.value
  const { is, oneOf, format, ...schema } = rule.value
  if (is !== undefined) schema.const = is
  if (oneOf !== undefined) schema.enum = oneOf
  if (typeof format === 'string' && Object.hasOwn(FORMAT_PATTERNS, format))
    schema.allOf = [{ pattern: FORMAT_PATTERNS[format] }]
  const fields = rule.at('properties')
  if (!isPlainObject(fields.value)) return schema
  schema.properties = rule.run.adopt(
    { ...fields.value, ...Object.fromEntries(fields.entries.map(([name, field]) => [name, lowerRule(field)])) },
    fields.node,
    [fields.value],
  )
  // These two keywords also refuse a value that is absent.
  const demanded = keysOf(fields.value).filter((name) =>
    ['is', 'oneOf'].some((keyword) => fields.at(name).at(keyword).exists),
  )
  return { ...schema, required: [...new Set([...rule.at('required').texts, ...demanded])] }
}

/** The rules of `@lx-frontend/router-params-validator`, for what a page may be given by each page that leads to it. */
export const navigation: Client = {
  libraries: {
    [SPECIFIER]: () =>
      new PartialLibrary(SPECIFIER, {
        createValidator: new Native((call) => Recorder.create(VALIDATOR, call)),
        createSchemaWithProperties,
        customFormats: new HostRecord({ numStr: 'numStr', boolStr: 'boolStr' }),
      }),
  },
  callee: /\.validate\b(?=\s*\([^()]*,[^()]*,|$)/,
  read({ expression, arguments: [fromNode, toNode, query] }, { survey, valueAt }) {
    const validator = ts.isPropertyAccessExpression(expression) && query ? valueAt(expression.expression) : undefined
    if (!(validator instanceof Recorder) || validator.kind !== VALIDATOR || !fromNode || !toNode || !query)
      return undefined
    const [from, to] = [valueAt(fromNode), valueAt(toNode)]
    if (typeof from !== 'string' || typeof to !== 'string') return undefined
    const tables = [
      validator.creation,
      ...survey
        .invocationsOn(validator)
        .filter(({ method }) => method === 'extendRules')
        .map(({ call }) => call),
    ].map((call) => argumentOf(call, 0))
    // A later table replaces all the rules of a page.
    const pages = new Map(tables.flatMap(({ entries }) => entries))
    const [page, label] = [pages.get(to), `${from} → ${to}`]
    const rule = page?.at(from)
    const target: Target | undefined = rule?.exists
      ? {
          label,
          node: rule.keyNode ?? rule.node,
          inputs: [{ slot: 'query', schema: lowerRule(rule), node: rule.node }],
          profile: { coerces: [], fillsDefaults: [] },
        }
      : undefined
    const isCertain = !target && [...tables, page].every((table) => !table?.gap)
    return {
      label,
      node: toNode,
      statesTarget: true,
      data: [{ slot: 'query', node: query }],
      targets: target ? [target] : [],
      neighbours: isCertain
        ? [...pages].flatMap(([name, { keys }]) => keys.map((source) => `${source} → ${name}`))
        : [],
      alsoNamedAt: [page?.keyNode, ...(page?.entries ?? []).map(([, { keyNode }]) => keyNode)].filter(
        (node) => node !== undefined,
      ),
    }
  },
}
