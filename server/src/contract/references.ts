import type { ts } from 'ts-morph'
import { isArray, isPlainObject, packageBehind, type PlainObject, type Unknown, type Value } from '../evaluate/values'
import { cachedByIdentity } from '../incremental/cached'
import { allSchemasIn, type Schema } from './schema'

export interface Registration {
  id: string
  schema: Value
  node: ts.Node
  /** It happens only under a condition that is decided at run time. */
  isConditional?: boolean
}

/** The schemas that a route can refer to by name. */
export interface Registry {
  entries: ReadonlyMap<string, Registration>
  /** Code that was not evaluated may have added more. */
  gap?: { package: string | undefined }
}

export function registryOf(entries: Registry['entries'], gap: Unknown | undefined): Registry {
  return { entries, gap: gap && { package: packageBehind(gap) } }
}

export const EMPTY_REGISTRY: Registry = { entries: new Map() }

/** What a schema defines inside itself, by `$id` or under `$defs`. */
export const definitionsIn = cachedByIdentity((root: Schema): Map<string, Value> => {
  const definitions = new Map<string, Value>()
  for (const schema of allSchemasIn(root).reverse()) {
    for (const map of [schema.definitions, schema.$defs].filter(isPlainObject)) {
      for (const [name, definition] of Object.entries(map)) definitions.set(name, definition)
    }
    if (typeof schema.$id === 'string') definitions.set(schema.$id.replace(/#$/, ''), schema)
  }
  return definitions
})

const registeredDefinitions = cachedByIdentity(({ entries }: Registry): Map<string, Value> => {
  const registrations = [...entries.values()]
  const nested = registrations.flatMap(({ schema }) => (isPlainObject(schema) ? [...definitionsIn(schema)] : []))
  return new Map([...nested, ...registrations.map(({ id, schema }): [string, Value] => [id.replace(/#$/, ''), schema])])
})

/** `Pet#/properties/id` gives the name `Pet` and the steps `properties`, `id`. */
export function splitRef(ref: string): { name: string; steps: string[] } {
  const local = /^#\/(?:\$defs|definitions|components\/schemas)\/([^/]+)(.*)$/.exec(ref)
  const [name = '', pointer = ''] = local ? local.slice(1) : /^#[^/]/.test(ref) ? [ref] : ref.split('#')
  const steps = pointer.split('/').slice(1)
  return { name, steps: steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~')) }
}

/** Resolves the `$ref`s inside one schema. */
export class References {
  constructor(
    private readonly root: Value,
    private readonly registry: Registry = EMPTY_REGISTRY,
  ) {}

  get names(): string[] {
    return [...(isPlainObject(this.root) ? definitionsIn(this.root).keys() : []), ...this.registry.entries.keys()]
  }

  resolve(ref: string): Value {
    const { name, steps } = splitRef(ref)
    const own = isPlainObject(this.root) ? definitionsIn(this.root).get(name) : undefined
    let target = name === '' ? this.root : (own ?? registeredDefinitions(this.registry).get(name))
    for (const step of steps) {
      const hasStep = (isPlainObject(target) || isArray(target)) && Object.hasOwn(target, step)
      target = hasStep ? (target as PlainObject)[step] : undefined
    }
    return target
  }

  /** The schema at the end of a chain of references, or `undefined` when one does not resolve. */
  follow(schema: Value): Value {
    let target = schema
    for (let hops = 0; isPlainObject(target) && typeof target.$ref === 'string'; hops++) {
      target = hops < 20 ? this.resolve(target.$ref) : undefined
    }
    return target
  }
}
