import { SLOT_NAMES } from '../contract/route'
import { isCodec } from '../libraries/typebox/markers'
import { placeOfDeclared, placeOfSchema } from './engine/places'
import type { Rule } from './engine/rule'

export const codecNotRun: Rule = {
  name: 'codec-not-run',
  concerns: isCodec,
  usedSchema(schema, { route: { profile, handler, node }, slot, declared }) {
    if (!slot || profile.decodesCodecs || profile.validator === 'unknown' || !handler) return undefined
    if (
      [node, handler.node].some((code) =>
        /decode|\bParse\(/i.test(code.getText().replace(/\.Decode\(\s*(\(|\w+\s*=>|function)/g, '')),
      )
    )
      return undefined
    return [
      {
        at: placeOfDeclared(declared),
        severity: 'warning',
        message: `Nothing decodes the codec in this ${SLOT_NAMES[slot]} schema, so the handler gets the value as it was sent.`,
        related: [[placeOfSchema(schema), 'The codec is here.']],
      },
    ]
  },
}
