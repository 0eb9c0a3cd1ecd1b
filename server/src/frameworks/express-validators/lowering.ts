import type { ts } from 'ts-morph'
import type { Written } from '../../composition/written'
import type { Input, Oddity, Slot } from '../../contract/route'
import { define, isPlainObject, type PlainObject, type Unknown, type Value } from '../../evaluate/values'
import { noteEntry } from '../../evaluate/values/provenance'
import type { Contract } from '../express/library'
import { EXPRESS_PROFILE } from '../express/route'

/** Gathers a validator's rules as object schemas whose keys remember where the rules were written. */
export class Lowering {
  readonly oddities: Oddity[] = []
  gap: Unknown | undefined
  private readonly slots = new Map<Slot, PlainObject>()

  constructor(private readonly rules: Written) {
    this.gap = rules.gap
  }

  /** A schema for one rule. Keywords without a value are left out. */
  schema(rule: Written, keywords: PlainObject): PlainObject {
    this.gap ??= rule.gap
    const entries = Object.entries(keywords).filter(([, value]) => value !== undefined)
    return rule.run.adopt(Object.fromEntries(entries), rule.node)
  }

  /** `path` leads from the slot to the field, through nested objects. */
  add(
    slot: Slot,
    [key = '', ...deeper]: string[],
    schema: Value,
    isRequired: boolean,
    node: ts.Node,
    outer = this.slot(slot),
  ): void {
    const properties = (outer.properties ??= this.rules.run.adopt({}, node)) as PlainObject
    const known = Object.hasOwn(properties, key) ? properties[key] : undefined
    const inner = deeper.length === 0 ? schema : isPlainObject(known) ? known : this.emptyObject(node)
    define(properties, key, inner)
    noteEntry(properties, key, node)
    if (isRequired) outer.required = [...new Set([...((outer.required ?? []) as string[]), key])]
    if (deeper.length > 0) this.add(slot, deeper, schema, isRequired, node, inner as PlainObject)
  }

  slot(slot: Slot): PlainObject {
    const schema = this.slots.get(slot) ?? this.emptyObject(this.rules.node)
    this.slots.set(slot, schema)
    return schema
  }

  private emptyObject(node: ts.Node): PlainObject {
    return this.rules.run.adopt({ type: 'object' }, node)
  }

  get contract(): Contract {
    const { node, keyNode } = this.rules
    const inputs = [...this.slots].map(([slot, schema]): Input => ({
      slot,
      schema,
      node: keyNode ?? node,
      isLowered: true,
    }))
    // These validators hand their converted values over apart from the request, so its type is no claim about them.
    return { inputs, oddities: this.oddities, gap: this.gap, claims: [], profile: VALIDATED_PROFILE }
  }
}

const VALIDATED_PROFILE = { ...EXPRESS_PROFILE }
