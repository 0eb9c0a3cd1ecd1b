import type { ts } from 'ts-morph'
import { words } from '../../../../shared/text'
import { callBack } from '../../evaluate/language/calls'
import {
  type Call,
  HostObject,
  HostRecord,
  isCallable,
  isPlainObject,
  Native,
  type PlainObject,
  Unknown,
  type Value,
} from '../../evaluate/values'
import type { LibraryTable } from '../library'

export type Dialect = 'pg' | 'mysql' | 'sqlite'

export interface ColumnTraits {
  dialect: Dialect
  /** The function that made it, such as `varchar`. */
  type: string
  config: PlainObject
  node: ts.Node
  isNotNull?: boolean
  hasDefault?: boolean
  isAlwaysGenerated?: boolean
  dimensions: Value[]
}

const WITH_DEFAULT = { hasDefault: true }
const MODIFIERS: Record<string, Partial<ColumnTraits>> = {
  notNull: { isNotNull: true },
  primaryKey: { isNotNull: true },
  default: WITH_DEFAULT,
  defaultNow: WITH_DEFAULT,
  defaultRandom: WITH_DEFAULT,
  $default: WITH_DEFAULT,
  $defaultFn: WITH_DEFAULT,
  $onUpdate: WITH_DEFAULT,
  $onUpdateFn: WITH_DEFAULT,
  onUpdateNow: WITH_DEFAULT,
  autoincrement: WITH_DEFAULT,
  generatedAlwaysAs: { isAlwaysGenerated: true },
  generatedAlwaysAsIdentity: { isAlwaysGenerated: true, isNotNull: true, hasDefault: true },
  generatedByDefaultAsIdentity: { isNotNull: true, hasDefault: true },
  references: {},
  unique: {},
  $type: {},
}

/** A Drizzle column, with only what decides its schema. */
export class Column extends HostObject {
  constructor(readonly traits: ColumnTraits) {
    super()
  }

  get(key: PropertyKey, node: ts.Node): Value {
    const { traits } = this
    if (key === 'enumValues') return traits.config.enum
    if (key === 'array')
      return new Native(({ args }) => new Column({ ...traits, dimensions: [...traits.dimensions, args[0]] }))
    if (!Object.hasOwn(MODIFIERS, key)) return Unknown.about(node, 'is not evaluated')
    const isRowId = key === 'primaryKey' && traits.dialect === 'sqlite' && /^int/.test(traits.type)
    return new Native(() => new Column({ ...traits, ...MODIFIERS[key as string], ...(isRowId && WITH_DEFAULT) }))
  }
}

export class Table extends HostRecord {
  constructor(readonly columns: PlainObject) {
    super(columns)
  }
}

const COLUMN_TYPES =
  words(`bigint bigserial binary blob boolean char cidr date datetime decimal double doublePrecision float inet int
  integer interval json jsonb longtext macaddr macaddr8 mediumint mediumtext numeric real serial smallint smallserial text
  time timestamp tinyint tinytext uuid varbinary varchar year`)

function column(dialect: Dialect, type: string, preset?: PlainObject): Native {
  return new Native(({ args, node }) => {
    const config = preset ?? args.find((argument) => typeof argument !== 'string') ?? {}
    if (!isPlainObject(config)) return Unknown.about(node, 'has options that are not known')
    const isSerial = type.endsWith('serial')
    return new Column({ dialect, type, config, node, dimensions: [], isNotNull: isSerial, hasDefault: isSerial })
  })
}

function enumValues(given: Value, { run, node }: Call): Value {
  return isPlainObject(given) ? run.adopt(Object.values(given), node) : given
}

function dialectModule(dialect: Dialect): HostRecord {
  const columns = Object.fromEntries(COLUMN_TYPES.map((type) => [type, column(dialect, type)]))
  const table = new Native((call) => {
    const [, given] = call.args
    const definition = isCallable(given) ? callBack(given, [new HostRecord(columns)], call) : given
    return isPlainObject(definition)
      ? new Table(definition)
      : Unknown.about(call.node, 'has columns that are not known')
  })
  const namedEnum = new Native((call) => {
    const values = enumValues(call.args[1], call)
    const create = column(dialect, 'enum', { enum: values })
    return new Native((use) => create.invoke(use), { enumValues: values })
  })
  return new HostRecord({
    ...columns,
    [`${dialect}Table`]: table,
    [`${dialect}TableCreator`]: new Native(() => table),
    [`${dialect}Schema`]: new Native(() => new HostRecord({ table, enum: namedEnum })),
    pgEnum: namedEnum,
    mysqlEnum: new Native((call) => column(dialect, 'enum', { enum: enumValues(call.args.at(-1), call) }).invoke(call)),
    customType: new Native(() => column(dialect, 'custom', {})),
  })
}

export const DRIZZLE_TABLES: LibraryTable = {
  'drizzle-orm/pg-core': () => dialectModule('pg'),
  'drizzle-orm/mysql-core': () => dialectModule('mysql'),
  'drizzle-orm/sqlite-core': () => dialectModule('sqlite'),
}
