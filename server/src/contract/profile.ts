import { words } from '../../../shared/text'
import type { PathSyntax } from './path'
import type { Slot } from './route'

/** How a framework, as the application set it up, behaves at run time. Rules read this and name no framework. */
export interface Profile {
  framework: string
  pathSyntax: PathSyntax
  /** `unknown` for a custom validator or none: rules that depend on one stay silent. */
  validator: 'ajv' | 'typebox' | 'unknown'
  /** Whether a request schema that the validator refuses stops the start, rather than failing each request. */
  compilesAtStart: boolean
  refusesUnknownKeywords: boolean
  /** Absent when formats can be added where the analysis cannot see. */
  unknownFormat?: 'throws' | 'rejects' | 'skips'
  formats: readonly string[]
  keywords: readonly string[]
  /** The key under which a route declares its query. */
  queryKey: string
  /** The slots in which text becomes numbers and booleans. */
  coerces: readonly Slot[]
  /** Whether a query value can become an object. */
  parsesNestedQuery: boolean
  fillsDefaults: readonly Slot[]
  decodesCodecs: boolean
  /** Whether a key that the request schema lacks is removed before the handler sees it. */
  dropsUndeclaredInput: boolean
  /** Whether a key that `additionalProperties: false` forbids is removed, where it would fail the request. */
  dropsForbiddenInput?: boolean
  /** The status of a request that fails validation. */
  rejectionStatus: number
  /** `serialized` casts and strips, `validated` checks and strips, `sent` leaves the value as it is. */
  responses: 'serialized' | 'validated' | 'sent' | 'unknown'
  /** Whether a returned value can be an object that carries its own status. */
  valuesCarryStatus: boolean
  /** What a path parameter that the declared ones lack leads to. */
  undeclaredParameter: 'throws' | 'rejects' | 'undocumented'
  bodyOnGet: 'throws' | 'ignored' | 'read'
  duplicateRoute: 'throws' | 'first-wins' | 'last-wins'
  routeOrderMatters: boolean
  /** The differences between two paths that the router ignores. */
  ignoresInPaths?: readonly ('trailing-slash' | 'doubled-slash' | 'case')[]
  /** What else reaches a route when no other has it: another final slash, another case, or HEAD for GET. */
  fallsBackOn: readonly ('trailing-slash' | 'case' | 'HEAD')[]
  /** Whether the keys of a headers schema are matched whatever their case. */
  lowersHeaderKeys: boolean
  /** Where an `$id` may occur only once. */
  uniqueIds?: 'request-schema' | 'application'
  /** Whether a `$ref` resolves against the route's registry, and fails when that lacks it. */
  resolvesRefs: boolean
  /** Whether a route that names an undefined security scheme stops the start. */
  checksSecuritySchemes: boolean
}

export const TEXT_SLOTS: readonly Slot[] = ['path', 'query', 'header', 'cookie']
export const ALL_SLOTS: readonly Slot[] = [...TEXT_SLOTS, 'body']

/** What `ajv-formats` adds. */
export const AJV_FORMATS: readonly string[] =
  words(`date time date-time iso-time iso-date-time duration uri uri-reference
  uri-template url email hostname ipv4 ipv6 regex uuid json-pointer json-pointer-uri-fragment relative-json-pointer
  byte int32 int64 float double password binary`)

/** A framework about which nothing is claimed. Each profile starts from it. */
export const NEUTRAL_PROFILE: Omit<Profile, 'framework'> = {
  pathSyntax: 'path-to-regexp',
  validator: 'unknown',
  compilesAtStart: false,
  refusesUnknownKeywords: false,
  formats: [],
  keywords: [],
  queryKey: 'query',
  coerces: TEXT_SLOTS,
  parsesNestedQuery: true,
  fillsDefaults: [],
  decodesCodecs: false,
  dropsUndeclaredInput: false,
  rejectionStatus: 400,
  responses: 'sent',
  valuesCarryStatus: false,
  undeclaredParameter: 'undocumented',
  bodyOnGet: 'read',
  duplicateRoute: 'first-wins',
  routeOrderMatters: false,
  fallsBackOn: ['trailing-slash', 'case', 'HEAD'],
  lowersHeaderKeys: false,
  resolvesRefs: false,
  checksSecuritySchemes: false,
}
