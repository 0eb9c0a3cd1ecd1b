import * as real from 'typebox'
import { HostRecord } from '../../evaluate/values'
import { codecBuilder, guardsOf } from './common-exports'
import { Line, type RealBuilder } from './line'
import { MODERN_SIGNATURES } from './signatures'

const line = new Line('1', real.Type as unknown as Record<string, RealBuilder>, MODERN_SIGNATURES)
const natives = line.natives()
const members = { ...natives, ...guardsOf(real.Type), Codec: codecBuilder(line) }
const Type = new HostRecord(members)

/** `typebox` 1.x. */
export const MODERN_TYPEBOX = new HostRecord({
  ...members,
  Type,
  default: Type,
  _Array_: natives.Array,
  _Function_: natives.Function,
  _Object_: natives.Object,
})
