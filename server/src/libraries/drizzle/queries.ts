import type { ts } from 'ts-morph'
import { HostObject, HostRecord, Native, Unknown, type Value } from '../../evaluate/values'
import type { LibraryTable } from '../library'
import { Table } from './tables'

/**
 * Drizzle's fragments and queries. They hold no schema, but helpers that build sort and filter schemas from a map of
 * them ask which are functions.
 */

class Chain extends HostObject {
  constructor(private readonly methods: RegExp) {
    super()
  }

  get(key: PropertyKey, node: ts.Node): Value {
    if (key === 'as' && this === QUERY) return new Native(() => SUBQUERY)
    return this.methods.test(String(key)) ? new Native(() => this) : Unknown.atRunTime(node)
  }
}

class Subquery extends HostObject {
  get(): Value {
    return FRAGMENT
  }
}

const FRAGMENT = new Chain(/^(as|mapWith|inlineParams)$/)
const QUERY: Chain = new Chain(
  /^(select\w*|with|from|\w+Join(Lateral)?|where|groupBy|having|orderBy|limit|offset|union(All)?|\$dynamic)$/,
)
const SUBQUERY = new Subquery()

const fragment = new Native(() => FRAGMENT)
const columnsOf = new Native(({ args: [table], node }) =>
  table instanceof Table ? table.columns : Unknown.about(node, 'is not evaluated'),
)
const CORE = new HostRecord({
  sql: new Native(() => FRAGMENT, { raw: fragment, join: fragment, identifier: fragment, placeholder: fragment }),
  getTableColumns: columnsOf,
  getColumns: columnsOf,
})
const DRIVER = new HostRecord({ drizzle: new Native(() => QUERY) })
const DRIVERS =
  'node-postgres postgres-js neon-http neon-serverless pglite bun-sql mysql2 better-sqlite3 bun-sqlite libsql d1'

export const DRIZZLE_QUERIES: LibraryTable = {
  'drizzle-orm': () => CORE,
  ...Object.fromEntries(DRIVERS.split(' ').map((driver) => [`drizzle-orm/${driver}`, () => DRIVER])),
}
