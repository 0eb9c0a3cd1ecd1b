/** The messages that the extension and the server add to the Language Server Protocol. */

import type { Level } from './changes'

export interface Position {
  line: number
  character: number
}

export interface Location {
  uri: string
  range: { start: Position; end: Position }
}

export const OPENAPI_REQUEST = 'typeboxContracts/openApi'
export const OUTLINE_REQUEST = 'typeboxContracts/outline'
export const SCHEMA_REQUEST = 'typeboxContracts/schema'
export const CHANGES_REQUEST = 'typeboxContracts/changes'
/** Sent when the answer to that request has changed. */
export const CHANGES_NOTIFICATION = 'typeboxContracts/didCompare'
export const STATUS_NOTIFICATION = 'typeboxContracts/status'

export interface OpenApiParams {
  /** Without it, the application of the file `uri`, else the one with most routes. */
  app?: string
  uri?: string
  version?: '3.1' | '3.0'
  format?: 'json' | 'yaml'
  withExamples?: boolean
}

/** By `GET /books/{id}`, then by `body` or a status, then by media type: a value that the schema accepts. */
export type Examples = Record<string, Record<string, Record<string, unknown>>>

export interface OpenApiResult {
  applications: string[]
  /** Absent when the workspace has no routes. */
  app?: string
  text?: string
  /** Where each operation is declared, by `GET /books/{id}`. */
  locations: Record<string, Location>
  /** The routes with a part that could not be evaluated. */
  notEvaluated: number
  /** An open file with a syntax error, which may have cost the document some of its parts. */
  brokenFile?: string
  examples?: Examples
  /** The operations that differ from the version that is compared with, by `GET /books/{id}`. */
  marks?: Record<string, 'new' | 'changed' | 'breaking'>
}

export interface ChangesResult {
  /** The ref that is compared with. */
  base?: string
  /** Why nothing is compared, or why the entries are not current. */
  problem?: string
  /** One for each cause, the gravest first. */
  entries: {
    level: Level
    kind: string
    message: string
    /** The example, with a lead such as "Now refused". */
    proof?: string
    location: Location
    /** A removed operation has no location. */
    operations: { app: string; name: string; location?: Location }[]
  }[]
}

export interface OutlineResult {
  applications: { name: string; routes: { method: string; path: string; summary?: string; location: Location }[] }[]
  schemas: { name: string; location: Location }[]
}

export interface SchemaParams {
  uri: string
  position: Position
  target: 'json-schema' | 'mongodb'
}

export type SchemaResult = { name: string; text: string; leftOut: string[] } | null

/** Sent after each complete analysis. */
export interface Status {
  routes: number
  schemas: number
  notEvaluated: number
}

/** The offset that stands for a whole file. */
export const WHOLE_FILE = -1

/** The `data` of a code action that generates code. */
export interface GenerateData {
  offer: string
  uri: string
  version: number
  offset: number
}

/** The commands that code lenses call. A client that has them says so in its initialization options. */
export const PREVIEW_COMMAND = 'typeboxContracts.previewOpenApi'
export const SHOW_ROUTES_COMMAND = 'typeboxContracts.showRoutes'

export interface PreviewTarget {
  app: string
  operation: string
}

export interface InitializationOptions {
  hasCommands?: boolean
  /** With `false`, git is not run. */
  isTrusted?: boolean
  settings?: Partial<Settings>
}

export const SETTINGS_SECTION = 'typeboxContracts'

export interface Settings {
  typeChecker: boolean
  codeLens: boolean
  /** A ref, `off`, or empty for the default branch. */
  compareWith: string
}
