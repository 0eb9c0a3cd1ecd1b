import { getOrCreate } from '../../../shared/collections'
import { words } from '../../../shared/text'
import { NOT_EVALUATED, sideOf } from '../contract/constraints'
import { NAME } from '../contract/exact-shape'
import { isJsonObject, type Json, type JsonObject } from '../contract/json'
import { isEmptyContent } from '../contract/schema'
import { type Carriage, StandaloneWriter } from '../emit/standalone'
import type { Value } from '../evaluate/values'
import {
  type Content,
  type Contract,
  type Gap,
  type Operation,
  type Origin,
  origins,
  type Part,
  plainMediaType,
  type Response,
} from './contract'
import { DocumentFile } from './document-file'
import { basePathOf } from './pairing'
import { alternativesIn, schemesOf } from './security'

const MAX_NOTES = 5
const METHODS = words('get put post delete patch head options trace')

/** Some generators leave a router's wildcard or optional parameter in the path. */
function templatesOf(path: string): string[] {
  const template = path.replace(/(\{\*\}|\*)$/, '{wildcard}')
  return template.endsWith('}?') ? [template.slice(0, -1), template.replace(/\/\{[^{}]*\}\?$/, '') || '/'] : [template]
}

/** `tell` hears of schemas that are invalid or in other files, and so are not compared. */
export function contractOfDocument(file: string, text: string, label: string, tell: (note: string) => void): Contract {
  return new DocumentReader(new DocumentFile(file, text, label), label, tell).read()
}

class DocumentReader {
  private readonly told = new Set<string>()
  private readonly written = [new Map<Json, JsonObject>(), new Map<Json, JsonObject>()] as const

  constructor(
    private readonly document: DocumentFile,
    private readonly label: string,
    private readonly tell: (note: string) => void,
  ) {}

  read(): Contract {
    const { document, label } = this
    const { root } = document
    if (!root.paths && !root.webhooks && !root.components) document.refuse('it has no `paths`')
    const paths = document.objectAt(root, 'paths')
    const operations = Object.keys(paths)
      .filter((path) => !path.startsWith('x-'))
      .flatMap((path) => {
        const item = document.objectAt(paths, path)
        return METHODS.filter((method) => item[method] !== undefined).flatMap((method) =>
          templatesOf(path).map((template) => this.operation(template, item, method)),
        )
      })
    const { title } = document.objectAt(root, 'info')
    const schemes = document.objectAt(document.objectAt(root, 'components'), 'securitySchemes')
    const missing = root[NOT_EVALUATED]
    const gaps: Gap[] = typeof missing === 'string' ? [{ key: missing, message: missing, isGrave: false }] : []
    const app = {
      name: typeof title === 'string' ? title : label,
      span: document.spanOf(root, 'paths'),
      basePath: basePathOf(root.servers),
      operations,
      security: { alternatives: alternativesIn(root.security), span: document.spanOf(root, 'security') },
      schemes: schemesOf(
        Object.fromEntries(Object.keys(schemes).map((name) => [name, document.objectAt(schemes, name)])),
      ),
    }
    return { label, isDocument: true, roots: [], apps: [app], gaps, guests: [] }
  }

  private operation(path: string, item: JsonObject, method: string): Operation {
    const { document } = this
    const operation = document.objectAt(item, method)
    const span = document.spanOf(operation)
    const parameters = [item, operation].flatMap((holder) =>
      document.listAt(holder, 'parameters').map((_parameter, index, list) => document.objectAt(list, index)),
    )
    const namedIn = (place: string): [string, JsonObject][] =>
      parameters
        .filter((parameter) => parameter.in === place)
        .map((parameter) => [
          typeof parameter.name === 'string' ? parameter.name : document.refuseAt(parameter, 'name', 'a text'),
          parameter,
        ])
    const inPath = new Map(namedIn('path'))
    const params = [...path.matchAll(/\{([^{}]*)\}/g)].map(([, name = '']): [string, JsonObject] => [
      name,
      inPath.get(name) ?? {},
    ])
    const body = document.objectAt(operation, 'requestBody')
    const responses = document.objectAt(operation, 'responses')
    const statuses = Object.keys(responses).filter((status) => !status.startsWith('x-'))
    const declared = statuses.map((status) => [status.replace(/xx$/, 'XX'), this.response(responses, status)] as const)
    const { operationId: id, security, [NOT_EVALUATED]: unknown } = operation
    return {
      method: method.toUpperCase(),
      path,
      span,
      id: typeof id === 'string' ? { text: id, span: document.spanOf(operation, 'operationId') } : undefined,
      isDeprecated: operation.deprecated === true,
      security: security
        ? { alternatives: alternativesIn(security), span: document.spanOf(operation, 'security') }
        : undefined,
      parameters: {
        params: this.object(params, 'path', operation),
        query: this.object(namedIn('query'), 'query', operation),
        headers: this.object(namedIn('header'), 'header', operation),
        cookies: this.object(namedIn('cookie'), 'cookie', operation),
      },
      body: body.content
        ? {
            isRequired: body.required === true,
            content: this.content(body, false),
            span: document.spanOf(operation, 'requestBody'),
          }
        : undefined,
      responses: declared.length > 0 ? Object.fromEntries(declared) : { 200: { content: {}, span, isAssumed: true } },
      unknown: typeof unknown === 'string' ? unknown : undefined,
    }
  }

  private response(responses: JsonObject, status: string): Response {
    const { document } = this
    const response = document.objectAt(responses, status)
    const headers = document.objectAt(response, 'headers')
    const named = Object.keys(headers).map((name): [string, JsonObject] => [name, document.objectAt(headers, name)])
    return {
      content: this.content(response, true),
      headers: this.object(named, 'header', response),
      span: document.spanOf(responses, status),
    }
  }

  private content(holder: JsonObject, isResponse: boolean): Content {
    const content = this.document.objectAt(holder, 'content')
    // Some generators write a schema in the place of the media types, where there is no content.
    const entries = Object.keys(content)
      .filter((key) => key.includes('/'))
      .map((mediaType): [string, Part] => {
        const { schema: given = {} } = this.document.objectAt(content, mediaType)
        const isBareRef = isJsonObject(given) && Object.keys(given).join() === '$ref'
        const schema = getOrCreate(this.written[isResponse ? 1 : 0], isBareRef ? (given.$ref as string) : given, () => {
          const writer = this.writer(isResponse ? 'response' : 'body')
          return writer.finish(writer.write(given))
        })
        return [plainMediaType(mediaType), { schema, span: this.document.spanOf(content, mediaType) }]
      })
    return Object.fromEntries(entries)
  }

  /** Parameters or headers, as one object schema. */
  private object(given: [string, JsonObject][], place: string, holder: JsonObject): Part | undefined {
    if (given.length === 0) return undefined
    const { document } = this
    const named = new Map(given.map(([name, parameter]) => [place === 'header' ? name.toLowerCase() : name, parameter]))
    const writer = this.writer('text')
    const properties = [...named].map(([name, parameter]) => {
      const [media] = Object.values(document.objectAt(parameter, 'content')).filter(isJsonObject)
      const written = writer.write(parameter.schema ?? media?.schema ?? { type: 'string' })
      return [name, parameter.deprecated === true ? Object.assign(written, { deprecated: true }) : written] as const
    })
    const required = [...named]
      .filter(([name, parameter]) => place === 'path' || (parameter.required === true && name !== 'content-type'))
      .map(([name]) => name)
    const schema = { type: 'object', properties: Object.fromEntries(properties), required }
    const property: Origin['property'] = (name) =>
      document.pathOf(named.get(name)) ? document.spanOf(named.get(name)) : undefined
    origins.set(schema, { keyword: () => undefined, declaration: () => undefined, property })
    return { schema: writer.finish(schema), span: document.spanOf(holder) }
  }

  private writer(carries: Carriage): StandaloneWriter {
    const { document } = this
    const onWritten = (written: JsonObject, source: Value): void => {
      const path = document.pathOf(source)
      if (!path) return
      const own = source as JsonObject
      const isComponent = path.length === 3 && path[1] === 'schemas'
      if (isComponent) written[NAME] = path[2]
      const invalid = invalidKeywordOf(own, written)
      if (invalid) {
        written[NOT_EVALUATED] = `${invalid} is ${JSON.stringify(own[invalid])}`
        this.tellOnce(
          `\`${this.label}\` has an invalid \`${[...path, invalid].join(' > ')}\`, so that schema counts as unknown.`,
        )
      }
      origins.set(written, {
        keyword: (keyword) => (own[keyword] === undefined ? undefined : document.spanOf(own, keyword)),
        property: (name) =>
          isJsonObject(own.properties) && Object.hasOwn(own.properties, name)
            ? document.spanOf(own.properties, name)
            : undefined,
        declaration: () => (isComponent ? document.spanOf(own) : undefined),
      })
    }
    return new StandaloneWriter({ carries, isDocumented: true, onWritten, elsewhere: (ref) => this.targetOf(ref) })
  }

  private targetOf(ref: string): Value {
    if (ref.startsWith('#/')) return this.document.resolve(ref)
    this.tellOnce(`\`${this.label}\` refers to \`${ref}\`, which is not fetched. Changes in it are not seen.`)
    return undefined
  }

  private tellOnce(note: string): void {
    if (!this.told.has(note) && this.told.size < MAX_NOTES) this.tell(note)
    this.told.add(note)
  }
}

/** A keyword whose value makes no sense. Dropping it would pass for a widening. */
function invalidKeywordOf(source: JsonObject, written: JsonObject): string | undefined {
  const isBadBound = (keyword: string): boolean =>
    sideOf(keyword) !== undefined &&
    typeof source[keyword] !== 'number' &&
    !(keyword.startsWith('exclusive') && typeof source[keyword] === 'boolean')
  const isDropped = (keyword: string): boolean =>
    ['type', 'enum', 'pattern', 'multipleOf'].includes(keyword) && written[keyword] === undefined
  // A schema without content has a type that JSON lacks.
  return isEmptyContent(source)
    ? undefined
    : Object.keys(source).find((keyword) => isBadBound(keyword) || isDropped(keyword))
}
