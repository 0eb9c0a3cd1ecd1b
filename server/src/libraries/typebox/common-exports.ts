import { Kind, TransformKind } from '@sinclair/typebox'
import { type Call, HostRecord, isPlainObject, Native, Opaque, Unknown, type Value } from '../../evaluate/values'
import { provenanceOf } from '../../evaluate/values/provenance'
import type { Line } from './line'
import { placeholder, unknownSchema } from './markers'

/** A copy of the schema that is marked as having a codec. The functions themselves never run. */
export function withCodec(line: Line, given: Value, call: Call): Value {
  const schema = given instanceof Unknown ? placeholder(given) : call.run.view(given)
  if (!isPlainObject(schema)) return Unknown.about(call.node, 'is given something that is not a schema')
  return line.finish('Codec', [given], [schema], call, false, () => {
    const copy = Object.defineProperties({}, Object.getOwnPropertyDescriptors(schema))
    if (line.name === '0.34') return Object.assign(copy, { [TransformKind]: {} })
    return Object.defineProperty(copy, '~codec', { value: {}, configurable: true, writable: true })
  })
}

/** `Transform(schema).Decode(…).Encode(…)`, which 1.x calls `Codec`. */
export function codecBuilder(line: Line): Native {
  return new Native(({ args: [schema] }) => {
    const encoder = new HostRecord({ Encode: new Native((call) => withCodec(line, schema, call)) })
    return new HostRecord({ Decode: new Native(() => encoder) })
  })
}

/** The `Is…` functions of a real module. They cannot tell what an unknown schema is. */
export function guardsOf(real: object): Record<string, Native> {
  const guard = (test: (...args: Value[]) => boolean): Native =>
    new Native(({ args, node, run }) => {
      const subject = run.view(args[0])
      if (subject instanceof Opaque && !(subject instanceof Unknown)) return false
      return unknownSchema(subject)?.at(node) ?? test(subject, ...args.slice(1))
    })
  const tests = Object.entries(real).filter(([name, test]) => name.startsWith('Is') && typeof test === 'function')
  return Object.fromEntries(tests.map(([name, test]) => [name, guard(test as () => boolean)]))
}

/** Whether the value was made by a builder of TypeBox or of a library on top of it. */
export function isBuiltSchema(value: Value): boolean {
  if (!isPlainObject(value)) return false
  return Kind in value || '~kind' in value || '~unsafe' in value || provenanceOf(value)?.builder?.name === 'valueOf'
}
