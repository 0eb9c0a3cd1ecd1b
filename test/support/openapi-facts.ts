// Flattens an OpenAPI document into facts, such as "GET /pets query.limit maximum: 50", so that two documents can be
// compared by meaning. References, allOf, nullable, const and the spellings of the two versions are normalised.

const METHODS = ['get', 'put', 'post', 'delete', 'patch', 'head', 'options']
const CONSTRAINTS = [
  'format',
  'pattern',
  'minLength',
  'maxLength',
  'minimum',
  'maximum',
  'multipleOf',
  'minItems',
  'maxItems',
  'default',
]
const MAX_DEPTH = 8

const target = (doc, ref) =>
  ref.startsWith('#/')
    ? ref
        .slice(2)
        .split('/')
        .reduce((at, key) => at?.[decodeURIComponent(key).replaceAll('~1', '/').replaceAll('~0', '~')], doc)
    : doc.components?.schemas?.[ref.replace(/#$/, '')]
const resolved = (doc, node) => (node?.$ref ? target(doc, node.$ref) : node)

function schemaFacts(doc, schema, place, add, depth = 0, refs = []) {
  if (!schema || typeof schema !== 'object' || depth > MAX_DEPTH) return
  const beside = (other, seen = refs) => schemaFacts(doc, other, place, add, depth, seen)
  const below = (other, step) => schemaFacts(doc, other, place + step, add, depth + 1, refs)

  if (schema.$ref && !refs.includes(schema.$ref)) beside(target(doc, schema.$ref), [...refs, schema.$ref])
  for (const member of [schema.allOf, schema.anyOf, schema.oneOf].flat()) beside(member)

  const values = 'const' in schema ? [schema.const] : schema.enum
  for (const value of values ?? []) add(place, value === null ? 'nullable' : 'value', value ?? true)
  for (const type of [schema.type ?? []].flat()) {
    if (type === 'null') add(place, 'nullable', true)
    else if (!values) add(place, 'type', type)
  }
  if (schema.nullable) add(place, 'nullable', true)
  for (const key of CONSTRAINTS) if (key in schema) add(place, key, schema[key])

  for (const [name, property] of Object.entries(schema.properties ?? {})) {
    add(`${place}.${name}`, 'required', Array.isArray(schema.required) && schema.required.includes(name))
    below(property, `.${name}`)
  }
  for (const rest of [schema.additionalProperties, ...Object.values(schema.patternProperties ?? {})]) below(rest, '.*')
  for (const item of [schema.items, schema.prefixItems].flat()) below(item, '[]')
}

function payload(doc, holder) {
  const content = resolved(doc, holder)?.content ?? {}
  return (content['application/json'] ?? Object.values(content)[0])?.schema
}

/** Maps "GET /a/{}" to its facts: "place aspect" to the set of values stated there. */
function operations(doc) {
  const found = new Map()
  for (const [path, item] of Object.entries(doc.paths ?? {})) {
    for (const method of METHODS.filter((name) => item[name])) {
      const facts = new Map()
      const add = (place, aspect, value) => {
        const key = `${place} ${aspect}`
        facts.set(key, (facts.get(key) ?? new Set()).add(JSON.stringify(value)))
      }
      const { parameters = [], requestBody, responses = {} } = item[method]
      for (const parameter of [...(item.parameters ?? []), ...parameters].map((p) => resolved(doc, p))) {
        const place = `${parameter.in}.${parameter.in === 'header' ? parameter.name.toLowerCase() : parameter.name}`
        add(place, 'required', parameter.in === 'path' || parameter.required === true)
        schemaFacts(doc, parameter.schema, place, add)
      }
      schemaFacts(doc, payload(doc, requestBody), 'body', add)
      const successes = Object.keys(responses).filter((status) => status.startsWith('2'))
      for (const status of Object.keys(responses)) {
        schemaFacts(
          doc,
          payload(doc, responses[status]),
          successes.join() === status ? 'success' : status.toUpperCase(),
          add,
        )
      }
      found.set(`${method.toUpperCase()} ${path.replace(/\{[^}]*\}\??|\*/g, '{}').replace(/(.)\/$/, '$1')}`, facts)
    }
  }
  return found
}

function factsOf(doc) {
  return [...operations(doc)].flatMap(([name, facts]) => [
    name,
    ...[...facts].flatMap(([key, values]) => [...values].map((value) => `${name} ${key}: ${value}`)),
  ])
}

/** The operations and facts that only one of the documents has. */
export function differenceOf(theirs, ours) {
  const [their, our] = [theirs, ours].map((doc) => factsOf(JSON.parse(JSON.stringify(doc))))
  return {
    onlyTheirs: their.filter((fact) => !our.includes(fact)).sort(),
    onlyOurs: our.filter((fact) => !their.includes(fact)).sort(),
  }
}

/** The reference's facts about operations, inputs and success responses, and those of them that ours lacks. */
export function recallOf(reference, ours) {
  const our = new Set(factsOf(ours))
  // Applications often add their error responses in hooks, at run time.
  const facts = factsOf(reference).filter((fact) => !/^\S+ \S+ ([13-5][\dX]{2}|DEFAULT)\b/.test(fact))
  return { facts, missed: facts.filter((fact) => !our.has(fact)) }
}

export const NO_DIFFERENCE = { onlyTheirs: [], onlyOurs: [] }

/** One field of every operation, by `GET /pets`. */
export function fieldByOperation(doc, field) {
  const entries = Object.entries(doc.paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => [`${method.toUpperCase()} ${path}`, operation[field]]),
  )
  return Object.fromEntries(entries)
}
