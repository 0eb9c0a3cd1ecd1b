import { answers, ruleTests } from '../support/rule-tester'
import { elysia } from '../support/templates'

const { speaks, silent } = ruleTests('guard-conflict')

const guarded = (key) =>
  `.guard({ query: t.Object({ key: t.String() }) }).get('/a', () => 'ok', { ${key}: t.Object({ page: t.String() }) })`

speaks('a route that replaces its guard', elysia(guarded('«warning|query»')), {
  says: "replaces the guard's query schema",
  fixes: { 'Make the guard standalone, so that both apply': "schema: 'standalone'" },
  proof: answers('GET /a?page=1', { status: 200 }),
})
speaks(
  'a guard that replaces the route once it is mounted',
  elysia('.use(plugin)', `const plugin = new Elysia()${guarded('«warning|query»')}`),
  {
    says: 'This one is never checked.',
    proof: answers('GET /a?key=k', { status: 200 }),
  },
)

silent(
  'forms that merge',
  elysia(
    `.guard({ schema: 'standalone', query: t.Object({ key: t.String() }) }).get('/a', () => 'ok', { query: t.Object({ page: t.String() }) })`,
  ),
  { proof: answers('GET /a?page=1', { status: 422 }) },
)
silent(
  'a winner that includes the loser',
  elysia(
    `.guard({ query: t.Object({ key: t.String() }) }).get('/a', () => 'ok', { query: t.Object({ key: t.String(), page: t.String() }) })`,
  ),
)
