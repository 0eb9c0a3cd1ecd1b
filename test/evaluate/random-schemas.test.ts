import fc from 'fast-check'
import { test } from 'vitest'
import { expectSameExports } from '../support/schemas'
import { modern, typebox } from '../support/templates'

const HELPERS = `
const Nullable = (schema, options = {}) => Type.Union([schema, Type.Null()], options)
function Paged(item, ...extra) { const properties = { items: item.type === 'array' ? item : Type.Array(item) }; for (const name of extra) properties[name] = Type.Integer(); return Type.Object(properties) }
const limits = { small: { max: 3 }, large: { max: 30 } }
enum Color { Red = 'red', Blue = 'blue' }
enum Rank { First = 1, Second }`

const key = fc.constantFrom('a', 'b', 'c', 'type', 'properties', 'x-y').map((name) => JSON.stringify(name))
const keys = fc.uniqueArray(key, { maxLength: 3 }).map((names) => `[${names}]`)
const options = fc.constantFrom(
  '{}',
  `{ description: 'd' }`,
  `{ title: ['t', 1].join('') }`,
  `{ maxLength: limits['large'].max ?? 1 }`,
  '{ default: null, deprecated: true }',
)

function programs(merge) {
  const { schema } = fc.letrec((tie) => {
    const call = (name, ...args) => fc.tuple(...args).map((parts) => `${name}(${parts.join(', ')})`)
    const list = (item) => fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => `[${items}]`)
    const property = fc
      .tuple(key, fc.oneof(tie('schema'), call('Type.Optional', tie('schema')), call('Type.Readonly', tie('schema'))))
      .map(([name, value]) => `${name}: ${value}`)
    const properties = fc.array(property, { maxLength: 3 }).map((entries) => `{ ${entries} }`)
    const depth = { maxDepth: 3, depthIdentifier: 'schema' }
    return {
      object: fc.oneof(
        depth,
        call('Type.Object', properties, options),
        ...['Pick', 'Omit'].map((name) => call(`Type.${name}`, tie('object'), keys)),
        ...['Partial', 'Required'].map((name) => call(`Type.${name}`, tie('object'))),
        list(tie('object')).map(merge),
        fc.tuple(tie('object'), property).map(([base, more]) => `Type.Object({ ...${base}.properties, ${more} })`),
        call('Paged', tie('schema'), key),
      ),
      schema: fc.oneof(
        depth,
        fc.oneof(
          ...['String', 'Number', 'Integer', 'Boolean', 'Null', 'Any', 'Unknown'].map((name) =>
            call(`Type.${name}`, options),
          ),
          fc.constantFrom(
            `Type.Literal('a')`,
            'Type.Literal(-1.5)',
            'Type.Enum(Color)',
            'Type.Enum(Rank)',
            'Type.Union(Object.values(Color).map((color) => Type.Literal(color)))',
            `Type.Ref('Other')`,
          ),
        ),
        tie('object'),
        call('Type.Array', tie('schema'), options),
        call('Nullable', tie('schema'), options),
        call('Type.Record', fc.constantFrom('Type.String()', 'Type.Integer()', 'Type.Enum(Color)'), tie('schema')),
        call('Type.KeyOf', tie('object')),
        ...['Union', 'Tuple'].map((name) => call(`Type.${name}`, list(tie('schema')))),
        call('Type.Intersect', list(tie('object')), options),
        fc.tuple(tie('schema'), options).map(([base, more]) => `({ ...${base}, ...${more} })`),
      ),
    }
  })
  return fc
    .array(schema, { minLength: 1, maxLength: 8 })
    .map((schemas) => HELPERS + schemas.map((code, index) => `\nexport const S${index} = ${code}`).join(''))
}

test.each([
  ['0.34', typebox, (members) => `Type.Composite(${members})`],
  ['1', modern, (members) => `Type.Interface(${members}, {})`],
])('random programs for TypeBox %s give the JSON that they give at run time', (_line, template, merge) => {
  fc.assert(
    fc.property(programs(merge), (code) => expectSameExports(template(code))),
    { seed: 20261220, numRuns: 100 },
  )
})
