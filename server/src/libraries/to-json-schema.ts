import toJsonSchema from 'to-json-schema'
import { pure } from '../evaluate/builtins/pure'
import type { Value } from '../evaluate/values'

/** Infers a schema from a sample. The real library does the work; with a callback among its options the result is unknown. */
export const TO_JSON_SCHEMA = pure((sample: Value, options?: toJsonSchema.Options) =>
  toJsonSchema(structuredClone(sample), options),
)
