import type { ts } from 'ts-morph'
import type { Branch } from '../evaluate/run'
import type { Unknown, Value } from '../evaluate/values'
import type { Handler } from './handler'
import type { PathPart, RoutePath } from './path'
import type { Profile } from './profile'
import type { Registry } from './references'

export type Slot = 'path' | 'query' | 'header' | 'cookie' | 'body' | 'files'

/** A schema where a route declares it. */
export interface Declared {
  /** An interpreter value, which may be unknown in whole or in part. */
  schema: Value
  node: ts.Node
  /** The key it stands under, such as `body` or `200`. */
  keyNode?: ts.Node
  description?: string
  mediaTypes?: string[]
  /** They follow from the schema, and the user has not stated them. */
  isMediaTypeImplied?: boolean
  /** It shows in the document, and nothing checks it at run time. */
  isDocumentationOnly?: boolean
  /** A guard, macro or hook gave it, so it serves other routes too. */
  isInherited?: boolean
}

export interface Input extends Declared {
  slot: Slot
  /** Set when the schema describes one parameter and not the whole slot. */
  name?: string
  nameNode?: ts.Node
  /** For a named parameter or a body. */
  isRequired?: boolean
  /** The schema is our rendering of another validator's rules. */
  isLowered?: boolean
  /** Where this input departs from the profile. */
  coerces?: boolean
  dropsUndeclared?: boolean
}

/** Its schema is `undefined` when it has no content. */
export interface Response extends Declared {
  /** `200`, `4xx` or `default`. */
  status: string
  /** The status it is really sent with, where the framework applies the schema under another one. */
  servedAs?: number
  /** Undeclared fields of this response are sent, although the framework strips them elsewhere. */
  keepsExtraFields?: boolean
  /** Header schemas by name. */
  headers?: Value
}

export interface SecurityRequirement {
  /** Scopes by scheme name. All of them must be met. */
  schemes: Record<string, string[]>
  node: ts.Node
}

/** What only the document uses. */
export interface Operation {
  id?: string
  /** Set when the user stated the id. */
  idNode?: ts.Node
  summary?: string
  description?: string
  tags?: string[]
  isDeprecated?: boolean
  isHidden?: boolean
  /** Alternatives. Empty means that the route is public. */
  security?: SecurityRequirement[]
  /** Why `security` may say less than the code does. */
  securityGap?: Unknown
  /** `externalDocs` and `x-…` fields. */
  extensions?: Record<string, Value>
}

/** A type that the user's code states for an input, which the compiler takes on trust. */
export interface Claim {
  type: ts.TypeNode
  /** The member of that type which describes the input, as `Body` in a route generic. */
  member?: string
  slot: Slot
  name?: string
  /** The handler's parameter, when it receives the input directly. */
  parameter?: ts.ParameterDeclaration
}

/** A handler's parameter that is fed by its position. */
export interface Positional {
  parameter: ts.ParameterDeclaration
  slot: Slot
  name?: string
}

/** Something in a declaration that the framework does not take as its author meant it. */
export type Oddity =
  | { kind: 'stray-key'; node: ts.Node; key: string; known: readonly string[] }
  | { kind: 'no-status'; node: ts.Node }
  | { kind: 'bad-status'; node: ts.Node; status: string; throws: boolean }
  | { kind: 'bare-map'; node: ts.Node; schema: Value; throws: boolean; isAssumed?: boolean }
  | { kind: 'wrapped-slots'; node: ts.Node }
  | { kind: 'unusable-rule'; node: ts.Node; cause: string; advice?: string }
  | { kind: 'misplaced'; node: ts.Node; key: string; expectedIn: string }
  | { kind: 'malformed-route'; node: ts.Node; text: string }
  | { kind: 'overridden'; slot: Slot; winner: Declared; loser: Declared; guard: ts.Node; guardWins: boolean }

/** Where a schema can be added to a route's declaration. */
export interface SchemaSite {
  /** The call's argument that holds the options. When it is absent, one is inserted at that position. */
  call: ts.Node
  argumentIndex: number
  isPresent: boolean
  /** The keys that lead from the options to the schemas. */
  path: string[]
  keys: Partial<Record<Slot | 'response', string>>
  /** Whether responses stand under their status. */
  hasStatusMap: boolean
}

export interface Route {
  /** In upper case. `ALL` stands for every method. */
  method: string
  /** The known part of the full path. */
  path: RoutePath
  /** Prefixes from the outside in, then the route's own path. */
  parts: PathPart[]
  /** Why more may stand before the path. Routes collide only when this is the same. */
  unknownPrefix?: Unknown
  /** Why the route's own path or method is not known. */
  unknownPath?: Unknown
  /** The call or decorator that declares it. */
  node: ts.Node
  /** The name of its method or of its key, or the verb of its call: a short range that stands for the route. */
  anchor: ts.Node
  profile: Profile
  inputs: Input[]
  responses: Response[]
  /** Why it may have more inputs or responses than are listed. */
  gap?: Unknown
  /** Why it may have more responses than are listed. */
  responseGap?: Unknown
  /** The status of a plain return. */
  defaultStatus?: number
  operation: Operation
  /** What the application's document shows in place of the real thing. */
  documented?: Partial<Pick<Route, 'path' | 'inputs' | 'responses' | 'gap'>>
  registry: Registry
  claims: Claim[]
  positionals: Positional[]
  handler?: Handler
  schemaSite?: SchemaSite
  oddities: Oddity[]
  /** A version or host. Routes that differ in it do not collide. */
  constraint?: string
  /** The undecided conditions it is declared under. */
  branches: Branch[]
  /** Routes with the same value are registered in the order in which they are listed. */
  orderedWithin?: object
}

export function labelOf({ method, path }: Route): string {
  return `${method} ${path.template}`
}

/** The inputs of a slot that a validator checks. */
export function checkedInputs(route: Route, slot: Slot): Input[] {
  return route.inputs.filter((input) => input.slot === slot && !input.isDocumentationOnly)
}

/** The declared responses that govern a status: its own, else its class's, else the default. */
export function responsesFor({ responses }: Route, status: number): Response[] {
  const served = responses.filter(({ servedAs }) => servedAs === status)
  if (served.length > 0) return served
  const keys = [String(status), `${Math.floor(status / 100)}xx`, 'default']
  const key = keys.find((candidate) => responses.some((response) => response.status === candidate))
  return responses.filter((response) => response.status === key)
}

export const SLOT_NAMES: Record<Slot, string> = {
  path: 'params',
  query: 'query',
  header: 'headers',
  cookie: 'cookies',
  body: 'body',
  files: 'files',
}
