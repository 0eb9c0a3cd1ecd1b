import { Kind, Type } from '@sinclair/typebox'
import type { Value } from '../../evaluate/values'
import type { RealBuilder } from './line'
import type { Signatures } from './signatures'

/** Where `@sinclair/typebox` 0.28 to 0.33 build other JSON than 0.34 does. */

const patternString: RealBuilder = (pattern, options) =>
  Type.String({ ...(options as object), pattern: pattern instanceof RegExp ? pattern.source : (pattern as string) })

function disguised(kind: string, keywords: object): RealBuilder {
  return (options): Value => ({ ...(options as object), [Kind]: kind, ...keywords })
}

function keepingId(builder: RealBuilder): RealBuilder {
  return (schema, ...rest) => {
    const { $id } = schema as { $id?: string }
    return { ...($id !== undefined && { $id }), ...(builder(schema, ...rest) as object) }
  }
}

export function olderBuilders(minor: number): Record<string, RealBuilder> {
  return {
    ...(minor < 32 && { RegEx: patternString, RegExp: patternString }),
    ...(minor < 31 &&
      Object.fromEntries(
        (['Pick', 'Omit', 'Partial', 'Required'] as const).map((name) => [name, keepingId(Type[name] as RealBuilder)]),
      )),
    ...(minor < 30 && {
      Date: disguised('Date', { type: 'object', instanceOf: 'Date' }),
      Uint8Array: disguised('Uint8Array', { type: 'object', instanceOf: 'Uint8Array' }),
      BigInt: disguised('BigInt', { type: 'null', typeOf: 'BigInt' }),
      Symbol: disguised('Symbol', { type: 'null', typeOf: 'Symbol' }),
      Undefined: disguised('Undefined', { type: 'null', typeOf: 'Undefined' }),
      Void: disguised('Void', { type: 'null', typeOf: 'Void' }),
    }),
  }
}

export function olderSignatures(minor: number): Signatures {
  return minor < 32 ? { RegEx: 'vo' } : {}
}
