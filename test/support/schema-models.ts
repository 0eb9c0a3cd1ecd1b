// Schemas as models of what they accept, so that a test knows how two of them relate however they are spelled.

/** `random(n)` is a whole number below `n`. */
export function seeded(seed) {
  let state = seed * 7919 + 1
  const random = (limit) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * limit)
  for (let count = 0; count < 5; count++) random(1)
  const pick = (items) => items[random(items.length)]
  const shuffled = (items) =>
    items
      .map((item) => [random(1000), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item)
  return { random, pick, shuffled, maybe: (value) => (random(2) ? value : undefined) }
}

const TEXTS = [{}, {}, {}, { format: 'email' }, { format: 'uri' }, { pattern: '^[a-z]+$' }, { pattern: '^id-\\d+$' }]

export function modelOf(dice, depth = 0, kinds = undefined) {
  const { random, pick, maybe, shuffled } = dice
  const inner = () => modelOf(dice, depth + 1)
  const fields = () =>
    shuffled(['a', 'b', 'c', 'd'])
      .slice(random(4))
      .map((name) => ({ name, model: inner(), isOptional: random(2) === 0 }))
  const nested = depth < 3 ? ['array', 'tuple', 'object', 'object', 'record', 'union', 'tagged'] : []
  const kind = pick(kinds ?? ['string', 'number', 'integer', 'boolean', 'enum', ...nested])
  const makers = {
    string: () => ({ ...pick(TEXTS), least: maybe(20 + random(5)), most: maybe(30 + random(200)) }),
    number: () => ({ least: maybe(random(10) - 20), most: maybe(20 + random(100)) }),
    integer: () => ({ least: maybe(random(10) - 20), most: maybe(20 + random(100)) }),
    boolean: () => ({}),
    enum: () => ({ values: shuffled(['red', 'green', 'blue', 'black']).slice(random(3)) }),
    array: () => ({ model: inner(), least: maybe(1), most: maybe(4 + random(5)) }),
    tuple: () => ({ members: [inner(), inner()] }),
    object: () => ({ fields: fields() }),
    record: () => ({ model: inner() }),
    union: () => ({
      members: shuffled(['string', 'integer', 'boolean', 'array', 'object'])
        .slice(2 + random(2))
        .map((one) => modelOf(dice, depth + 1, [one])),
    }),
    tagged: () => ({
      members: ['cat', 'dog', 'eel'].slice(random(2)).map((tag) => ({
        kind: 'object',
        fields: [{ name: 'kind', model: { kind: 'enum', values: [tag] } }, ...fields()],
      })),
    }),
  }
  return { kind, ...makers[kind](), isNullable: !kinds && random(5) === 0 }
}

function partsOf(model) {
  const inner = [
    ...(model.members ?? []),
    ...(model.fields ?? []).map((field) => field.model),
    ...(model.model ? [model.model] : []),
  ]
  return [model, ...inner.flatMap(partsOf)]
}

/** Each makes the model accept less. `isVariant` says that undoing it adds a variant, and `addsKey` that undoing it removes a key. */
function narrowingsOf(model) {
  const { kind, least, most, values, members, fields = [] } = model
  const isNumber = kind === 'number' || kind === 'integer'
  const optional = fields.find(({ isOptional }) => isOptional)
  const [low, high] = { string: [26, 28], array: [2, 3] }[kind] ?? [-5, 15]
  return [
    model.isNullable && { change: { isNullable: false } },
    (isNumber || kind === 'string' || kind === 'array') && { change: { most: most === undefined ? high : most - 1 } },
    (isNumber || kind === 'string' || kind === 'array') && { change: { least: least === undefined ? low : least + 1 } },
    kind === 'string' && !model.pattern && !model.format && { change: { pattern: '^[a-z]+$' } },
    kind === 'string' && !model.pattern && !model.format && { change: { format: 'email' } },
    kind === 'number' && { change: { kind: 'integer' } },
    isNumber && { change: { step: 5 } },
    kind === 'array' && ['number', 'integer'].includes(model.model.kind) && { change: { isUnique: true } },
    values?.length > 1 && { change: { values: values.slice(1) }, isVariant: true },
    kind === 'tagged' && { change: { members: members.slice(1) }, isVariant: true },
    kind === 'union' && { change: { members: members.slice(1) }, isVariant: members.length > 2 },
    optional && {
      change: { fields: fields.map((field) => (field === optional ? { ...field, isOptional: false } : field)) },
    },
    kind === 'object' && { change: { fields: [...fields, { name: 'e', model: { kind: 'boolean' } }] }, addsKey: true },
  ].filter(Boolean)
}

/** A copy with one part narrowed, or nothing when no part can be. */
export function narrowed(model, { pick }) {
  const copy = structuredClone(model)
  const part = pick(partsOf(copy).filter((candidate) => narrowingsOf(candidate).length > 0))
  if (!part) return undefined
  const { change, ...traits } = pick(narrowingsOf(part))
  Object.assign(part, change)
  return { model: copy, ...traits }
}

/** The model as JSON Schema, in one of its many spellings. Named parts are added to `schemas`. */
export function spelled(model, dice, schemas) {
  const { random, pick, shuffled } = dice
  const inner = (part) => spelled(part, dice, schemas)
  const either = (members, keyword = pick(['anyOf', 'oneOf'])) => {
    const [first, ...others] = shuffled(members)
    return { [keyword]: others.length > 1 && random(2) ? [first, { anyOf: others }] : [first, ...others] }
  }
  const typed = (type, keywords) => (random(4) ? { type, ...keywords } : { allOf: [{ type }, keywords] })
  const object = (fields) => ({
    type: 'object',
    properties: Object.fromEntries(fields.map(({ name, model: part }) => [name, inner(part)])),
    required: fields.filter(({ isOptional }) => !isOptional).map(({ name }) => name),
  })
  const { least, most } = model
  const spellers = {
    string: () => typed('string', { minLength: least, maxLength: most, format: model.format, pattern: model.pattern }),
    number: () => typed('number', { minimum: least, maximum: most, multipleOf: model.step }),
    integer: () => {
      const upper = most !== undefined && random(2) ? { exclusiveMaximum: most + 1 } : { maximum: most }
      return typed('integer', { minimum: least, ...upper, multipleOf: model.step })
    },
    boolean: () => pick([{ type: 'boolean' }, { enum: [true, false] }, { anyOf: [{ const: false }, { const: true }] }]),
    enum: () =>
      random(2)
        ? { enum: shuffled(model.values) }
        : either(model.values.map((value) => ({ type: 'string', const: value }))),
    array: () =>
      typed('array', { items: inner(model.model), minItems: least, maxItems: most, uniqueItems: model.isUnique }),
    tuple: () => ({
      type: 'array',
      prefixItems: model.members.map(inner),
      minItems: 2,
      ...pick([{ items: false }, { maxItems: 2 }]),
    }),
    object: () => {
      const fields = shuffled(model.fields)
      return random(3) ? object(fields) : { allOf: [object(fields.slice(0, 1)), object(fields.slice(1))] }
    },
    record: () => ({
      type: 'object',
      ...(random(2)
        ? { additionalProperties: inner(model.model) }
        : { patternProperties: { '^(.*)$': inner(model.model) } }),
    }),
    union: () => either(model.members.map(inner)),
    tagged: () => either(model.members.map(inner)),
  }
  let schema = spellers[model.kind]()
  if (model.isNullable)
    schema =
      schema.type && !schema.const && random(2)
        ? pick([
            { ...schema, type: [schema.type, 'null'] },
            { ...schema, nullable: true },
          ])
        : either([schema, { type: 'null' }])
  if (random(4) === 0) schema.description = `Text ${random(100)}`
  if (random(4) > 0) return schema
  const name = `Part${Object.keys(schemas).length}x${random(100)}`
  schemas[name] = schema
  return { $ref: `#/components/schemas/${name}` }
}
