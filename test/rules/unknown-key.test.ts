import { answers, ruleTests } from '../support/rule-tester'
import { fastify, typebox } from '../support/templates'

const { speaks, silent } = ruleTests('unknown-key')

const User = `const User = Type.Object({ name: Type.String(), password: Type.String() })`

speaks(
  'a misspelt Omit, which leaks the field',
  fastify(`${User}
app.get('/a', { schema: { response: { 200: Type.Omit(User, [«warning|'pasword'»]) } } }, async () => ({ name: 'a', password: 'x' }))`),
  {
    fixes: { 'Change to `password`': "['password']" },
    proof: answers('GET /a', { status: 200, body: { name: 'a', password: 'x' } }),
  },
)
speaks('a key that is gone', typebox(`${User}\nconst A = Type.Omit(User, [«hint|'createdAt'», 'password'])`), {
  fixes: { 'Remove `createdAt`': "Omit(User, ['password'])" },
})
speaks(
  'Pick and Index',
  typebox(`${User}\nconst A = Type.Pick(User, [«warning|'email'»])\nconst B = Type.Index(User, [«warning|'nam'»])`),
)

silent(
  'a generic helper',
  typebox(`${User}\nconst Public = (schema) => Type.Omit(schema, ['id'])\nconst A = Public(User)`),
)
silent(
  'an open or partly unknown source',
  typebox(`import { more } from 'absent'
const A = Type.Omit(Type.Object({ a: Type.String() }, { additionalProperties: true }), ['b'])
const B = Type.Omit(Type.Object({ ...more }), ['b'])`),
)
