import { ts } from 'ts-morph'
import { SLOT_NAMES } from '../../contract/route'
import type { Modules } from '../../evaluate/modules/modules'
import { isCodec } from '../../libraries/typebox/markers'
import { walk } from '../../workspace/parse'
import { fileOf } from '../../workspace/spans'
import { placeOfDeclared, placeOfSchema } from '../engine/places'
import type { Rule } from '../engine/rule'

const DECODER_PACKAGE = /^(@sinclair\/)?typebox\/(value|compiler?)$/

/** Whether the file imports one of TypeBox's decoders, and names its `Decode` or `Parse`. */
function decodes(file: string, { graph, workspace }: Modules): boolean {
  const source = graph.importsOf(file).packages.some((name) => DECODER_PACKAGE.test(name)) && workspace.syntaxTree(file)
  let isNamed = false
  if (source)
    walk(source, (node) => {
      if (!ts.isIdentifier(node) || (node.text !== 'Decode' && node.text !== 'Parse')) return
      // In `Transform(…).Decode(…).Encode(…)` it defines a codec.
      const next = node.parent.parent.parent
      isNamed ||= !(next && ts.isPropertyAccessExpression(next) && next.name.text === 'Encode')
    })
  return isNamed
}

export const codecNotRun: Rule = {
  name: 'codec-not-run',
  concerns: isCodec,
  usedSchema(schema, { route: { profile, handler, node }, slot, declared }, { modules }) {
    if (!slot || profile.decodesCodecs || profile.validator === 'unknown' || !handler) return undefined
    const reachable = modules.graph.closureOf([fileOf(node), fileOf(handler.node)])
    if ([...reachable].some((file) => decodes(file, modules))) return undefined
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
