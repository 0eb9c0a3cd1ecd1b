import { STATUS_CODES } from 'node:http'
import { ts } from 'ts-morph'
import { NOT_EVALUATED } from '../contract/constraints'
import { type JsonObject, toJson } from '../contract/json'
import type { PathParameter } from '../contract/path'
import { References } from '../contract/references'
import type { Route, Slot } from '../contract/route'
import {
  bodyOf,
  type Content,
  type Parameter,
  parametersOf,
  responsesOf,
  unlistedBecause,
  type WireResponse,
} from '../contract/wire'
import { isPlainObject, keysOf, type Value } from '../evaluate/values'
import type { SchemaWriter } from './schema-writer'

/** Writes the parts of one route's operation. */
export class OperationWriter {
  constructor(
    private readonly route: Route,
    private readonly schemas: SchemaWriter,
    private readonly schemeAliases: Readonly<Record<string, string>> = {},
  ) {}

  write(method: string, pathParameters: PathParameter[]): JsonObject {
    const { operation } = this.route
    const documented = commentOn(this.route)
    const parameters = [
      ...this.pathParameters(pathParameters),
      ...(['query', 'header', 'cookie'] as const).flatMap((slot) => this.parameters(slot)),
    ]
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
      requestBody: this.requestBody(method),
      responses: Object.fromEntries(
        responsesOf(this.route).map((response) => [response.status, this.response(response)]),
      ),
      ...(toJson(operation.extensions) as JsonObject | undefined),
      [NOT_EVALUATED]: unlistedBecause(this.route)?.root.reason,
    }
  }

  private parameter(slot: Slot, name: string, { field, input }: Parameter): JsonObject {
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
    const declared = parametersOf(this.route, 'path')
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
    return [...parametersOf(this.route, slot)].map(([name, found]) => this.parameter(slot, name, found))
  }

  private requestBody(method: string): JsonObject | undefined {
    const body = bodyOf(this.route, method)
    return (
      body && {
        description: body.inputs.find(({ description }) => description)?.description,
        required: body.isRequired,
        content: this.content(body.content),
      }
    )
  }

  private content(content: Content): JsonObject {
    const entries = [...content].map(([mediaType, parts]) => {
      const schemas = parts.map(({ schema }) => this.schemas.write(schema, this.route.registry))
      return [mediaType, { schema: schemas.length > 1 ? { allOf: schemas } : schemas[0] }] as const
    })
    return Object.fromEntries(entries)
  }

  private response({ status, declared, content, headers }: WireResponse): JsonObject {
    return {
      description:
        declared.find(({ description }) => description)?.description ??
        STATUS_CODES[status] ??
        (status === 'default' ? 'Any other status' : `Any ${status} status`),
      headers: headers && Object.fromEntries(keysOf(headers).map((name) => [name, this.header(headers[name])])),
      content: content.size > 0 ? this.content(content) : undefined,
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
export function commentOn({ anchor, node }: Route): {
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
