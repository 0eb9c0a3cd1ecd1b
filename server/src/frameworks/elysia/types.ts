import { Kind } from '@sinclair/typebox'
import { getMember } from '../../evaluate/language/members'
import { type Call, HostRecord, isArray, type Native, type Value } from '../../evaluate/values'
import { provenanceOf } from '../../evaluate/values/provenance'
import { spread } from '../../libraries/library'
import { classicTypeBox } from '../../libraries/typebox/classic'
import { withCodec } from '../../libraries/typebox/common-exports'
import type { Build } from '../../libraries/typebox/line'

type Compose = (build: Build, args: Value[], call: Call) => Value

const { line, builders } = classicTypeBox()

/** What Elysia parses from text: a union of the real type and a formatted string, with a codec. */
function parsed(compose: Compose): Compose {
  return (build, args, call) => withCodec(line, compose(build, args, call), call)
}

function numeric(builder: string, format: string): Compose {
  return parsed((build, [options]) =>
    build('Union', [build('String', { format, default: 0 }), build(builder, options)], options),
  )
}

function encoded(format: string, inner: (build: Build, args: Value[]) => Value): Compose {
  return parsed((build, args, call) =>
    build('Union', [build('String', { format, default: givenDefault(build, args, call) }), inner(build, args)], {
      elysiaMeta: format,
    }),
  )
}

const listOf = (build: Build, [item, options]: Value[]): Value => build('Array', item ?? build('String'), options)
const givenDefault: Compose = (_build, [, options], call) => getMember(options ?? {}, 'default', call)

const file: Compose = (build, [options], call) => {
  const extension = getMember(options ?? {}, 'type', call)
  return build(
    'Unsafe',
    spread(call, { default: 'File' }, options, { [Kind]: 'File', extension, type: 'string', format: 'binary' }),
  )
}

const OWN_BUILDERS: Record<string, Compose> = {
  Numeric: numeric('Number', 'numeric'),
  Integer: numeric('Integer', 'integer'),
  NumericEnum: parsed((build, [, options]) =>
    build('Union', [build('String', { format: 'numeric' }), build('Number')], options),
  ),
  Date: parsed((build, [options]) => {
    const text = (format: string): Value => build('String', { format })
    return build('Union', [build('Date', options), text('date-time'), text('date'), build('Number')], options)
  }),
  BooleanString: parsed((build, [options]) =>
    build('Union', [build('Boolean', options), build('String', { format: 'boolean', default: false })], options),
  ),
  ObjectString: encoded('ObjectString', (build, [properties, options]) => build('Object', properties, options)),
  ArrayString: encoded('ArrayString', listOf),
  ArrayQuery: parsed((build, args, call) =>
    build('Union', [build('String', { default: givenDefault(build, args, call) }), listOf(build, args)], {
      elysiaMeta: 'ArrayQuery',
    }),
  ),
  File: file,
  Files: (build, [options], call) => {
    const extension = getMember(options ?? {}, 'type', call)
    const items = file(build, [spread(call, options, { default: 'Files' })], call)
    return build(
      'Unsafe',
      spread(call, options, {
        [Kind]: 'Files',
        elysiaMeta: 'Files',
        default: 'Files',
        extension,
        type: 'array',
        items,
      }),
    )
  },
  Nullable: (build, [schema, options], call) =>
    build('Union', [schema, build('Null')], spread(call, options, { nullable: true })),
  MaybeEmpty: (build, [schema, options]) => build('Union', [schema, build('Null'), build('Undefined')], options),
  // The options are secrets and settings, which have no place in a document.
  Cookie: (build, [properties]) => build('Object', properties, { config: {} }),
  Form: (build, [properties, options]) => build('Object', properties, options),
  UnionEnum: (build, [values, options], call) => {
    const types = new Set(isArray(values) ? values.map((value) => (value === null ? 'null' : typeof value)) : [])
    const [type] = types.size === 1 && !types.has('function') ? types : []
    const keywords = { [Kind]: 'UnionEnum', ...(type && { type }), enum: values }
    return build('Unsafe', spread(call, { default: getMember(values, '0', call) }, options, keywords))
  },
  NoValidate: (build, [schema], call) => build('Unsafe', spread(call, schema, { noValidate: true })),
  ArrayBuffer: (build, [options], call) =>
    build('Unsafe', spread(call, { default: [1, 2, 3] }, options, { [Kind]: 'ArrayBuffer' })),
  Uint8Array: (build, [options]) => build('Uint8Array', options),
}

/** Marks the result as Elysia's own, whose odd defaults and types are not the user's doing. */
function own(name: string, compose: Compose): Native {
  return line.helper((build, args, call) => {
    const schema = compose(build, args, call)
    const provenance = provenanceOf(schema)
    if (provenance) provenance.builder = { name: `t.${name}`, args }
    return schema
  })
}

/** Elysia's `t`: TypeBox 0.34 with builders added and replaced. */
export const ELYSIA_TYPES = new HostRecord({
  ...builders,
  ...Object.fromEntries(Object.entries(OWN_BUILDERS).map(([name, compose]) => [name, own(name, compose)])),
})
