import { expect, test } from 'vitest'
import { routesUsing } from '../../server/src/analysis/symbols'
import { analyze } from '../support/analyze'
import { fastify } from '../support/templates'

test('a route uses the schemas that its own were merged, picked or spread from', () => {
  const { index } = analyze(
    fastify(`const Merged = Type.Object({ a: Type.String() })
const Picked = Type.Object({ b: Type.String(), c: Type.String() })
const Spread = Type.Object({ d: Type.String() })
const Unused = Type.Object({ e: Type.String() })
const Body = Type.Composite([Merged, Type.Pick(Picked, ['b']), Type.Object({ ...Spread.properties })])
app.post('/a', { schema: { body: Body } }, () => 1)`),
  ).analysis
  const counts = index.namedSchemas().map(({ name, node }) => [name, routesUsing(node, index).length])
  expect(Object.fromEntries(counts)).toEqual({ Merged: 1, Picked: 1, Spread: 1, Unused: 0, Body: 1 })
})
