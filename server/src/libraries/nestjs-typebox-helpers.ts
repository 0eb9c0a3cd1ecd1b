import { getMember, itemsOf } from '../evaluate/language/members'
import { gapOf, markGap, type Members, type Value } from '../evaluate/values'
import { spread } from './library'
import { withCodec } from './typebox/common-exports'
import type { Build, Line } from './typebox/line'

function partialSome(build: Build, schema: Value, keys: Value, options?: Value): Value {
  return build('Composite', [build('Omit', schema, keys), build('Partial', build('Pick', schema, keys))], options)
}

/** The schema builders that `nestjs-typebox` exports. */
export function nestjsTypeboxHelpers(line: Line): Members {
  const overUnion = (change: (build: Build, member: Value, keys: Value) => Value): Value =>
    line.helper((build, [union, keys, options], call) => {
      const members = itemsOf(getMember(union, 'anyOf', call), call)
      return build(
        'Union',
        members.map((member) => change(build, member, keys)),
        options,
      )
    })
  return {
    LiteralUnion: line.helper((build, [values, options], call) => {
      const items = itemsOf(values, call)
      return build(
        'Union',
        markGap(
          items.map((value) => build('Literal', value)),
          gapOf(items),
        ),
        options,
      )
    }),
    PartialSome: line.helper((build, [schema, keys, options]) => partialSome(build, schema, keys, options)),
    UnionPartialSome: overUnion(partialSome),
    DistOmit: overUnion((build, member, keys) => build('Omit', member, keys)),
    DistPick: overUnion((build, member, keys) => build('Pick', member, keys)),
    MaybeArray: line.helper((build, [schema, options]) => build('Union', [schema, build('Array', schema)], options)),
    Nullable: line.helper((build, [schema, options]) =>
      build('Optional', build('Union', [schema, build('Null')], options)),
    ),
    IsoDate: line.helper((build, [options], call) =>
      withCodec(line, build('String', spread(call, { format: 'date-time' }, options)), call),
    ),
  }
}
