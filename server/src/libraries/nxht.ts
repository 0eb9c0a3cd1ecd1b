import { Kind } from '@sinclair/typebox'
import { getMember, itemsOf } from '../evaluate/language/members'
import { HostRecord } from '../evaluate/values'
import { spread } from './library'
import { classicTypeBox } from './typebox/classic'

/** `@nxht/typebox-extended-openapi`, as its README describes it. */
export function nxht(): HostRecord {
  const { line } = classicTypeBox()
  const stringEnum = (kind: string): unknown =>
    line.helper((build, [values, options], call) =>
      build('Unsafe', spread(call, options, { [Kind]: kind, type: 'string', enum: values })),
    )
  const helpers = {
    StringEnum: stringEnum('StringEnum'),
    StringWithAutoComplete: stringEnum('StringWithAutoComplete'),
    Nullable: line.helper((build, [schema, options], call) =>
      build('Unsafe', spread(call, options, schema, { [Kind]: 'Nullable', nullable: true })),
    ),
    Merge: line.helper((build, [schemas, options], call) => {
      const maps = itemsOf(schemas, call).map((schema) => getMember(schema, 'properties', call))
      return build('Object', spread(call, ...maps), options)
    }),
  }
  return new HostRecord({ ...helpers, TypeX: new HostRecord(helpers) })
}
