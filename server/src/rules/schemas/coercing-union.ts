import { ts } from 'ts-morph'
import type { Json } from '../../contract/json'
import { definitionOf, type Schema } from '../../contract/schema'
import { isArray, isPlainObject } from '../../evaluate/values'
import { Draft } from '../../generate/draft'
import { builderCalled, replace } from '../../generate/edits'
import { isJavaScriptFile } from '../../host/paths'
import { placeOfSchema } from '../engine/places'
import { type Context, type Fix, fix, type Rule } from '../engine/rule'
import { validatorOf } from '../engine/validation'
import { code } from '../engine/wording'

const PROBES: Json[] = [null, '', 0, false]
const SCALARS: Record<string, string> = { String: 'string', Number: 'number', Integer: 'integer', Boolean: 'boolean' }

export const coercingUnion: Rule = {
  name: 'coercing-union',
  concerns: ({ anyOf }) => isArray(anyOf),
  usedSchema(schema, { route: { profile }, slot, declared }, context) {
    if (slot !== 'body' || !isArray(schema.anyOf) || profile.validator !== 'ajv' || !profile.coerces.includes(slot))
      return undefined
    const members = schema.anyOf.filter(isPlainObject)
    if (
      !members.some(({ type }) => type === 'null') ||
      !members.some(({ type }) => Object.values(SCALARS).includes(type as string))
    )
      return undefined
    const validate = validatorOf(schema)
    if (!validate) return undefined
    for (const probe of PROBES) {
      const plain = validate(probe, false)
      const coerced = plain && !plain.problem ? validate(probe, true) : undefined
      const at = coerced && !coerced.problem && coerced.value !== probe ? placeOfSchema(schema) : undefined
      if (!at) continue
      const message = `Ajv converts a value to fit a union's first member, so ${code(JSON.stringify(probe))} in a body reaches the handler as ${code(JSON.stringify(coerced?.value))}.`
      return [
        {
          at,
          severity: 'warning',
          message,
          related: [[declared.keyNode ?? declared.node, 'A route uses it here.']],
          fixes: [useTypeArray(schema, context)],
        },
      ]
    }
    return undefined
  },
}

function useTypeArray(schema: Schema, { modules }: Context): Fix | undefined {
  const call = definitionOf(schema)
  const [list, outerOptions] = call && ts.isCallExpression(call) ? call.arguments : []
  const [member, ...others] =
    list && ts.isArrayLiteralExpression(list)
      ? list.elements.filter((element) => builderCalled(element) !== 'Null')
      : []
  const type = SCALARS[builderCalled(member) ?? '']
  if (!call || !member || !type || others.length > 0) return undefined
  const draft = new Draft(call.getSourceFile(), modules)
  const options = [(member as ts.CallExpression).arguments[0], outerOptions].flatMap((given) =>
    given && ts.isObjectLiteralExpression(given)
      ? given.properties.map((option) => option.getText())
      : given
        ? [`...${given.getText()}`]
        : [],
  )
  const keywords = [`type: [${draft.printer.quoted(type)}, ${draft.printer.quoted('null')}]`, ...options].join(', ')
  const typeArgument = isJavaScriptFile(call.getSourceFile().fileName)
    ? ''
    : `<${type === 'integer' ? 'number' : type} | null>`
  return fix(
    'Use a `type` array',
    draft.finish([replace(call, `${draft.builders}.Unsafe${typeArgument}({ ${keywords} })`)]),
  )
}
