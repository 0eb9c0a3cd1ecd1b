import { findNodeAtLocation, type Node, parseTree } from 'jsonc-parser'
import { type Document, isMap, isNode, isScalar, parseDocument } from 'yaml'
import { isJsonObject, type Json, type JsonObject } from '../contract/json'
import { lazy } from '../incremental/cached'
import { InputError } from '../host/input-error'
import type { Span } from '../workspace/spans'

type Path = (string | number)[]

const MAX_ALIASES = 10_000
const MAX_HOPS = 20

/** An OpenAPI file: its content, its references, and the place of each of its parts. */
export class DocumentFile {
  readonly root: JsonObject
  private readonly yaml: Document | undefined
  private readonly tree = lazy((): Node | undefined => parseTree(this.text))
  private readonly paths = new Map<object, Path>()

  /** `label` names it in messages. */
  constructor(
    private readonly file: string,
    private readonly text: string,
    private readonly label: string,
  ) {
    let root: unknown
    try {
      if (/\.json$/i.test(file)) root = JSON.parse(text)
      else {
        this.yaml = parseDocument(text.replace(/\r(?!\n)/g, '\n'), { merge: true })
        if (this.yaml.errors[0]) throw this.yaml.errors[0]
        root = this.yaml.toJS({ maxAliasCount: MAX_ALIASES })
      }
    } catch (error) {
      this.refuse(
        `it is not valid ${this.yaml ? 'YAML' : 'JSON'}: ${(error as Error).message.split('\n')[0]?.replace(/[:.]$/, '')}`,
      )
    }
    if (!isJsonObject(root) || (root.openapi ?? root.swagger) === undefined)
      this.refuse('it has no `openapi` field, so it is not an OpenAPI document')
    const version = JSON.stringify(root.openapi ?? root.swagger).replaceAll('"', '')
    if (!/^3(\.[01](\.|$)|$)/.test(version))
      this.refuse(`it is version ${version.slice(0, 20)}, and only OpenAPI 3.0 and 3.1 are read`)
    this.root = root
    this.paths.set(root, [])
    for (const [holder, path] of this.paths)
      for (const [key, value] of Object.entries(holder) as [string, unknown][])
        if (typeof value === 'object' && value !== null && !this.paths.has(value))
          this.paths.set(value, [...path, Array.isArray(holder) ? Number(key) : key])
  }

  refuse(cause: string): never {
    throw new InputError(`\`${this.label}\` cannot be read: ${cause}.`)
  }

  pathOf(part: unknown): Path | undefined {
    return this.paths.get(part as object)
  }

  /** The target of a local reference. */
  resolve(ref: string): Json {
    let target: Json | undefined = this.root
    for (const step of ref.split('/').slice(1)) {
      const key = step.replace(/(%[\da-f]{2})+/gi, (escaped) =>
        Buffer.from(escaped.replaceAll('%', ''), 'hex').toString(),
      )
      const name = key.replaceAll('~1', '/').replaceAll('~0', '~')
      const holder = target as JsonObject | undefined
      target = holder && Object.hasOwn(holder, name) ? holder[name] : undefined
    }
    return target ?? this.refuse(`the reference \`${ref}\` leads nowhere`)
  }

  /** The object under a key, with its references followed. An absent one is empty. */
  objectAt(holder: JsonObject | Json[], key: string | number): JsonObject {
    let part: Json = (holder as JsonObject)[key] ?? {}
    for (let hops = 0; isJsonObject(part) && typeof part.$ref === 'string'; hops++) {
      if (!part.$ref.startsWith('#/'))
        this.refuse(`\`${part.$ref}\` is in another file, and none is fetched. Bundle the document first`)
      if (hops > MAX_HOPS) this.refuse(`the reference \`${part.$ref}\` leads back to itself`)
      part = this.resolve(part.$ref)
    }
    return isJsonObject(part) ? part : this.refuseAt(holder, key, 'an object')
  }

  listAt(holder: JsonObject, key: string): Json[] {
    const part = holder[key] ?? []
    return Array.isArray(part) ? part : this.refuseAt(holder, key, 'a list')
  }

  refuseAt(holder: object, key: string | number, expected: string): never {
    return this.refuse(`\`${[...(this.pathOf(holder) ?? []), key].join(' > ')}\` is not ${expected}`)
  }

  /** Of the key under which the part stands, or of one of its own keys. */
  spanOf(part: unknown, key?: string): Span {
    const path = [...(this.pathOf(part) ?? []), ...(key === undefined ? [] : [key])]
    const [start = 0, end = 0] = this.yaml ? this.rangeInYaml(this.yaml, path) : this.rangeInJson(path)
    return { file: this.file, start, end }
  }

  private rangeInJson(path: Path): number[] {
    const tree = this.tree()
    const value = tree && findNodeAtLocation(tree, path)
    const node = value?.parent?.type === 'property' ? value.parent.children?.[0] : value
    return node && path.length > 0 ? [node.offset, node.offset + node.length] : []
  }

  /** A part behind an alias has the place of that alias. */
  private rangeInYaml(yaml: Document, path: Path): number[] {
    let node: unknown = yaml.contents
    let range: number[] = []
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined
      node = pair ? pair.value : (node as { items?: unknown[] } | null)?.items?.[step as number]
      const shown = pair?.key ?? node
      if (!isNode(shown)) break
      range = shown.range ?? range
    }
    return range
  }
}
