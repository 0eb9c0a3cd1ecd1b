import { Ajv2020, type Options, type ValidateFunction } from 'ajv/dist/2020'
import { fullFormats } from 'ajv-formats/dist/formats'
import { getOrCreate } from '../../../shared/collections'
import { regExpOf } from '../contract/constraints'
import type { Json, JsonObject } from '../contract/json'
import { cachedByIdentity } from '../incremental/cached'

/** How a validator treats a value before it judges it. */
export interface Leniency {
  coerces?: boolean
  fillsDefaults?: boolean
}

const MAX_VALIDATORS = 200
const validators = new Map<string, ValidateFunction | undefined>()
const compilers = new Map<string, Ajv2020>()

export const textOfSchema = cachedByIdentity((schema: JsonObject): string => JSON.stringify(schema))

/**
 * Ajv's verdict on the values of a standalone schema, or `undefined` when it refuses the schema. A pattern can make
 * the function spin, so it is called under a time limit.
 */
export function acceptorOf(
  schema: JsonObject,
  { coerces = false, fillsDefaults = false }: Leniency = {},
): ((value: Json) => boolean) | undefined {
  // An instance of Ajv holds on to all that it has compiled.
  if (validators.size > MAX_VALIDATORS) for (const kept of [validators, compilers]) kept.clear()
  const leniency = `${coerces} ${fillsDefaults}`
  const validate = getOrCreate(validators, `${leniency} ${textOfSchema(schema)}`, () => {
    const create = (): Ajv2020 =>
      new Ajv2020({ ...OPTIONS, coerceTypes: coerces && 'array', useDefaults: fillsDefaults })
    const { $defs, ...own } = schema
    try {
      // Ajv converts a value by writing to its parent, so the value is wrapped in one.
      return getOrCreate(compilers, leniency, create).compile({ properties: { value: own }, $defs })
    } catch {
      return undefined
    }
  })
  return validate && ((value) => validate({ value: structuredClone(value) }))
}

const PATTERN_ENGINE = Object.assign((pattern: string): RegExp => regExpOf(pattern) ?? new RegExp(pattern), {
  code: '',
})

const OPTIONS: Options = {
  strict: false,
  validateSchema: false,
  meta: false,
  logger: false,
  messages: false,
  addUsedSchema: false,
  inlineRefs: false,
  ownProperties: true,
  multipleOfPrecision: 9,
  formats: fullFormats,
  code: { optimize: false, regExp: PATTERN_ENGINE },
}
