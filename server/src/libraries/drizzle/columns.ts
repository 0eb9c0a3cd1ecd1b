import { isArray, Unknown, type Value } from '../../evaluate/values'
import type { Build } from '../typebox/line'
import type { ColumnTraits } from './tables'

type DataType = 'string' | 'number' | 'boolean' | 'bigint' | 'date' | 'json' | 'buffer' | 'custom'

const INTEGER_BITS: Record<string, number> = {
  tinyint: 8,
  smallint: 16,
  smallserial: 16,
  mediumint: 24,
  int: 32,
  integer: 32,
  serial: 32,
}
const FLOAT_BITS: Record<string, number> = { real: 24, float: 24, double: 48, doublePrecision: 48 }
const MODES: Record<string, DataType> = {
  string: 'string',
  number: 'number',
  boolean: 'boolean',
  bigint: 'bigint',
  date: 'date',
  timestamp: 'date',
  timestamp_ms: 'date',
  json: 'json',
  buffer: 'buffer',
}
const TEXT_LENGTHS: Record<string, number> = {
  tinytext: 255,
  text: 65_535,
  mediumtext: 16_777_215,
  longtext: 4_294_967_295,
}

function dataTypeOf({ type, config, dialect }: ColumnTraits): DataType {
  const byMode = typeof config.mode === 'string' ? MODES[config.mode] : undefined
  if (byMode) return byMode
  if (type in INTEGER_BITS || type in FLOAT_BITS || type === 'year') return 'number'
  if (type === 'timestamp' || type === 'datetime' || (type === 'date' && dialect === 'mysql')) return 'date'
  if (type === 'blob') return 'buffer'
  if (type.startsWith('json')) return 'json'
  return type === 'boolean' || type === 'custom' ? type : 'string'
}

function boundedNumber({ type, config, dialect }: ColumnTraits, build: Build): Value {
  if (type === 'year') return build('Integer', { minimum: 1901, maximum: 2155 })
  const isWide = (dialect === 'sqlite' && type !== 'real') || (dialect === 'mysql' && type === 'serial')
  const floatBits = type === 'real' && dialect !== 'pg' ? 48 : FLOAT_BITS[type]
  const bits = isWide ? undefined : (INTEGER_BITS[type] ?? floatBits)
  const isUnsigned = config.unsigned === true || (dialect === 'mysql' && type === 'serial')
  const maximum = bits ? 2 ** (isUnsigned ? bits : bits - 1) - 1 : Number.MAX_SAFE_INTEGER
  const minimum = isUnsigned ? 0 : bits ? -maximum - 1 : -maximum
  return build(floatBits || /^(numeric|decimal)$/.test(type) ? 'Number' : 'Integer', { minimum, maximum })
}

function text({ type, config: { length }, dialect }: ColumnTraits, build: Build, isLegacy: boolean): Value {
  if (type === 'uuid' && !isLegacy) return build('String', { format: 'uuid' })
  const maxLength =
    /^(var)?char$|^text$/.test(type) && length !== undefined
      ? length
      : dialect === 'mysql' && !isLegacy
        ? TEXT_LENGTHS[type]
        : undefined
  if (maxLength === undefined) return build('String')
  return build('String', type === 'char' && !isLegacy ? { minLength: maxLength, maxLength } : { maxLength })
}

function scalarSchema(traits: ColumnTraits, build: Build, isLegacy: boolean): Value {
  const { enum: values, mode } = traits.config
  if (values instanceof Unknown || mode instanceof Unknown) return values instanceof Unknown ? values : mode
  if (isArray(values) && values.length > 0)
    return build(
      'Union',
      values.map((value) => build('Literal', value)),
    )
  switch (dataTypeOf(traits)) {
    case 'string':
      return text(traits, build, isLegacy)
    case 'number':
      return isLegacy ? build('Number') : boundedNumber(traits, build)
    case 'boolean':
      return build('Boolean')
    case 'bigint':
      return build('BigInt', isLegacy ? undefined : { minimum: -(2n ** 63n), maximum: 2n ** 63n - 1n })
    case 'date':
      return build('Date')
    case 'json': {
      const scalar = build(
        'Union',
        ['String', 'Number', 'Boolean', 'Null'].map((name) => build(name)),
      )
      return build('Union', [scalar, build('Array', build('Any')), build('Record', build('String'), build('Any'))])
    }
    case 'buffer':
      return Unknown.about(traits.node, 'holds a Buffer')
    case 'custom':
      return build('Any')
  }
}

/** The schema that drizzle-typebox gives a column, before null and optional are added. 0.1 is the legacy one. */
export function columnSchema(traits: ColumnTraits, build: Build, isLegacy: boolean): Value {
  return traits.dimensions.reduce(
    (item, size) =>
      build('Array', item, size === undefined || isLegacy ? undefined : { minItems: size, maxItems: size }),
    scalarSchema(traits, build, isLegacy),
  )
}
