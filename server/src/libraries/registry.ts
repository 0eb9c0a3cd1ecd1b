import type { ts } from 'ts-morph'
import { NODE_MODULES } from '../evaluate/builtins/node'
import type { Libraries } from '../evaluate/linker'
import { HostRecord } from '../evaluate/values'
import { cachedByIdentity } from '../incremental/cached'
import { type Memo, MemoMap } from '../incremental/memo'
import { dependenciesOf, type Packages } from '../workspace/packages'
import { dirname, relative } from '../workspace/paths'
import { DRIZZLE_QUERIES } from './drizzle-queries'
import { DRIZZLE_TABLES } from './drizzle-tables'
import { drizzleTypeBox } from './drizzle-typebox'
import { fluentJsonSchema } from './fluent-json-schema'
import { HTTP_STATUS_CODES } from './http-status'
import type { LibraryTable, VersionOf } from './library'
import { LODASH } from './lodash'
import { nxht } from './nxht'
import { classicTypeBox } from './typebox/classic'
import { MODERN_TYPEBOX } from './typebox/modern'

const classic = (versionOf: VersionOf): HostRecord => classicTypeBox(versionOf('@sinclair/typebox')).exports

const SCHEMA_LIBRARIES: LibraryTable = {
  '@sinclair/typebox': classic,
  '@sinclair/typebox/type': classic,
  typebox: () => MODERN_TYPEBOX,
  'typebox/type': () => MODERN_TYPEBOX,
  '@nxht/typebox-extended-openapi': nxht,
  'drizzle-typebox': drizzleTypeBox,
  'fluent-json-schema': fluentJsonSchema,
  'http-status-codes': () => HTTP_STATUS_CODES,
  ...DRIZZLE_TABLES,
  ...DRIZZLE_QUERIES,
  ...LODASH,
  ...Object.fromEntries(
    Object.entries(NODE_MODULES).flatMap(([name, module]) => [name, `node:${name}`].map((key) => [key, () => module])),
  ),
}

const BUILDS_SCHEMAS = ['@sinclair/typebox', 'typebox', 'nestjs-typebox']

const SETS_UP = /\.(register|route|use|listen)\s*[(<]/
const DECLARATION =
  /Schema\b|\bschema\b|\b(Type|t)\.[A-Z]|^[ \t]*@[A-Z]|\.(register|route|use|group|listen|all)\s*[(<]|\.(get|post|put|patch|delete|head|options)\s*(<|\(\s*(['"`{[]|[\w.]+\s*,))/m

/** False only for text that cannot hold a schema or a route. */
export function looksLikeDeclarations(text: string): boolean {
  return DECLARATION.test(text)
}

/** Every package that the interpreter knows without reading it. */
export class LibraryRegistry implements Libraries {
  private readonly table: LibraryTable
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
    const names = frameworkLibraries.flatMap((table) => Object.keys(table)).join('|')
    this.mention = new RegExp(
      String.raw`typebox|fastify|\$jsonSchema|['"](${names})['"]|\.extend(Rest|Rules)\(|\bdefineController\b|\bType\.Object\(`,
      'i',
    )
  }

  /** Whether the text names TypeBox or a framework. */
  isNamedIn(text: string): boolean {
    return this.mention.test(text)
  }

  maySetUp = cachedByIdentity(({ text }: ts.SourceFile): boolean => this.isNamedIn(text) || SETS_UP.test(text))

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
