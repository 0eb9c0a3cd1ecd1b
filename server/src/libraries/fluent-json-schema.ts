import { S } from 'fluent-json-schema'
import type { ts } from 'ts-morph'
import { findUnknown } from '../evaluate/builtins/pure'
import type { Site } from '../evaluate/language/members'
import { HostObject, HostRecord, isArray, isPlainObject, Native, Unknown, type Value } from '../evaluate/values'
import { provenanceOf } from '../evaluate/values/provenance'

type Fluent = Record<string, unknown>

/** A step of a `fluent-json-schema` chain. The real library does the work; each step is immutable. */
export class FluentSchema extends HostObject {
  constructor(readonly fluent: Fluent) {
    super()
  }

  get(key: PropertyKey, node: ts.Node): Value {
    const member = Object.hasOwn(this.fluent, key) ? this.fluent[key as string] : undefined
    if (key === 'valueOf') return new Native((call) => this.toSchema(call))
    if (typeof member !== 'function')
      return isPlainObject(member) ? new HostRecord(member) : Unknown.about(node, 'is not evaluated')
    return new Native((call) => {
      const isData = (value: Value): boolean => !(value instanceof FluentSchema)
      const unknown = findUnknown(call.args.flat().filter(isData), call)
      if (unknown) return unknown
      try {
        return new FluentSchema((member as (...args: Value[]) => Fluent)(...call.args.map(unwrapped)))
      } catch (error) {
        return Unknown.about(call.node, `throws: ${(error as Error).message}`)
      }
    })
  }

  toSchema({ node, run }: Pick<Site, 'node' | 'run'>): Value {
    const schema = run.adopt(JSON.parse(JSON.stringify(this.fluent.valueOf())) as Value, node)
    const provenance = provenanceOf(schema)
    if (provenance) provenance.builder = { name: 'valueOf', args: [] }
    return schema
  }
}

function unwrapped(value: Value): Value {
  if (value instanceof FluentSchema) return value.fluent
  return isArray(value) ? value.map(unwrapped) : structuredClone(value)
}

export function fluentJsonSchema(): HostRecord {
  const root = new FluentSchema(S as unknown as Fluent)
  const members = Object.keys(S).map((key): [string, Value] => [
    key,
    /^[A-Z]/.test(key)
      ? new HostRecord((S as unknown as Record<string, Fluent>)[key] ?? {})
      : new Native((call) => (root.get(key, call.node) as Native).invoke(call)),
  ])
  return new HostRecord({ ...Object.fromEntries(members), S: root, default: root })
}
