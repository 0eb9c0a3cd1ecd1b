import type { ts } from 'ts-morph'
import { getOrCreate } from '../../../shared/collections'
import { NOT_EVALUATED, SOURCE_FOLLOWS } from '../contract/constraints'
import { FILE_LIMITS, NAME } from '../contract/exact-shape'
import type { JsonObject } from '../contract/json'
import { EMPTY_REGISTRY, type Registry } from '../contract/references'
import { ANNOTATIONS, declarationOf, ownUnknowns, type Schema } from '../contract/schema'
import { isPlainObject, type Unknown, type Value } from '../evaluate/values'
import { mayHold, Trait } from '../evaluate/values/traits'
import { unknownSchema } from '../libraries/typebox/markers'
import { isTextForm, parsedFormOf, uploadLimitsOf } from '../libraries/wrappers'
import { tokensOf } from '../workspace/parse'
import { DIALECTS } from './dialects'
import { leaveOut } from './one-way'
import { SchemaWriter } from './schema-writer'

/** Only in a body does it matter that a number or a flag may also come as text. */
export type Carriage = 'body' | 'text' | 'response'

export interface StandaloneOptions {
  /** The target of a reference that the schema and its registry lack. */
  elsewhere?: (ref: string) => Value
  carries: Carriage
  /** Read it as a document is read: `readOnly` and `writeOnly` count, and what no document states does not. */
  isDocumented?: boolean
  /** Hears of each schema that is written, and may change it. */
  onWritten?: (written: JsonObject, source: Value) => void
}

/** Writes one JSON Schema 2020-12 that needs no other, from one or more parts. Exact shapes and Ajv both read it. */
export class StandaloneWriter {
  private readonly definitions: JsonObject = {}
  private readonly refs = new Map<Schema, string>()
  private readonly pending: (() => void)[] = []
  private readonly writer: SchemaWriter

  constructor(private readonly options: StandaloneOptions) {
    const dialect = { ...DIALECTS['3.1'], convert: (schema: JsonObject, source: Value) => this.convert(schema, source) }
    const refer = (schema: Schema, _name: string, convert: () => JsonObject): string =>
      getOrCreate(this.refs, schema, () => {
        const id = this.refs.size
        this.pending.push(() => (this.definitions[id] = convert()))
        return `#/$defs/${id}`
      })
    this.writer = new SchemaWriter(dialect, options.elsewhere ?? (() => undefined), { refer })
  }

  /** `root` is the schema that `schema` is a part of. */
  write(schema: Value, registry: Registry = EMPTY_REGISTRY, root = schema): JsonObject {
    return this.writer.write(schema, registry, root)
  }

  /** Adds to the whole what its parts refer to. */
  finish(whole: JsonObject): JsonObject {
    for (const convert of this.pending) convert()
    if (this.refs.size > 0) whole.$defs = this.definitions
    const { carries, isDocumented } = this.options
    if (isDocumented && carries !== 'text') leaveOut(whole, carries === 'body' ? 'readOnly' : 'writeOnly')
    return whole
  }

  private convert(schema: JsonObject, source: Value): JsonObject {
    const { carries, isDocumented, onWritten } = this.options
    const { anyOf, nullable } = schema
    // People mean `nullable` beside a reference to allow null, although OpenAPI 3.0 applies it only to a `type`.
    const wrapsNull = nullable === true && ['$ref', 'allOf', 'anyOf', 'oneOf'].some((keyword) => schema[keyword])
    const written = DIALECTS['3.1'].convert(schema)
    const isSentDate =
      carries === 'response' && isPlainObject(source) && (parsedFormOf(source) as Schema | undefined)?.type === 'Date'
    if (isSentDate) Object.assign(written, { anyOf: undefined, type: 'string', format: 'date-time' })
    else if (carries !== 'body' && Array.isArray(anyOf) && !anyOf.every(isTextForm))
      written.anyOf = anyOf.filter((member) => !isTextForm(member))
    const limits = uploadLimitsOf(schema)
    if (limits)
      Object.assign(
        written,
        { default: undefined },
        !isDocumented && limits.length > 0 && { [FILE_LIMITS]: JSON.stringify(limits) },
      )
    if (written[NOT_EVALUATED] !== undefined && mayHold(source, Trait.Opaque)) remark(written, source)
    const name = declarationOf(source)?.name.getText()
    if (name !== undefined) written[NAME] = name
    onWritten?.(written, source)
    if (!wrapsNull) return written
    return { anyOf: [written, { type: 'null' }], ...(written.default !== undefined && { default: written.default }) }
  }
}

/** An unknown description is no unknown part of the contract, and an unknown property has a mark of its own. */
function remark(written: JsonObject, source: Value): void {
  const properties = isPlainObject(source) ? Object.values(source.properties ?? {}) : []
  const whole = unknownSchema(source)
  const unknowns = whole ? [whole] : ownUnknowns(source, ANNOTATIONS).filter((part) => !properties.includes(part))
  if (unknowns.length > 0) written[NOT_EVALUATED] = markOf(unknowns)
  else if (written.$ref === undefined) delete written[NOT_EVALUATED]
}

/** Why a part is unknown, and the code that it comes from. The same code is taken to give the same value. */
export function markOf(unknowns: Unknown[]): string {
  const nodes = new Set<ts.Node>()
  for (const unknown of unknowns)
    for (let step: Unknown | undefined = unknown; step; step = step.cause) nodes.add(step.node)
  return `${unknowns[0]?.root.reason}${SOURCE_FOLLOWS}${[...nodes].map(tokensOf).join('\n')}`
}
