import { Ajv2020 } from 'ajv/dist/2020'
import addFormats from 'ajv-formats'
import { expect, test } from 'vitest'
import { changesOf, withRequest, withResponse } from '../support/changes'
import { modelOf, narrowed, seeded, spelled } from '../support/schema-models'
import { fastify } from '../support/templates'

function acceptor({ schema, schemas = {} }) {
  const ajv = addFormats(new Ajv2020({ strict: false, meta: false, validateSchema: false, code: { optimize: false } }))
  return ajv.compile(JSON.parse(JSON.stringify({ allOf: [schema], components: { schemas } })))
}

function versionOf(model, dice) {
  const schemas = {}
  return { schema: spelled(model, dice, schemas), schemas }
}

function inSource(key, { schema, schemas }) {
  const added = Object.entries(schemas).map(([$id, part]) => `app.addSchema(${JSON.stringify({ $id, ...part })})`)
  const own = JSON.stringify(schema)
  const route = `app.post('/books', { schema: { ${key === 'body' ? `body: ${own}` : `response: { 200: ${own} }`} } }, () => {})`
  return fastify([...added, route].join('\n').replaceAll('#/components/schemas/', ''))
}

const SIDES = {
  document: { request: (v) => withRequest(v.schema, v.schemas), response: (v) => withResponse(v.schema, v.schemas) },
  source: { request: (version) => inSource('body', version), response: (version) => inSource('response', version) },
}
const RUNS = Number(process.env.RUNS ?? 300)

test.each([
  ['document', RUNS],
  ['source', RUNS / 3],
])('narrowed, widened and respelled schemas get their verdicts, from a %s', (kind, runs) => {
  const breaks = []
  for (let seed = 1; seed <= runs; seed++) {
    const dice = seeded(seed)
    const model = modelOf(dice)
    const narrowing = narrowed(model, dice)
    if (!narrowing) continue
    const [wide, respelled, narrow] = [model, model, narrowing.model].map((one) => versionOf(one, dice))
    const [isWide, isNarrow] = [wide, narrow].map(acceptor)
    for (const [direction, side] of Object.entries(SIDES[kind])) {
      const context = `seed ${seed}, ${direction}: ${JSON.stringify([wide, narrow, respelled])}`
      const levelsOf = (changes) => [...new Set(changes.map(({ level }) => level))]
      const [narrowings, widenings] = [changesOf(side(wide), side(narrow)), changesOf(side(narrow), side(wide))]
      const [harmful, harmless] = direction === 'request' ? [narrowings, widenings] : [widenings, narrowings]
      expect(changesOf(side(wide), side(respelled)), context).toEqual([])
      expect(levelsOf(harmless), context).toEqual([direction === 'request' && narrowing.addsKey ? 'risky' : 'safe'])
      expect(levelsOf(harmful), context).toEqual([
        direction === 'response' && narrowing.isVariant ? 'risky' : 'breaking',
      ])
      for (const { example } of harmful.filter(({ level }) => level === 'breaking')) {
        breaks.push(example)
        if (example) expect([isWide(example.value), isNarrow(example.value)], context).toEqual([true, false])
      }
    }
  }
  expect(breaks.length).toBeGreaterThan(runs)
  expect(breaks.filter(Boolean).length / breaks.length).toBeGreaterThanOrEqual(0.95)
})

const SCALARS = [null, true, false, -1, 0, 0.5, 1, 2, 3, 4, 6, '', 'a', 'b', 'ab', 'abc', '1', '2024-01-31']

/** Schemas over a small world of values, with no regard for sense, so that their relation is anyone's guess. */
function wildSchema(dice, closes, depth = 0) {
  const { random, pick, shuffled } = dice
  const inner = () => wildSchema(dice, closes, depth + 1)
  const some = (keywords) => Object.fromEntries(Object.entries(keywords).filter(() => random(3) === 0))
  const leaves = [
    () => ({}),
    () => ({ type: pick(['null', 'boolean']) }),
    () => ({ enum: shuffled(SCALARS).slice(0, 1 + random(4)) }),
    () => ({
      type: pick(['number', 'integer']),
      ...some({
        minimum: random(3),
        maximum: random(5),
        exclusiveMinimum: random(2),
        exclusiveMaximum: 2 + random(4),
        multipleOf: pick([0.5, 2, 3]),
      }),
    }),
    () => ({
      type: pick(['string', ['string', 'null']]),
      ...some({ minLength: random(3), maxLength: random(4), pattern: pick(['^a', 'b$']), format: 'date' }),
    }),
  ]
  const object = () => {
    const keys = shuffled(['a', 'b', 'c']).slice(random(3))
    const properties = Object.fromEntries(keys.map((key) => [key, inner()]))
    return {
      type: 'object',
      properties,
      required: keys.filter(() => random(2)),
      ...some({ additionalProperties: closes && random(2) ? false : inner(), minProperties: 1, maxProperties: 2 }),
    }
  }
  const branches = [
    object,
    object,
    () => ({
      type: 'array',
      items: inner(),
      ...some({ minItems: random(3), maxItems: random(3), uniqueItems: true, prefixItems: [inner()] }),
    }),
    () => ({ anyOf: [inner(), inner()] }),
    () => ({ oneOf: [pick(leaves)(), pick(leaves)()] }),
    () => ({ allOf: [pick(leaves)(), inner()] }),
    () => ({ ...pick(leaves)(), not: { const: pick(SCALARS) } }),
  ]
  return pick(depth > 2 ? leaves : [...leaves, ...branches])()
}

/** A copy in which one part has lost a keyword, or is another schema altogether. */
function mutated(schema, dice, closes) {
  const copy = structuredClone(schema)
  const parts = [copy]
  for (const part of parts)
    parts.push(
      ...[
        part.items ?? [],
        part.prefixItems ?? [],
        part.anyOf ?? [],
        part.oneOf ?? [],
        part.allOf ?? [],
        Object.values(part.properties ?? {}),
      ].flat(),
    )
  const part = dice.pick(parts)
  const other = dice.pick([
    () => ({}),
    () => wildSchema(dice, closes, 2),
    () => ({ anyOf: [structuredClone(part), wildSchema(dice, closes, 2)] }),
  ])()
  const keywords = Object.keys(part)
  for (const keyword of Object.keys(other).length > 0 ? keywords : [dice.pick(keywords)]) delete part[keyword]
  Object.assign(part, other)
  return copy
}

/** A value that may fit. Like a client's, it has no key that an open object does not describe. */
function guess(schema, dice) {
  const { random, pick } = dice
  const members = schema.anyOf ?? schema.oneOf
  if (members || schema.allOf) return guess(members ? pick(members) : schema.allOf[1], dice)
  if (schema.type === 'array')
    return Array.from({ length: random(4) }, (_, index) =>
      guess(schema.prefixItems?.[index] ?? schema.items ?? {}, dice),
    )
  if (schema.type !== 'object') return pick([...(schema.enum ?? SCALARS), [], {}])
  const others = schema.additionalProperties ? { z: schema.additionalProperties } : {}
  const entries = Object.entries({ ...schema.properties, ...others }).filter(
    ([key]) => schema.required?.includes(key) || random(2),
  )
  return Object.fromEntries(entries.map(([key, part]) => [key, guess(part, dice)]))
}

test('where the verdict is safe or nothing, no sampled value says otherwise', () => {
  let harmless = 0
  for (let seed = 1; seed <= RUNS * 4; seed++) {
    const dice = seeded(seed)
    // A closed response may gain a field, so only requests are closed here.
    const isRequest = seed % 2 === 0
    const first = wildSchema(dice, isRequest)
    const [sent, taken] = dice.shuffled([first, mutated(first, dice, isRequest)])
    const changes = isRequest
      ? changesOf(withRequest(sent), withRequest(taken))
      : changesOf(withResponse(taken), withResponse(sent))
    const [isSent, isTaken] = [sent, taken].map((schema) => acceptor({ schema }))
    const context = `seed ${seed}: ${JSON.stringify([sent, taken])}`
    for (const { example } of changes)
      if (example) expect([isSent(example.value), isTaken(example.value)], context).toEqual([true, false])
    if (changes.some(({ level }) => level !== 'safe')) continue
    harmless++
    const values = Array.from({ length: 200 }, () => guess(sent, dice))
    expect(values.filter((value) => isSent(value) && !isTaken(value)).slice(0, 1), context).toEqual([])
  }
  expect(harmless).toBeGreaterThan(RUNS)
})
