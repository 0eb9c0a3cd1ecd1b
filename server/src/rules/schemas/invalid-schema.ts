import { ts } from 'ts-morph'
import type { Schema } from '../../contract/schema'
import { isArray, isCallable, isPlainObject, isPrimitive, keysOf, type Value } from '../../evaluate/values'
import { valueOrigin } from '../../evaluate/values/provenance'
import { Printer } from '../../generate/code'
import { replace } from '../../generate/edits'
import { layoutOf } from '../../generate/style'
import type { BuilderCall } from '../../libraries/typebox/line'
import { kindOf } from '../../libraries/typebox/markers'
import { placeOfValue } from '../engine/places'
import { type Fix, fix, type Report, type Rule } from '../engine/rule'
import { metaErrorsOf } from '../engine/validation'
import { code, schemaIsRefused } from '../engine/wording'

export const invalidSchema: Rule = {
  name: 'invalid-schema',
  schema(schema) {
    const reports = metaErrorsOf(schema).flatMap(({ keyword, message }): Report[] => {
      // What a builder made of a wrong argument is reported at the argument.
      const at = kindOf(schema) === undefined ? placeOfValue(schema, keyword) : valueOrigin(schema, keyword)
      return at ? [{ at, severity: 'error', message: `This is not valid JSON Schema: ${message}.` }] : []
    })
    return schema.pattern === undefined ? reports : [...reports, ...checkPattern(schema)]
  },
  concerns: ({ pattern }) => typeof pattern === 'string' && whyInvalid(pattern, 'u') !== undefined,
  usedSchema(schema, { route: { profile }, slot }) {
    const problem =
      typeof schema.pattern === 'string' && slot && profile.validator === 'ajv'
        ? whyInvalid(schema.pattern, 'u')
        : undefined
    const at = problem && placeOfValue(schema, 'pattern')
    return at
      ? [
          {
            at,
            severity: 'error',
            message: `Ajv compiles patterns with the \`u\` flag, under which this one is invalid: ${problem}. ${schemaIsRefused(profile)}`,
          },
        ]
      : undefined
  },
  builderCall: (call) => (takesOnlyOptions(call) ? undefined : checkArguments(call)),
}

function whyInvalid(pattern: string, flags: string): string | undefined {
  try {
    return void new RegExp(pattern, flags)
  } catch (error) {
    return (error as Error).message.split(': ').at(-1)?.toLowerCase()
  }
}

function* checkPattern(schema: Schema): Iterable<Report> {
  const { pattern } = schema
  const at = placeOfValue(schema, 'pattern')
  if (!at) return
  const asText = (source: string): Fix | undefined =>
    ts.isLiteralExpression(at)
      ? fix(
          'Write the pattern as plain text',
          replace(at, new Printer(layoutOf(at.getSourceFile()), () => '').quoted(source)),
          true,
        )
      : undefined
  if (pattern instanceof RegExp) {
    yield {
      at,
      severity: 'error',
      message: '`pattern` must be a string. A RegExp becomes `{}` in JSON.',
      fixes: [/^u?$/.test(pattern.flags) && asText(pattern.source)],
    }
  } else if (typeof pattern === 'string' && /^\/\^.*\/[a-z]*$|^\/.*\$\/[a-z]*$/s.test(pattern)) {
    yield {
      at,
      severity: 'error',
      message: 'The slashes around this pattern are matched as text, so no value fits it.',
      fixes: [pattern.endsWith('/') && asText(pattern.slice(1, -1))],
    }
  } else if (typeof pattern === 'string' && whyInvalid(pattern, '') && whyInvalid(pattern, 'u')) {
    yield { at, severity: 'error', message: `This pattern does not compile: ${whyInvalid(pattern, '')}.` }
  }
}

/** What the value is, when it is certainly not a schema. */
function wrongKind(value: Value): string | undefined {
  if (isCallable(value)) return 'a function that is not called'
  if (isArray(value)) return 'an array'
  return value !== undefined && isPrimitive(value) && typeof value !== 'boolean'
    ? code(typeof value === 'string' ? JSON.stringify(value) : String(value))
    : undefined
}

function takesOnlyOptions({ line, builder, args }: BuilderCall): boolean {
  return args.length === 0 || (args.length === 1 && line.signatures[builder] === 'o')
}

function* checkArguments({ line, builder, args, node }: BuilderCall): Iterable<Report> {
  const report = (at: ts.Node | undefined, expected: string, found: string): Report => ({
    at: at ?? node,
    severity: 'error',
    message: `${code(builder)} needs ${expected} here, and is given ${found}.`,
  })
  for (const [index, value] of args.entries()) {
    const letter = line.signatures[builder]?.[index]
    if (letter === 'o') continue
    const at = ts.isCallExpression(node) ? node.arguments[index] : undefined
    const given = kindOf(value) === undefined ? undefined : 'a schema'
    if ((letter === 's' || letter === 'i') && wrongKind(value)) yield report(at, 'a schema', wrongKind(value) ?? '')
    else if ((letter === 'S' || letter === 'M') && given) yield report(at, 'an array of schemas', 'a single schema')
    else if (letter === 'p' && (given ?? wrongKind(value)))
      yield report(at, 'a map of properties', given ?? wrongKind(value) ?? '')
    else if (index === 0 && builder === 'Enum' && given)
      yield report(at, 'an enum or an object of values', 'a schema. Use a union of literals')
    else if (
      index === 0 &&
      builder === 'Enum' &&
      isArray(value) &&
      line.name === '0.34' &&
      value.some((item) => !isPrimitive(item))
    )
      yield report(at, 'an enum or an object of values', 'an array of schemas. Use a union')
    else if (index === 0 && builder === 'Literal' && (isArray(value) || isPlainObject(value)))
      yield report(at, 'a string, number or boolean', isArray(value) ? 'an array' : 'an object')
    else if ((letter === 'S' || letter === 'M' || letter === 'p') && (isArray(value) || isPlainObject(value))) {
      for (const key of keysOf(value)) {
        const found = wrongKind((value as Record<string, Value>)[key])
        if (found) yield report(valueOrigin(value, key) ?? at, 'a schema', found)
      }
    }
  }
}
