import type { JsonObject } from '../contract/json'
import type { Span } from '../workspace/spans'

/** One version of an API, read from source or from a document. It is plain data, so it can cross a thread. */
export interface Contract {
  /** What the user called it, for messages. */
  label: string
  isDocument: boolean
  /** The folders that it was read from. */
  roots: string[]
  apps: App[]
  /** What could not be read, and may hold routes. */
  gaps: Gap[]
  /** The packages that are not read, and are given an application to add routes to. */
  guests: string[]
}

export interface Gap {
  /** The same in two versions that have the same gap. */
  key: string
  /** With its place. */
  message: string
  /** It may also have changed the routes that were read, as a syntax error can. */
  isGrave: boolean
}

export interface App {
  name: string
  /** Where it is created. */
  span: Span
  /** The path of its first server. */
  basePath: string
  operations: Operation[]
  /** What an operation needs that does not say. */
  security: Security
  /** By a scheme's name, where and how its credentials are sent. */
  schemes: Record<string, string>
}

export interface Security {
  /** Each has scopes by scheme. With none, the operation is public. */
  alternatives: Record<string, string[]>[]
  span?: Span
  /** The mark of an unknown part. */
  unknown?: string
}

export const PARAMETER_PLACES = ['params', 'query', 'headers', 'cookies'] as const
export type ParameterPlace = (typeof PARAMETER_PLACES)[number]

export interface Operation {
  method: string
  /** `/books/{id}` */
  path: string
  span: Span
  /** A version or host, by which operations of one path differ. */
  constraint?: string
  /** `unmounted`: nothing was found that mounts it. `unknown`: what stands before its path was not evaluated. */
  prefix?: 'unmounted' | 'unknown'
  /** Which of `trailing-slash`, `case` and `HEAD` also reach it. */
  ignores?: readonly string[]
  id?: { text: string; span: Span; isDerived?: boolean }
  isDeprecated?: boolean
  isHidden?: boolean
  security?: Security
  /** Each is an object schema. The keys of headers are in lower case. */
  parameters: Partial<Record<ParameterPlace, Part>>
  body?: { isRequired: boolean; content: Content; span: Span }
  /** By `200`, `4XX` or `default`. */
  responses: Record<string, Response>
  /** The mark of code that may declare more inputs or responses. */
  unknown?: string
  /** What its framework does to a value. A document does not tell. */
  validator?: Validator
}

export interface Validator {
  fillsDefaults: (ParameterPlace | 'body' | 'response')[]
  /** Ajv fills in no default inside a union. */
  fillsInUnions: boolean
  /** A key that a closed object lacks is removed, and fails no request. */
  dropsKeys: boolean
}

export interface Response {
  content: Content
  headers?: Part
  span: Span
  /** Nothing declares it: it is what a plain return is sent with. */
  isAssumed?: boolean
  /** The status that the framework's own document gives it, if that is not the real one. */
  declaredAs?: string
}

/** By media type, in lower case and without parameters. */
export type Content = Record<string, Part>

export interface Part {
  /** As `StandaloneWriter` writes it. */
  schema: JsonObject
  /** The key under which the operation has it. */
  span: Span
  /** Nobody has stated its media type, so it may stand for another. */
  isImplied?: boolean
}

export const plainMediaType = (mediaType: string): string => mediaType.replace(/;.*/s, '').trim().toLowerCase()

/** Where the keywords and properties of a written schema stand. */
export interface Origin {
  /** `property` is the name of the property that has the schema. */
  keyword(keyword: string, property?: Span): Span | undefined
  property(name: string): Span | undefined
  /** The name of its variable or component. */
  declaration(): Span | undefined
}

/** Beside the schemas and not in them, so that these stay plain. Only the newer version is asked for places. */
export const origins = new WeakMap<object, Origin>()
