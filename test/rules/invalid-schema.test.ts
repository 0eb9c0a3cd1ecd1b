import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, typebox } from '../support/templates'

const { speaks, silent } = ruleTests('invalid-schema')

const posted = (schema) =>
  fastify(`app.post('/a', { schema: { body: Type.Object({ a: ${schema} }) } }, async () => 'ok')`)

speaks('what the meta-schema refuses', posted(`Type.String({ minLength: «error|-1» })`), { throws: 'must be >= 0' })
speaks('plain JSON Schema', posted(`{ type: «error|'text'» }`), { throws: 'schema is invalid' })
speaks("a pattern that fails under Ajv's u flag", posted(String.raw`Type.String({ pattern: «error|'^\\_a$'» })`), {
  throws: 'Invalid regular expression',
})
speaks('a pattern in slashes', posted(`Type.String({ pattern: «error|'/^a+$/'» })`), {
  fixes: { 'Write the pattern as plain text': "'^a+$'" },
  proof: answers('POST /a', { send: { a: 'aa' }, status: 400 }),
})
speaks('a RegExp as a pattern', posted(String.raw`Type.String({ pattern: «error|/^\d$/» })`), {
  fixes: { 'Write the pattern as plain text': String.raw`'^\\d$'` },
  throws: 'pattern must be string',
})
speaks('a pattern that never compiles', typebox(`const A = Type.String({ pattern: «error|'('» })`))
speaks(
  'arguments of the wrong kind',
  typebox(`
const A = Type.Object({ a: «error|Type.String», b: «error|'string'» })
const B = Type.Array(«error|[Type.String()]»)
const C = Type.Enum(«error|Type.Literal('a')», Type.Literal('b'))
const D = Type.Union(«error|Type.String()», Type.Null())`),
)

silent(
  'a pattern that only Ajv would refuse, where Ajv never sees it',
  elysia(String.raw`.post('/a', () => 'ok', { body: t.Object({ a: t.String({ pattern: '^\\_a$' }) }) })`),
  { proof: answers('POST /a', { send: { a: '_a' }, status: 200 }) },
)
silent(
  "TypeBox's own types and unknown options",
  typebox(
    `const A = Type.Object({ a: Type.Date(), b: Type.String({ maxLength: Number(process.env.MAX) }), c: Type.Tuple([]) })`,
  ),
)
