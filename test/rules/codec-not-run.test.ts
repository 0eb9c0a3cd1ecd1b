import { answers, ruleTests } from '../support/rule-tester'
import { elysia, fastify, fastifyCompiled } from '../support/templates'

const { speaks, silent } = ruleTests('codec-not-run')

const when = (builder) => `const When = ${builder}(Type.String()).Decode((text) => new Date(text)).Encode(String)`
const gets = (kind) => ({ proof: answers('POST /a', { send: { at: '2020-01-01' }, status: 200, body: kind }) })
const route = `app.post('/a', { schema: { «warning|body»: Type.Object({ at: When }) } }, async (request) => typeof request.body.at)`

speaks('a Transform under Ajv', fastify(`${when('Type.Transform')}\n${route}`), gets('string'))
speaks("a Codec under Fastify's TypeBox compiler", fastifyCompiled(`${when('Type.Codec')}\n${route}`), gets('string'))

silent(
  'Elysia',
  elysia(
    `.post('/a', ({ body }) => typeof body.at, { body: t.Object({ at: When }) })`,
    `const Type = t\n${when('Type.Transform')}`,
  ),
  gets('object'),
)
silent(
  'a handler that decodes',
  fastify(`import { Value } from '@sinclair/typebox/value'\n${when('Type.Transform')}
app.post('/a', { schema: { body: When } }, async (request) => Value.Decode(When, request.body))`),
)
