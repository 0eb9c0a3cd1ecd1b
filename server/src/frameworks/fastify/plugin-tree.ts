import type { PathPart } from '../../contract/path'
import type { Registration } from '../../contract/references'
import type { Branch, Run } from '../../evaluate/run'
import type { Unknown, Value } from '../../evaluate/values'
import type { Invocation } from '../common/recorder'
import type { Written } from '../common/written'

/** An encapsulation context, as Fastify makes one for each plugin. */
export interface PluginContext {
  /** Absent at the top of a tree, also of one that is part of another. */
  parent?: PluginContext
  prefix: PathPart[]
  schemas: Registration[]
  /** Code that was not evaluated may have added schemas here. */
  gap?: Unknown
  routeHooks: Value[]
  validatorCompiler?: Value
  hasOwnSerializer?: boolean
  hasInputHook?: boolean
}

/** Route calls of one run that follow each other under the same circumstances, and so are kept together. */
export interface Declaration {
  invocations: [Invocation, ...Invocation[]]
  context: PluginContext
  /** The `onRoute` hooks that were in place. */
  hooks: Value[]
  branches: Branch[]
}

/** A tree that is kept by itself, and the context in which it stands. */
export interface Graft {
  subtree: PluginTree
  context: PluginContext
}

/** What an instance's plugins declare. */
export interface PluginTree {
  members: (Declaration | Graft)[]
  contextsWithSchemas: PluginContext[]
  unknowns: Unknown[]
  swaggerOptions?: Written
  /** The plugins' runs. Those of a subtree stand in one list. */
  runs: (Run | Run[])[]
  /** The runs that changed others' objects, for the plugins after them to see. */
  writers: Run[]
  /** How many plugins were loaded. */
  size: number
  /** False when it uses an instance from outside, or mounts another framework's routes. */
  isSelfContained: boolean
}

export function newContext(parent: PluginContext | undefined, ...prefix: PathPart[]): PluginContext {
  return { parent, prefix: [...(parent?.prefix ?? []), ...prefix], schemas: [], routeHooks: [] }
}

export function routeHooksOf({ parent, routeHooks }: PluginContext): Value[] {
  return parent ? routeHooksOf(parent).concat(routeHooks) : [...routeHooks]
}

/** The context and those around it, outermost first. `outer` are those around its tree. */
export function ancestryOf(context: PluginContext, outer: PluginContext[]): PluginContext[] {
  return [...(context.parent ? ancestryOf(context.parent, outer) : outer), context]
}
