import { callBack } from '../../evaluate/language/calls'
import { getMember, setMember } from '../../evaluate/language/members'
import {
  type Call,
  gapOf,
  HostRecord,
  isArray,
  isCallable,
  keysOf,
  markGap,
  Native,
  type PlainObject,
  Unknown,
  type Value,
} from '../../evaluate/values'
import { entryOrigin } from '../../evaluate/values/provenance'
import type { VersionOf } from '../library'
import { classicTypeBox } from '../typebox/classic'
import type { Build } from '../typebox/line'
import { columnSchema } from './columns'
import { Column, type ColumnTraits, Table } from './tables'

type Purpose = 'select' | 'insert' | 'update'

function withNullAndOptional(schema: Value, traits: ColumnTraits, purpose: Purpose, build: Build): Value {
  const nullable = traits.isNotNull ? schema : build('Union', [schema, build('Null')])
  const isOptional = purpose === 'update' || (purpose === 'insert' && (!traits.isNotNull || traits.hasDefault))
  return isOptional ? build('Optional', nullable) : nullable
}

function tableSchema({ columns }: Table, purpose: Purpose, isLegacy: boolean, build: Build, call: Call): Value {
  const plain: PlainObject = call.run.adopt({}, call.node)
  for (const key of keysOf(columns)) {
    const column = columns[key]
    setMember(plain, key, column instanceof Column ? columnSchema(column.traits, build, isLegacy) : column, call)
  }
  const properties: PlainObject = call.run.adopt(markGap({}, gapOf(columns)), call.node)
  for (const key of keysOf(columns)) {
    const column = columns[key]
    const refinement = getMember(call.args[1] ?? {}, key, call)
    let schema = isCallable(refinement)
      ? callBack(refinement, [isLegacy ? plain : plain[key]], call)
      : (refinement ?? plain[key])
    const isReplaced = !isLegacy && refinement !== undefined && !isCallable(refinement)
    if (column instanceof Column && !isReplaced) {
      if (column.traits.isAlwaysGenerated && purpose !== 'select' && !isLegacy) continue
      schema = withNullAndOptional(schema, column.traits, purpose, build)
    }
    setMember(properties, key, schema, {
      ...call,
      node: entryOrigin(call.args[1], key) ?? entryOrigin(columns, key) ?? call.node,
    })
  }
  return build('Object', properties)
}

/** `drizzle-typebox`, which derives schemas from Drizzle tables. */
export function drizzleTypeBox(versionOf: VersionOf): HostRecord {
  const [major, minor] = versionOf('drizzle-typebox') ?? [1, 0]
  const { line } = classicTypeBox(versionOf('@sinclair/typebox'))
  const creator = (purpose: Purpose): Native =>
    line.helper((build, [source], call) => {
      if (source instanceof Table) return tableSchema(source, purpose, major === 0 && minor < 2, build, call)
      const values = getMember(source, 'enumValues', call)
      if (isArray(values))
        return build(
          'Union',
          values.map((value) => build('Literal', value)),
        )
      return source instanceof Unknown ? source.at(call.node) : Unknown.about(call.node, 'is not given a known table')
    })
  const creators = {
    createSelectSchema: creator('select'),
    createInsertSchema: creator('insert'),
    createUpdateSchema: creator('update'),
  }
  return new HostRecord({ ...creators, createSchemaFactory: new Native(() => new HostRecord(creators)) })
}
