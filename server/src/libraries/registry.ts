import { NODE_MODULES } from '../evaluate/builtins/node'
import type { Libraries } from '../evaluate/modules/linker'
import { HostRecord } from '../evaluate/values'
import { dirname, relative } from '../host/paths'
import { type Memo, MemoMap } from '../incremental/memo'
import { dependenciesOf, type Packages } from '../workspace/packages'
import { DRIZZLE_QUERIES } from './drizzle/queries'
import { DRIZZLE_TABLES } from './drizzle/tables'
import { drizzleTypeBox } from './drizzle/typebox'
import { FASTIFY_ERROR } from './fastify-error'
import { FILE_LIBRARIES } from './file-readers'
import { fluentJsonSchema } from './fluent-json-schema'
import { HTTP_STATUS_CODES } from './http-status'
import type { LibraryTable, VersionOf } from './library'
import { LODASH } from './lodash'
import { NODE_CONFIG } from './node-config'
import { nxht } from './nxht'
import { TO_JSON_SCHEMA } from './to-json-schema'
import { classicTypeBox } from './typebox/classic'
import { MODERN_TYPEBOX } from './typebox/modern'
import { VALUE_MODULE } from './typebox/value'

const classic = (versionOf: VersionOf): HostRecord => classicTypeBox(versionOf('@sinclair/typebox')).exports

const SCHEMA_LIBRARIES: LibraryTable = {
  '@sinclair/typebox': classic,
  '@sinclair/typebox/type': classic,
  typebox: () => MODERN_TYPEBOX,
  'typebox/type': () => MODERN_TYPEBOX,
  '@nxht/typebox-extended-openapi': nxht,
  'drizzle-typebox': drizzleTypeBox,
  'fluent-json-schema': fluentJsonSchema,
  'to-json-schema': () => TO_JSON_SCHEMA,
  'http-status-codes': () => HTTP_STATUS_CODES,
  ...DRIZZLE_TABLES,
  ...DRIZZLE_QUERIES,
  ...LODASH,
  config: () => NODE_CONFIG,
  '@fastify/error': () => FASTIFY_ERROR,
  ...FILE_LIBRARIES,
  '@sinclair/typebox/value': () => VALUE_MODULE,
  'typebox/value': () => VALUE_MODULE,
  ...Object.fromEntries(
    Object.entries(NODE_MODULES).flatMap(([name, module]) => [name, `node:${name}`].map((key) => [key, () => module])),
  ),
}

const BUILDS_SCHEMAS = ['@sinclair/typebox', 'typebox', 'nestjs-typebox']

const BUILDER_PACKAGES = /^(@sinclair\/typebox|typebox|drizzle-typebox|fluent-json-schema|@nxht\/.*)(\/|$)/

/** Every package that the interpreter knows without reading it. */
export class LibraryRegistry implements Libraries {
  private readonly table: LibraryTable
  private readonly frameworks: Set<string>
  private readonly mention: RegExp
  private readonly loaded = new MemoMap((key: string) => {
    const [specifier = '', directory = ''] = key.split('\0')
    return this.table[specifier]?.((name) => this.packages.versionOf(name, `${directory}/index`)) ?? new HostRecord({})
  })

  constructor(
    private readonly packages: Packages,
    frameworkLibraries: LibraryTable[],
    /** Packages that are known, but no reason to read the code that uses them. */
    otherLibraries: LibraryTable[],
  ) {
    this.table = Object.assign({}, SCHEMA_LIBRARIES, ...frameworkLibraries, ...otherLibraries) as LibraryTable
    this.frameworks = new Set(frameworkLibraries.flatMap((table) => Object.keys(table)))
    const names = Object.keys(this.table).filter((specifier) => this.isOfInterest(specifier))
    this.mention = new RegExp(`['"\`](${names.join('|')})['"\`/]`)
  }

  /** False for text that cannot import TypeBox or a framework, and so need not be parsed to find out. */
  mayBeImportedBy(text: string): boolean {
    return this.mention.test(text)
  }

  isFramework(specifier: string): boolean {
    return this.frameworks.has(specifier)
  }

  isOfInterest(specifier: string): boolean {
    return this.isFramework(specifier) || BUILDER_PACKAGES.test(specifier)
  }

  has(specifier: string): boolean {
    return Object.hasOwn(this.table, specifier)
  }

  memoOf(specifier: string, fromFile: string): Memo<HostRecord> {
    return this.loaded.memoOf(`${specifier}\0${this.packages.scopeOf(dirname(fromFile))}`)
  }

  specifierOfEntry(file: string): string | undefined {
    const { name, directory, manifest } = this.packages.ownerOf(file)
    const isEntry = manifest.name === name && this.has(name) && /^(src\/)?index\.\w+$/.test(relative(directory, file))
    return isEntry && manifest.private !== true && (manifest.exports ?? manifest.main) !== undefined ? name : undefined
  }

  isWorthFollowing(installedFile: string): boolean {
    const owner = this.packages.ownerOf(installedFile)
    const dependencies = dependenciesOf({ ...owner, manifest: { ...owner.manifest, devDependencies: {} } })
    return !/^@(elysiajs|fastify)\//.test(owner.name) && BUILDS_SCHEMAS.some((name) => name in dependencies)
  }
}
