import { expect, test } from 'vitest'
import { offersIn } from '../../server/src/analysis/offers'
import { resolveOffer } from '../../server/src/generate/actions'
import { applyEdits } from '../../server/src/workspace/spans'
import { analyze } from '../support/analyze'
import { compileErrors } from '../support/compile'
import { generated } from '../support/generated'
import { filesOf, writeFiles } from '../support/project'
import { elysia, fastify, kontract, nest, typebox } from '../support/templates'

/** `▶` is the cursor. */
function at(fixture) {
  const files = filesOf(fixture)
  const path = Object.keys(files).find((name) => files[name].includes('▶'))
  const text = files[path].replace('▶', '')
  const project = analyze({ ...files, [path]: text }, { installed: true })
  const file = `${project.root}/${path}`
  const offers = offersIn(file, files[path].indexOf('▶'), project.analysis.index)
  function apply(id, { compiles = true } = {}) {
    const { edits } = resolveOffer(
      offers.find((offer) => offer.id === id),
      project.analysis.index.modules.get(file),
    )
    const result = applyEdits(text, edits)
    writeFiles(project.root, { [path]: result })
    project.analysis.workspace.files.refresh([file])
    if (compiles) expect(compileErrors([file]), result).toEqual([])
    expect(
      project.findings().filter(({ severity }) => severity !== 'hint'),
      result,
    ).toEqual([])
    return result
  }
  return { ids: offers.map(({ id }) => id), apply }
}

test('a schema goes beside its type, after what it needs', () => {
  expect(
    at(`// The header.

/** A pet. */
export interface ▶Pet {
  owner: Owner
  kind: Kind
} // the end

interface Owner { name: string }
export enum Kind { Cat }
`).apply('beside'),
  ).toBe(`// The header.

import { Type } from '@sinclair/typebox'

/** A pet. */
export interface Pet {
  owner: Owner
  kind: Kind
} // the end

interface Owner { name: string }
export enum Kind { Cat }

/** @schemaFor {@link Owner} */
const OwnerSchema = Type.Object({ name: Type.String() })

/** @schemaFor {@link Kind} */
export const KindSchema = Type.Enum(Kind)

/** @schemaFor {@link Pet} */
export const PetSchema = Type.Object({
  owner: OwnerSchema,
  kind: KindSchema,
}, { description: 'A pet.' })
`)
})

test("the file's quotes, indentation, semicolons, line ends and builders are followed", () => {
  const result = at(`import { t } from "elysia";\r\ntype ▶Pet = {\r\n\tkind: "cat";\r\n\tage: number;\r\n};\r\n`).apply(
    'beside',
  )
  expect(result.slice(result.indexOf('/**'))).toBe(
    '/** @schemaFor {@link Pet} */\r\nconst PetSchema = t.Object({\r\n\tkind: t.Literal("cat"),\r\n\tage: t.Number(),\r\n});\r\n',
  )
})

test("the project's TypeBox line is used", () => {
  expect(
    generated(
      `export type A = readonly string[]\n// @file package.json\n{ "type": "module", "dependencies": { "typebox": "^1" } }`,
    ).text,
  ).toBe(
    `import { Type } from 'typebox'\nimport type { A } from './app.js'\n\n/** @schemaFor {@link A} */\nexport const ASchema = Type.Immutable(Type.Array(Type.String()))\n`,
  )
})

test('existing schemas are imported and not repeated', () => {
  const result = at(`import type { Money, Owner } from './shared'
export interface ▶Pet { owner: Owner; price: Money }
// @file shared.ts
${typebox(`export interface Owner { name: string }
/** @schemaFor {@link Owner} */
export const Person = Type.Object({ name: Type.String() })
export const Cents = Type.Integer()
export type Money = Static<typeof Cents>`)}`).apply('beside')
  expect(result).toContain("import { Person, Cents } from './shared'")
  expect(result).toContain('{ owner: Person, price: Cents }')
})

test('replacing a type keeps every comment', () => {
  expect(
    at(
      typebox(`// About pets.
export interface ▶Pet {
  // Given at birth.
  name: string // never empty
  /** In years. @see docs */
  age: /* whole */ number
}`),
    ).apply('replace'),
  ).toBe(
    typebox(`// About pets.
export type Pet = Static<typeof PetSchema>

/* whole */
export const PetSchema = Type.Object({
  // Given at birth.
  // never empty
  name: Type.String(),
  /** In years. @see docs */
  age: Type.Number({ description: 'In years.' }),
})`),
  )
})

test('the whole file gets the schemas that it lacks', () => {
  const result = at(
    typebox(
      `interface ▶A { b: B }\ninterface B { n: number }\ninterface C { s: string }\nconst CSchema = Type.Object({ s: Type.String() })\ntype F = () => void`,
    ),
  ).apply('file')
  expect(result.match(/const \w+/g)).toEqual(['const BSchema', 'const ASchema', 'const CSchema'])
})

test('parameters, from TypeScript and from JSDoc', () => {
  expect(at(`export function ▶search(text: string, limit = 10, tags?: string[]) {}`).apply('parameters')).toContain(
    'export const SearchParametersSchema = Type.Object({\n  text: Type.String(),\n  limit: Type.Optional(Type.Number()),\n  tags: Type.Optional(Type.Array(Type.String())),\n})',
  )
  const script = at(`// @file app.js
/**
 * @param {object} options
 * @param {'asc' | 'desc'} options.order
 * @param {number} [page] - From one.
 */
function ▶list(options, page) {}
module.exports = { list }`).apply('parameters', { compiles: false })
  expect(script).toContain("const { Type } = require('@sinclair/typebox')")
  expect(script).toContain("order: Type.Union([Type.Literal('asc'), Type.Literal('desc')])")
  expect(script).toContain("page: Type.Optional(Type.Number({ description: 'From one.' }))")
})

test('a type from a schema', () => {
  const { ids, apply } = at(`import { Type } from '@sinclair/typebox'\nexport const ▶petSchema = Type.Object({})\n`)
  expect(ids).toEqual(['type'])
  expect(apply('type')).toBe(
    `import { Type, type Static } from '@sinclair/typebox'\nexport const petSchema = Type.Object({})\nexport type Pet = Static<typeof petSchema>\n`,
  )
})

test.each([
  [
    'route-body',
    fastify(`interface Pet { name: string }\napp.▶post<{ Body: Pet }>('/pets', async () => {})`),
    "('/pets', { schema: { body: PetSchema } }, async",
    true,
  ],
  [
    'route-query',
    fastify(`app.▶get<{ Querystring: { page?: number } }>('/pets', { schema: {}, logLevel: 'warn' }, async () => {})`),
    'schema: { querystring: GetPetsQuerySchema }',
    true,
  ],
  [
    'route-response',
    fastify(`app.▶post('/pets', async (request, reply) => reply.code(201).send({ id: 1 }))`),
    '{ schema: { response: { 201: PostPetsResponseSchema } } }',
    true,
  ],
  [
    'route-response',
    elysia(`.▶get('/pets', () => [{ id: 1 }])`),
    '[{ id: 1 }], { response: { 200: GetPetsResponseSchema } })',
    false,
  ],
  [
    'route-response',
    nest(`@Get('pets') @Validate({ request: [] }) async ▶list(): Promise<{ id: number }[]> { return [] }`),
    'request: [], response: GetPetsResponseSchema',
    false,
  ],
  [
    'route-path',
    kontract(`@Endpoint('GET /pets/:id', { responses: {} }) ▶show(_context, _body, _query, params: { id: string }) {}`),
    'responses: {}, params: GetPetsIdParamsSchema',
    false,
  ],
])("%s is generated from the handler's types and attached", (id, fixture, attached, compiles) => {
  expect(at(fixture).apply(id, { compiles })).toContain(attached)
})

test('nothing is offered for a type that has a schema, or that is half-written', () => {
  expect(at(typebox(`interface ▶A { a: string }\nconst ASchema = Type.Object({ a: Type.String() })`)).ids).toEqual([])
  expect(at(`interface ▶A { a: }`).ids).toEqual([])
})

test("the user's text stays text in generated code", () => {
  const { text, notes } = generated(String.raw`import type { Gone } from './gone'
/** Ends with \' and ${'`'} */
export interface A { '__proto__': 'it\'s\n'; 'a\nb'(): void; gone: Gone }`)
  expect(text).toContain(String.raw`['__proto__']: Type.Literal('it\'s\n'),`)
  expect(text).toContain('// `A.a b` is left out')
  expect(notes.at(-1)).toBe('`A.gone` is not checked: the type `Gone` cannot be resolved.')
})
