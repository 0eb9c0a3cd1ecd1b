import { ruleTests } from '../support/rule-tester'
import { fastify } from '../support/templates'

const { speaks, silent } = ruleTests('not-evaluated')

speaks(
  'the cause, once for all its routes',
  fastify(`const limit = Number(«hint|process.env.LIMIT»)
const Page = Type.Object({ size: Type.Integer({ maximum: limit }) })
app.get('/a', { schema: { querystring: Page } }, () => 1)
app.get('/b', { schema: { querystring: Page } }, () => 1)`),
  { says: '`LIMIT` has a value only at run time' },
)
speaks(
  "another library's schema",
  fastify(`import { z } from 'zod'\napp.post('/a', { schema: { body: «hint|z».object({}) } }, () => 1)`),
  { says: 'the package `zod`' },
)
speaks('a plugin that cannot be found', fastify(`import routes from './gone'\napp.register(«hint|routes»)`), {
  says: '`./gone` cannot be found',
})

silent(
  'descriptions, and schemas that no route uses',
  fastify(`const Settings = Type.Object({ port: Type.Number({ default: Number(process.env.PORT) }) })
app.post('/a', { schema: { body: Type.String({ description: process.env.NOTE }) } }, () => 1)`),
)
