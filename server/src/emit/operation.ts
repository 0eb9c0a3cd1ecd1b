import { STATUS_CODES } from 'node:http'
import { ts } from 'ts-morph'
import { groupBy } from '../../../shared/collections'
import { type Field, fieldsOf, fieldsOfInput } from '../contract/fields'
import { type JsonObject, toJson } from '../contract/json'
import type { PathParameter } from '../contract/path'
import { References } from '../contract/references'
import type { Declared, Input, Response, Route, Slot } from '../contract/route'
import { allSchemasIn, isEmptyContent } from '../contract/schema'
import { isPlainObject, keysOf, type Value } from '../evaluate/values'
import { mayHold, Trait } from '../evaluate/values/traits'
import { isOptional, unknownSchema } from '../libraries/typebox/markers'
import { NOT_EVALUATED, type SchemaWriter } from './schema-writer'

const JSON_TYPE = 'application/json'
const MULTIPART = 'multipart/form-data'

/** Writes the parts of one route's operation. */
export class OperationWriter {
  constructor(
    private readonly route: Route,
    private readonly schemas: SchemaWriter,
    private readonly schemeAliases: Readonly<Record<string, string>> = {},
  ) {}

  write(method: string, pathParameters: PathParameter[]): JsonObject {
    const { operation, gap, responseGap, unknownPrefix, inputs } = this.route
    const documented = commentOn(this.route)
    const parameters = [
      ...this.pathParameters(pathParameters),
      ...(['query', 'header', 'cookie'] as const).flatMap((slot) => this.parameters(slot)),
    ]
    const unlisted = inputs
      .filter(({ slot, name }) => slot !== 'body' && name === undefined)
      .map(({ schema }) => unknownSchema(schema))
    const unknown = [unknownPrefix, gap, responseGap, ...unlisted].find(Boolean)
    return {
      operationId: operation.id,
      summary: operation.summary ?? documented.summary,
      description: operation.description ?? (operation.summary === undefined ? documented.rest : documented.text),
      tags: operation.tags?.length ? [...new Set(operation.tags)] : undefined,
      deprecated: (operation.isDeprecated ?? documented.isDeprecated) || undefined,
      security: operation.security?.map(({ schemes }) =>
        Object.fromEntries(Object.entries(schemes).map(([name, scopes]) => [this.schemeAliases[name] ?? name, scopes])),
      ),
      parameters: parameters.length > 0 ? parameters : undefined,
      requestBody: method === 'get' || method === 'head' ? undefined : this.requestBody(),
      responses: this.responses(),
      ...(toJson(operation.extensions) as JsonObject | undefined),
      [NOT_EVALUATED]: unknown?.root.reason,
    }
  }

  private fields(slot: Slot): Map<string, { field: Field; input: Input }> {
    const inputs = this.route.inputs.filter((input) => input.slot === slot)
    return new Map(
      inputs.flatMap((input) =>
        fieldsOfInput(input, this.route).list.map((field) => [field.name, { field, input }] as const),
      ),
    )
  }

  private parameter(slot: Slot, name: string, { field, input }: { field: Field; input: Input }): JsonObject {
    const own = isPlainObject(field.schema) ? field.schema : {}
    return {
      name,
      in: slot,
      required: slot === 'path' || field.isRequired,
      description: input.description ?? (typeof own.description === 'string' ? own.description : undefined),
      deprecated: own.deprecated === true || undefined,
      schema: this.schemas.write(
        field.schema,
        this.route.registry,
        new References(input.schema, this.route.registry).follow(input.schema),
      ),
    }
  }

  private pathParameters(parameters: PathParameter[]): JsonObject[] {
    const declared = this.fields('path')
    return [...new Map(parameters.map((parameter) => [parameter.label, parameter])).values()].map(
      ({ name, label, pattern }) => {
        const found = declared.get(name)
        if (found) return this.parameter('path', label, found)
        return {
          name: label,
          in: 'path',
          required: true,
          schema: { type: 'string', pattern: pattern && `^(?:${pattern})$` },
        }
      },
    )
  }

  private parameters(slot: Slot): JsonObject[] {
    return [...this.fields(slot)].map(([name, found]) => this.parameter(slot, name, found))
  }

  private requestBody(): JsonObject | undefined {
    const inputs = this.route.inputs.filter(
      ({ slot, schema }) => (slot === 'body' || slot === 'files') && !isEmptyContent(schema),
    )
    if (inputs.length === 0) return undefined
    const hasFiles = inputs.some(({ slot }) => slot === 'files')
    const parts = inputs.map((input): Declared => {
      const { name, schema, isRequired } = input
      const whole =
        name === undefined
          ? schema
          : { type: 'object', properties: { [name]: schema }, required: isRequired ? [name] : [] }
      return { ...input, schema: whole, mediaTypes: hasFiles ? [MULTIPART] : input.mediaTypes }
    })
    return {
      description: inputs.find(({ description }) => description)?.description,
      required: inputs.some(({ isRequired, schema }) => isRequired ?? !isOptional(schema)),
      content: this.content(parts),
    }
  }

  private content(parts: Declared[]): JsonObject {
    const typed = parts.flatMap((part) =>
      (part.mediaTypes ?? [this.mediaTypeOf(part.schema)]).map((mediaType) => ({ mediaType, schema: part.schema })),
    )
    const entries = [...groupBy(typed, ({ mediaType }) => mediaType)].map(([mediaType, members]) => {
      const schemas = [...new Set(members.map(({ schema }) => schema))].map((schema) =>
        this.schemas.write(schema, this.route.registry),
      )
      return [mediaType, { schema: schemas.length > 1 ? { allOf: schemas } : schemas[0] }] as const
    })
    return Object.fromEntries(entries)
  }

  private mediaTypeOf(schema: Value): string {
    if (!mayHold(schema, Trait.Binary | Trait.Ref)) return JSON_TYPE
    const isBinary = (part: Value): boolean =>
      isPlainObject(part) && (part.format === 'binary' || part.type === 'Uint8Array')
    if (isBinary(schema)) return 'application/octet-stream'
    const { list } = fieldsOf(schema, new References(schema, this.route.registry))
    const holdsFile = ({ schema: field }: Field): boolean =>
      isPlainObject(field) && field.type !== 'object' && allSchemasIn(field).slice(0, 4).some(isBinary)
    return list.some(holdsFile) ? MULTIPART : JSON_TYPE
  }

  private responses(): JsonObject {
    const { responses, defaultStatus = 200 } = this.route
    const byStatus = groupBy(responses, ({ status, servedAs }) => String(servedAs ?? status).replace('xx', 'XX'))
    const hasSuccess = responses.some(
      ({ status, isInherited, isDocumentationOnly }) => /^[23d]/.test(status) || !(isInherited || isDocumentationOnly),
    )
    if (!hasSuccess) byStatus.set(String(defaultStatus), [])
    return Object.fromEntries(
      [...byStatus].sort(([a], [b]) => (a < b ? -1 : 1)).map(([status, same]) => [status, this.response(status, same)]),
    )
  }

  private response(status: string, responses: Response[]): JsonObject {
    const withContent = responses.filter(
      // 204 and 304 have no body, so a schema there is a placeholder unless it has fields (see unexpected-body).
      ({ schema }) =>
        !isEmptyContent(schema) && ((status !== '204' && status !== '304') || fieldsOf(schema).list.length > 0),
    )
    const headers = responses.find((response) => isPlainObject(response.headers))?.headers as
      Record<string, Value> | undefined
    return {
      description:
        responses.find(({ description }) => description)?.description ??
        STATUS_CODES[status] ??
        (status === 'default' ? 'Any other status' : `Any ${status} status`),
      headers: headers && Object.fromEntries(keysOf(headers).map((name) => [name, this.header(headers[name])])),
      content: withContent.length > 0 ? this.content(withContent) : undefined,
    }
  }

  private header(header: Value): JsonObject {
    const own = isPlainObject(header) ? header : {}
    return {
      description: typeof own.description === 'string' ? own.description : undefined,
      schema: this.schemas.write(own.schema ?? header, this.route.registry),
    }
  }
}

/** The JSDoc on the route's method, property or statement. Its first paragraph is the summary. */
function commentOn({ anchor, node }: Route): {
  summary?: string
  rest?: string
  text?: string
  isDeprecated?: boolean
} {
  const call = ts.isAwaitExpression(node.parent) ? node.parent : node
  const isChained =
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    ts.isCallExpression(node.expression.expression)
  const holder =
    ts.isMethodDeclaration(anchor.parent) || ts.isPropertyAssignment(anchor.parent)
      ? anchor.parent
      : isChained
        ? undefined
        : call.parent
  const comment =
    holder && !ts.isPropertyAccessExpression(holder) ? (holder as { jsDoc?: ts.JSDoc[] }).jsDoc?.at(-1) : undefined
  const text = ts.getTextOfJSDocComment(comment?.comment)?.replaceAll('\r\n', '\n').trim() || undefined
  const [first, ...others] = text?.split(/\n\s*\n/) ?? []
  return {
    text,
    summary: first?.replace(/\s+/g, ' '),
    rest: others.join('\n\n') || undefined,
    isDeprecated: comment?.tags?.some(ts.isJSDocDeprecatedTag),
  }
}
