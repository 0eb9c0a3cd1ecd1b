import { ts } from 'ts-morph'
import { getOrCreate } from '../../../shared/collections'
import { NOT_EVALUATED } from '../contract/constraints'
import { type Field, fieldsOfInput } from '../contract/fields'
import type { JsonObject } from '../contract/json'
import { References } from '../contract/references'
import type { Declared, Route, Slot } from '../contract/route'
import { ANNOTATIONS, declarationOf, ownUnknowns } from '../contract/schema'
import { Unmounted } from '../contract/unknowns'
import * as wire from '../contract/wire'
import { commentOn } from '../emit/operation'
import { type Carriage, markOf, StandaloneWriter } from '../emit/standalone'
import { isArray, isPlainObject, keysOf, type Unknown, type Value } from '../evaluate/values'
import { entryOrigin, keyOrigin } from '../evaluate/values/provenance'
import { mayHold, Trait } from '../evaluate/values/traits'
import { isInstalled } from '../host/paths'
import { isOptional, unknownSchema, withMembers } from '../libraries/typebox/markers'
import { fileOf, type Span, spanOf } from '../workspace/spans'
import {
  type Content,
  type Operation,
  type Origin,
  origins,
  type ParameterPlace,
  type Part,
  plainMediaType,
  type Security,
} from './contract'

const PLACES: Record<ParameterPlace | 'body', Slot> = {
  params: 'path',
  query: 'query',
  headers: 'header',
  cookies: 'cookie',
  body: 'body',
}

/** Most schemas serve several routes. */
const keptSchemas = new WeakMap<object, Map<string, JsonObject>>()

/** Reads one operation of a route. */
export class OperationReader {
  private readonly route: Route
  private readonly span: Span

  constructor(
    private readonly placed: wire.Placed,
    private readonly elsewhere: (ref: string) => Value,
    private readonly isDocumented: boolean,
  ) {
    this.route = placed.route
    this.span = spanOf(placed.route.anchor)
  }

  read(aliases: Readonly<Record<string, string>> = {}): Operation {
    const { route, span } = this
    const { operation, profile, unknownPrefix } = route
    const body = wire.bodyOf(route, this.placed.method)
    const gaps = (this.isDocumented ? [wire.unlistedBecause(route)] : [route.gap, route.responseGap]).filter(
      (gap) => gap !== undefined,
    )
    const responses = wire.responsesOf(route).map(({ status, declared, content, headers }) => {
      const own = this.spanOf(declared[0])
      const isAssumed = declared.length === 0
      return [
        status,
        {
          content: this.content(content, 'response'),
          headers: this.headers(headers, own),
          span: own,
          isAssumed,
          declaredAs: declared.find(({ servedAs }) => servedAs)?.status,
        },
      ] as const
    })
    return {
      method: this.placed.method.toUpperCase(),
      path: this.placed.template,
      span,
      constraint: route.constraint,
      prefix: unknownPrefix && (unknownPrefix instanceof Unmounted ? 'unmounted' : 'unknown'),
      ignores: [
        ...profile.fallsBackOn,
        ...(profile.ignoresInPaths ?? []),
        ...(route.parts.length > 1 && route.parts.at(-1)?.text === '/' ? ['trailing-slash'] : []),
      ],
      id:
        operation.id === undefined
          ? undefined
          : { text: operation.id, span: ownSpan(operation.idNode) ?? span, isDerived: !operation.idNode },
      isDeprecated: operation.isDeprecated ?? commentOn(route).isDeprecated,
      isHidden: operation.isHidden,
      security: this.security(aliases),
      parameters: {
        params: this.parameters('path'),
        query: this.parameters('query'),
        headers: this.parameters('header'),
        cookies: this.parameters('cookie'),
      },
      body: body && {
        isRequired: body.isRequired,
        content: this.content(body.content, 'body'),
        span: this.spanOf(body.inputs[0]),
      },
      responses: Object.fromEntries(responses),
      unknown: gaps.length > 0 ? markOf(gaps) : undefined,
      validator: {
        fillsDefaults: [
          ...(Object.keys(PLACES) as ParameterPlace[]).filter((place) => profile.fillsDefaults.includes(PLACES[place])),
          ...(profile.responses === 'serialized' ? (['response'] as const) : []),
        ],
        fillsInUnions: profile.validator !== 'ajv',
        dropsKeys:
          profile.dropsUndeclaredInput ||
          profile.dropsForbiddenInput === true ||
          route.inputs.some((input) => input.dropsUndeclared),
      },
    }
  }

  private spanOf(declared: Declared | undefined): Span {
    return ownSpan(declared?.keyNode ?? declared?.node) ?? this.span
  }

  private security(aliases: Readonly<Record<string, string>>): Security | undefined {
    const { security, securityGap } = this.route.operation
    if (!security && !securityGap) return undefined
    const alternatives = (security ?? []).map(({ schemes }) =>
      Object.fromEntries(Object.entries(schemes).map(([name, scopes]) => [aliases[name] ?? name, scopes])),
    )
    return { alternatives, span: ownSpan(security?.[0]?.node), unknown: securityGap && markOf([securityGap]) }
  }

  private writer(carries: Carriage): StandaloneWriter {
    const onWritten = (written: JsonObject, source: Value): void => void origins.set(written, originOf(source))
    return new StandaloneWriter({ elsewhere: this.elsewhere, carries, isDocumented: this.isDocumented, onWritten })
  }

  private content(content: wire.Content, carries: Carriage): Content {
    const entries = [...content].map(([mediaType, parts]): [string, Part] => {
      const write = (): JsonObject => {
        const writer = this.writer(carries)
        const allOf = parts.map(({ schema }) => writer.write(schema, this.route.registry))
        return writer.finish(allOf.length > 1 ? { allOf } : (allOf[0] ?? {}))
      }
      const only = parts.length === 1 ? parts[0]?.schema : undefined
      const isSelfContained = isPlainObject(only) && !mayHold(only, Trait.Ref)
      const schema = isSelfContained
        ? getOrCreate(
            getOrCreate(keptSchemas, only, () => new Map<string, JsonObject>()),
            `${carries} ${this.isDocumented}`,
            write,
          )
        : write()
      const isImplied = parts.every((part) => !part.mediaTypes || part.isMediaTypeImplied)
      return [plainMediaType(mediaType), { schema, span: this.spanOf(parts[0]), isImplied }]
    })
    return Object.fromEntries(entries)
  }

  private parameters(slot: Slot): Part | undefined {
    const { route } = this
    const inputs = route.inputs.filter((input) => input.slot === slot)
    // A list of parameters cannot say what a union or a record does.
    const isWhole =
      slot === 'query' && !this.isDocumented && inputs.length > 0 && inputs.every(({ name }) => name === undefined)
    if (isWhole) {
      const writer = this.writer('text')
      const allOf = [{ type: 'object' }, ...inputs.map(({ schema }) => writer.write(schema, route.registry))]
      return { schema: writer.finish({ allOf }), span: this.spanOf(inputs[0]) }
    }
    const declared = wire.parametersOf(route, slot)
    const inPath = this.placed.parameters.map(({ name, label, pattern }): Named => {
      const { field, input } = declared.get(name) ?? {}
      const own = field?.schema ?? { type: 'string' }
      const isRouted = pattern !== undefined && !(field && this.isDocumented)
      const schema = isRouted
        ? { allOf: [own, { pattern: /^\^[^|]*\$$/.test(pattern) ? pattern : `^(?:${pattern})$` }] }
        : own
      return { name: label, schema, isRequired: true, node: field?.node, root: input?.schema }
    })
    const listed = [...declared.values()].map(({ field, input }) => ({ ...field, root: input.schema }))
    const unknowns = inputs
      .filter((input) => !fieldsOfInput(input, route).isComplete && !(this.isDocumented && unknownSchema(input.schema)))
      .flatMap(({ schema }) => unlistedIn(schema))
    return this.object(slot === 'path' ? inPath : listed, slot === 'header', this.spanOf(inputs[0]), unknowns)
  }

  private headers(headers: Value, span: Span): Part | undefined {
    if (!isPlainObject(headers)) return undefined
    const fields = keysOf(headers).map((name): Named => {
      const own = isPlainObject(headers[name]) ? headers[name] : {}
      return {
        name,
        schema: own.schema ?? headers[name],
        isRequired: own.required === true,
        node: keyOrigin(headers, name),
      }
    })
    return this.object(fields, true, span, [])
  }

  private object(given: Named[], isCaseless: boolean, span: Span, unknowns: Unknown[]): Part | undefined {
    if (given.length === 0 && unknowns.length === 0) return undefined
    const { registry } = this.route
    const writer = this.writer('text')
    const fields = new Map(given.map((field) => [isCaseless ? field.name.toLowerCase() : field.name, field]))
    const properties = [...fields].map(
      ([name, { schema, root = schema }]) =>
        [name, writer.write(schema, registry, new References(root, registry).follow(root))] as const,
    )
    const schema: JsonObject = {
      type: 'object',
      properties: Object.fromEntries(properties),
      required: [...fields].filter(([, field]) => field.isRequired && !isOptional(field.schema)).map(([name]) => name),
      ...(unknowns.length > 0 && { [NOT_EVALUATED]: markOf(unknowns) }),
    }
    origins.set(schema, { ...originOf(undefined), property: (name) => ownSpan(fields.get(name)?.node) })
    return { schema: writer.finish(schema), span }
  }
}

/** A parameter or header. `root` is the schema that its own is a part of. */
type Named = Field & { root?: Value }

/** Why the object may have more properties than it lists. */
function unlistedIn(schema: Value): Unknown[] {
  return withMembers(schema).flatMap((member) => unknownSchema(member) ?? ownUnknowns(member, ANNOTATIONS))
}

function ownSpan(node: ts.Node | undefined): Span | undefined {
  return node && !isInstalled(fileOf(node)) ? spanOf(node) : undefined
}

function originOf(source: Value): Origin {
  return {
    keyword(keyword, property) {
      const entry = isPlainObject(source) && !isArray(source[keyword]) ? entryOrigin(source, keyword) : undefined
      const helper = entry && ts.findAncestor(entry, ts.isFunctionLike)
      const isElsewhere =
        helper &&
        property &&
        !(property.file === fileOf(helper) && helper.pos <= property.start && property.end <= helper.end)
      // A helper that is handed the value has not changed. Its call has.
      const isHanded = isElsewhere && !(ts.isPropertyAssignment(entry) && ts.isLiteralExpression(entry.initializer))
      return isHanded ? undefined : ownSpan(entry)
    },
    property: (name) => (isPlainObject(source) ? ownSpan(keyOrigin(source.properties, name)) : undefined),
    declaration: () => ownSpan(declarationOf(source)?.name),
  }
}
