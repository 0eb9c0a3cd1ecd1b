import { calleeOf, type Written } from '../../composition/written'
import { parsePath, type PathPart } from '../../contract/path'
import { EMPTY_REGISTRY } from '../../contract/references'
import type { Declared, Input, Oddity, Response, Route, Slot } from '../../contract/route'
import { Unmounted } from '../../contract/unknowns'
import { Unknown, type Value } from '../../evaluate/values'
import { isTooLarge, TOO_LARGE } from '../../evaluate/values/size'
import { FluentSchema } from '../../libraries/fluent-json-schema'

/** The pieces from which every framework puts a route together. */

export type RouteDraft = Pick<Route, 'method' | 'parts' | 'node' | 'profile'> & Partial<Omit<Route, 'path'>>

/** `join` turns the known parts into the router's path. */
export function makeRoute(draft: RouteDraft, join: (parts: string[]) => string): Route {
  const texts = draft.parts.map(({ text }) => text)
  const own = texts.at(-1)
  const known = texts.map((text) => (typeof text === 'string' ? text : ''))
  return {
    anchor: calleeOf(draft.node),
    defaultStatus: 200,
    operation: {},
    registry: EMPTY_REGISTRY,
    claims: [],
    positionals: [],
    oddities: [],
    branches: [],
    ...draft,
    inputs: (draft.inputs ?? []).map(unknownIfTooLarge),
    responses: (draft.responses ?? []).map(unknownIfTooLarge),
    path: parsePath(join(known) || '/', draft.profile.pathSyntax),
    unknownPrefix: texts.slice(0, -1).findLast((text) => text instanceof Unknown),
    unknownPath: draft.unknownPath ?? (own instanceof Unknown ? own : undefined),
  }
}

function unknownIfTooLarge<T extends Declared>(part: T): T {
  return isTooLarge(part.schema) ? { ...part, schema: Unknown.about(part.node, TOO_LARGE) } : part
}

export function pathPart(written: Written): PathPart {
  const { value, node } = written
  if (typeof value === 'string' || value instanceof Unknown) return { text: value, node }
  return { text: value === undefined || value === null ? '' : Unknown.about(node, 'is not a plain path'), node }
}

/** The prefix of routes whose mount point was not found. */
export function unmountedPrefix(node: PathPart['node']): PathPart {
  return { text: new Unmounted('where these routes are mounted was not found', node), node }
}

export function schemaOf({ value, node, run }: Written): Value {
  return value instanceof FluentSchema ? value.toSchema({ node, run }) : run.deepView(value)
}

export function declared(written: Written): Declared {
  return { schema: schemaOf(written), node: written.node, keyNode: written.keyNode }
}

/** The inputs of an object such as `{ body, query }`. */
export function inputsIn(holder: Written, slots: Readonly<Record<string, Slot>>): Input[] {
  return Object.entries(slots).flatMap(([key, slot]) =>
    holder.at(key).value ? [{ slot, ...declared(holder.at(key)) }] : [],
  )
}

function statusKey(key: string): string | undefined {
  return /^([1-5](\d\d|xx)|default)$/i.test(key) ? key.toLowerCase() : undefined
}

/** A map from status to whatever `read` understands. Keys that are no status become oddities. */
export function responsesIn(
  map: Written,
  read: (entry: Written) => Omit<Response, 'status'>[],
  oddities: Oddity[],
  throws = false,
): Response[] {
  return map.entries.flatMap(([key, entry]) => {
    const status = statusKey(key)
    if (!status) oddities.push({ kind: 'bad-status', node: entry.keyNode ?? entry.node, status: key, throws })
    return status ? read(entry).map((response) => ({ status, ...response, keyNode: entry.keyNode })) : []
  })
}

/** Keys that the framework does not read. The rule decides which of them are slips. */
export function strayKeys(holder: Written, known: readonly string[]): Oddity[] {
  const stray = holder.keys.filter((key) => !known.includes(key))
  const absent = stray.length > 0 ? known.filter((key) => !holder.at(key).exists) : []
  return stray.flatMap((key): Oddity[] => {
    const { keyNode } = holder.at(key)
    return keyNode ? [{ kind: 'stray-key', node: keyNode, key, known: absent }] : []
  })
}
