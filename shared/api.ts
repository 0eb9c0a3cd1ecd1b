// What the package exports. The build ships this file as its declarations, so it imports nothing.

/** Where a service's files come from. Only `diskHost` and `memoryHost` make one. */
export interface Host {
  /** The folder that is checked. Paths in answers are relative to it. */
  readonly folder: string
}

/** Lines and columns count from 1. */
export interface Place {
  file: string
  line: number
  column: number
  endLine: number
  endColumn: number
}

export interface Diagnostic extends Place {
  rule: string
  severity: 'error' | 'warning' | 'hint'
  message: string
  related: (Place & { message: string })[]
}

/** A reason why routes may be missing or misplaced. */
export interface Notice extends Pick<Place, 'file' | 'line' | 'column'> {
  kind: string
  message: string
  /** What the user can do about it. */
  advice: string
}

export interface Summary {
  files: number
  schemas: number
  routes: number
  /** The routes with a part that could not be evaluated. */
  notEvaluated: number
}

export interface CheckResult {
  diagnostics: Diagnostic[]
  summary: Summary
  notices: Notice[]
}

export interface ListedRoute {
  app: string
  method: string
  path: string
  framework: string
  file: string
  line: number
}

export interface RoutesResult {
  routes: ListedRoute[]
  notices: Notice[]
}

export interface OpenApiDocument {
  openapi: string
  info: Record<string, unknown>
  paths: Record<string, Record<string, unknown>>
  [key: string]: unknown
}

export interface CheckOptions {
  /** `false` leaves out what needs the type checker. */
  types?: boolean
}

export interface OpenApiOptions {
  /** Default: the application with most routes. */
  app?: string
  /** Default: `3.1`. */
  version?: '3.1' | '3.0'
}

/** Each method gives what its command prints as JSON, and rejects where that would end with status 2. */
export interface Service {
  check(options?: CheckOptions): Promise<CheckResult>
  routes(): Promise<RoutesResult>
  openapi(options?: OpenApiOptions): Promise<OpenApiDocument>
}

export declare function createService(host: Host): Service

/** A folder on the disk. Each question sees its files as they are at that time. */
export declare function diskHost(folder: string): Host

/** These files and no others, by their relative paths. */
export declare function memoryHost(files: Readonly<Record<string, string | Uint8Array>>): Host
