import { Ajv, type ErrorObject, type Options, type ValidateFunction } from 'ajv'
import { fullFormats } from 'ajv-formats/dist/formats'
import { getOrCreate } from '../../../../shared/collections'
import { words } from '../../../../shared/text'
import { type Json, type JsonObject, toJson } from '../../contract/json'
import {
  allSchemasIn,
  ANNOTATIONS,
  childrenOf,
  holdsSchemas,
  isFullyKnown,
  JSON_TYPES,
  MAP_KEYWORDS,
  type Schema,
  typesOf,
} from '../../contract/schema'
import { define, isArray, isPlainObject, keysOf, type Value } from '../../evaluate/values'
import { lazy } from '../../incremental/cached'
import { TimeLimitExceeded, withTimeLimit } from '../../workspace/time-limit'

/** Questions that Ajv answers. Compiling is slow, so answers are kept by the text of the question. */

export const TYPEBOX_TYPES =
  words(`Date bigint undefined void RegExp Uint8Array symbol Function function Constructor constructor
  Promise Iterator AsyncIterator`)

const MAX_ANSWERS = 5000
const answers = new Map<string, unknown>()

function remembered<T>(question: string, answer: () => T): T {
  if (answers.size > MAX_ANSWERS) answers.clear()
  return getOrCreate(answers, question, answer) as T
}

let metaValidator: ValidateFunction | undefined

/** What the meta-schema objects to among the schema's own keywords, one error for each. */
export function metaErrorsOf(schema: Schema): { keyword: string; message: string }[] {
  const doubtful = keysOf(schema).filter((keyword) => !isBeyondDoubt(keyword, schema[keyword]))
  if (doubtful.length === 0) return []
  const shallow: JsonObject = {}
  const stub = (child: Value): Json =>
    isPlainObject(child) || child === undefined || typeof child === 'function' ? {} : (toJson(child) ?? {})
  for (const keyword of doubtful) {
    const value = schema[keyword]
    if (!holdsSchemas(keyword)) shallow[keyword] = toJson(value)
    else if (MAP_KEYWORDS.includes(keyword) && isPlainObject(value))
      shallow[keyword] = Object.fromEntries(
        childrenOf(schema)
          .filter((child) => child.holder === value)
          .map(({ key, schema: child }) => [key, stub(child)]),
      )
    else shallow[keyword] = isArray(value) ? value.map(stub) : stub(value)
  }
  return remembered(`meta ${JSON.stringify(shallow)}`, () => {
    metaValidator ??= new Ajv({ allErrors: true }).getSchema(
      'http://json-schema.org/draft-07/schema',
    ) as ValidateFunction
    void metaValidator(JSON.parse(JSON.stringify(shallow)))
    const errors = (metaValidator.errors ?? []).map((error) => ({
      keyword: error.instancePath.split('/')[1] ?? '',
      message: describe(error),
    }))
    return [...new Map(errors.toReversed().map((error) => [error.keyword, error])).values()]
  })
}

const TEXT_KEYWORDS = new Set(['description', 'title', 'format', 'pattern', '$id', '$ref'])
const COUNT_KEYWORDS = new Set(['Length', 'Items', 'Properties'].flatMap((what) => [`min${what}`, `max${what}`]))

/** Spares Ajv the everyday cases. Empty lists and TypeBox's own types are other rules' business. */
function isBeyondDoubt(keyword: string, value: Value): boolean {
  if (value === undefined || keyword === 'default' || keyword === 'const') return true
  if (keyword === 'type') return JSON_TYPES.includes(value as string) || TYPEBOX_TYPES.includes(value as string)
  if (TEXT_KEYWORDS.has(keyword)) return typeof value === 'string' || value instanceof RegExp
  if (COUNT_KEYWORDS.has(keyword)) return Number.isInteger(value) && (value as number) >= 0
  if (keyword === 'minimum' || keyword === 'maximum') return typeof value === 'number' || typeof value === 'bigint'
  if (keyword === 'required' || keyword === 'enum')
    return (
      isArray(value) &&
      new Set(value).size === value.length &&
      (keyword === 'enum' || value.every((key) => typeof key === 'string'))
    )
  if (keyword === 'examples') return isArray(value)
  if (keyword === 'items' && isPlainObject(value)) return true
  return (
    holdsSchemas(keyword) &&
    keyword !== 'not' &&
    (keyword === 'properties' ? isPlainObject(value) : isArray(value)) &&
    Object.values(value as object).every(isPlainObject)
  )
}

function describe({ instancePath, message = 'is not valid', params }: ErrorObject, skipped = 1): string {
  const path = instancePath.split('/').slice(skipped).join('.')
  const { allowedValues, allowedValue, additionalProperty } = params as Record<string, Json | undefined>
  const allowed = allowedValues ?? (allowedValue === undefined ? undefined : [allowedValue])
  const demand = Array.isArray(allowed)
    ? `must be ${allowed.length > 1 ? 'one of ' : ''}${allowed
        .slice(0, 8)
        .map((value) => JSON.stringify(value))
        .join(', ')}`
    : message
  return `${path ? `\`${path}\`` : 'it'} ${demand}${typeof additionalProperty === 'string' ? ` (\`${additionalProperty}\`)` : ''}`
}

const LENIENT: Options = {
  strict: false,
  validateSchema: false,
  meta: false,
  logger: false,
  unicodeRegExp: false,
  formats: fullFormats,
  addUsedSchema: false,
  code: { optimize: false },
}
const validators = new Map<boolean, Ajv>()

export interface Verdict {
  /** Why the value fails, if it does. */
  problem?: string
  /** The value after coercion. */
  value: Json
}

/** `undefined` when Ajv refuses the schema. It throws when a pattern takes too long. */
export type Validator = (value: Json, coerces: boolean) => Verdict | undefined

/** `undefined` when the schema is not fully known or not plain JSON Schema. */
export function validatorOf(schema: Schema): Validator | undefined {
  const parts = allSchemasIn(schema)
  const isPlain = parts.every(
    (part) =>
      part.$ref === undefined &&
      typesOf(part).every((type) => JSON_TYPES.includes(type)) &&
      part.instanceOf === undefined,
  )
  if (!isPlain || !isFullyKnown(schema)) return undefined
  const bare = withoutAnnotations(schema)
  const hasPattern = parts.some(({ pattern, patternProperties }) => pattern ?? patternProperties)
  const text = lazy(() => JSON.stringify(bare))
  return (value, coerces) => {
    if (plainlyFits(bare as JsonObject, value)) return { value }
    const question = `${coerces} ${JSON.stringify(value)} ${text()}`
    const verdict = remembered(question, () => askAjv(bare, value, coerces, hasPattern))
    if (verdict instanceof TimeLimitExceeded) throw verdict
    return verdict
  }
}

function askAjv(
  bare: Json,
  value: Json,
  coerces: boolean,
  hasPattern: boolean,
): Verdict | TimeLimitExceeded | undefined {
  const ajv = getOrCreate(validators, coerces, () => new Ajv({ ...LENIENT, coerceTypes: coerces && 'array' }))
  // Ajv coerces by writing to the parent object, so the value is wrapped in one.
  const [holder, data] = [{ properties: { value: bare } }, { value: structuredClone(value) }]
  try {
    const check = ajv.compile(holder)
    const isValid = hasPattern ? withTimeLimit(() => check(data)) : check(data)
    const errors = check.errors ?? []
    const cause =
      errors.at(-1)?.keyword === 'anyOf'
        ? { ...(errors.at(-1) as ErrorObject), message: 'matches no member of the union' }
        : errors[0]
    return { problem: isValid || !cause ? undefined : describe(cause, 2), value: data.value }
  } catch (error) {
    return error instanceof TimeLimitExceeded ? error : undefined
  } finally {
    ajv.removeSchema(holder)
  }
}

/** Spares Ajv the everyday defaults: a flag, a word, or a number within bounds. */
function plainlyFits(schema: JsonObject, value: Json): boolean {
  const { type, minimum = -Infinity, maximum = Infinity } = schema
  const isPlain = Object.keys(schema).every(
    (keyword) => keyword === 'type' || keyword === 'minimum' || keyword === 'maximum',
  )
  if (!isPlain || typeof minimum !== 'number' || typeof maximum !== 'number') return false
  if (typeof value !== 'number') return typeof value !== 'object' && type === typeof value
  return (type === 'number' || (type === 'integer' && Number.isInteger(value))) && minimum <= value && value <= maximum
}

const IGNORED = new Set([...ANNOTATIONS, 'default', '$id', '$schema', '$async', 'discriminator'])

function withoutAnnotations(schema: Value): Json {
  if (!isPlainObject(schema)) return toJson(schema) ?? {}
  const convert = (keyword: string): Json | undefined => {
    const value = schema[keyword]
    if (!holdsSchemas(keyword)) return toJson(value)
    if (isArray(value)) return value.map(withoutAnnotations)
    return MAP_KEYWORDS.includes(keyword) && isPlainObject(value)
      ? Object.fromEntries(keysOf(value).map((key) => [key, withoutAnnotations(value[key])]))
      : withoutAnnotations(value)
  }
  const isKept = (keyword: string): boolean =>
    !IGNORED.has(keyword) && schema[keyword] !== undefined && (keyword !== 'nullable' || schema.type !== undefined)
  const bare: JsonObject = {}
  for (const keyword of keysOf(schema)) if (isKept(keyword)) define(bare, keyword, convert(keyword))
  return bare
}
