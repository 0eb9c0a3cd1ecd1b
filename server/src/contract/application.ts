import type { ts } from 'ts-morph'
import type { Unknown, Value } from '../evaluate/values'
import type { JsonObject } from './json'
import type { Registration } from './references'
import type { Route } from './route'

/** What an application's own set-up says about its document, as interpreter values. */
export interface DocumentSettings {
  info?: Value
  servers?: Value
  tags?: Value
  security?: Value
  externalDocs?: Value
  /** `undefined` when the application describes no document at all. */
  securitySchemes?: Value
  /** The application's own names for the schemes that its framework gives to routes. */
  schemeAliases?: Readonly<Record<string, string>>
  /** Schemas by component name. */
  schemas?: Value
  /** What the application does to its finished document, or why that cannot be told. */
  transform?: (document: JsonObject) => JsonObject | Unknown
}

/** A root with everything mounted on it, as a framework finds it. */
export interface FoundApplication {
  /** Where the root is created, or else one of its routes. */
  node: ts.Node
  routes: Route[]
  document: DocumentSettings
  /**
   * `root`: created by the user's code. `package`: all the controllers of a package.
   * `unmounted`: routes whose mount point was not found.
   */
  kind: 'root' | 'package' | 'unmounted'
  /** The file that starts it, where several programs share its root. */
  entry?: string
  /** Whether the code starts to serve it. */
  isServed?: boolean
  /** Ids that were registered a second time where the framework refuses that. */
  repeatedRegistrations?: [first: Registration, second: Registration][]
  /** Parts that could not be followed, and may hold routes. */
  unknowns?: Unknown[]
}

export interface Application extends FoundApplication {
  name: string
}

export function routesOfAll(applications: readonly FoundApplication[]): Route[] {
  return applications.flatMap(({ routes }) => routes)
}
