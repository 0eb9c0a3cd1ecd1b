import type { PlainObject, Value } from '.'
import { provenanceOf } from './provenance'
import { isTooLarge } from './size'

/** What may stand anywhere inside a value, as bits. Most schemas have none, which spares a search through them. */
export const Trait = { Opaque: 1, Id: 2, Ref: 4, Binary: 8 } as const
const ALL = Trait.Opaque | Trait.Id | Trait.Ref | Trait.Binary

/** Only for a value whose run has ended, as the answer is kept. */
export function mayHold(value: Value, trait: number): boolean {
  const traits = provenanceOf(value)?.traits ?? (isTooLarge(value) ? ALL : traitsOf(value))
  return (traits & trait) !== 0
}

function traitsOf(value: Value): number {
  if (value === 'binary' || value === 'Uint8Array') return Trait.Binary
  if (typeof value !== 'object' || value === null) return typeof value === 'function' ? Trait.Opaque : 0
  const provenance = provenanceOf(value)
  if (provenance?.traits !== undefined) return provenance.traits
  // A value that was changed after it was measured may contain itself.
  if (provenance) provenance.traits = ALL
  let traits = 0
  for (const key of Object.keys(value))
    traits |= (key === '$id' ? Trait.Id : key === '$ref' ? Trait.Ref : 0) | traitsOf((value as PlainObject)[key])
  if (provenance) provenance.traits = traits
  return traits
}
