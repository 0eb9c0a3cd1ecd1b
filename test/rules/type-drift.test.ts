import { ruleTests } from '../support/rule-tester'
import { typebox } from '../support/templates'

const { speaks, silent } = ruleTests('type-drift')

speaks(
  'keys, optionality, nullability, kinds and members, paired by name',
  typebox(`interface User {
  id: string
  age: number
  nick?: string
  email: string | null
  role: 'admin' | 'guest' | 'owner'
  added: boolean
}
const «warning|UserSchema» = Type.Object({
  id: Type.String({ minLength: 3 }), // the key
  «warning|age»: Type.String({ description: 'Years', maxLength: 3 }),
  «warning|nick»: Type.String({ maxLength: 9 }),
  «warning|email»: Type.String({ format: 'email' }),
  «warning|role»: Type.Union([Type.Literal('admin'), /* lowest */ Type.Literal('guest')], { default: 'guest' }),
  «warning|gone»: Type.Number(), // was the score
})`),
  {
    says: '`role` can be `"owner"` only in `User`.',
    fixes: {
      'Update the schema from the type': `
  id: Type.String({ minLength: 3 }), // the key
  age: Type.Number({ description: 'Years' }),
  nick: Type.Optional(Type.String({ maxLength: 9 })),
  email: Type.Union([Type.String({ format: 'email' }), Type.Null()]),
  role: /* lowest */ Type.Union([
    Type.Literal('admin'),
    Type.Literal('guest'),
    Type.Literal('owner'),
  ], { default: 'guest' }),
  // was the score
  added: Type.Boolean(),
})`,
      'Update the type from the schema': `
  age: string
  nick: string
  email: string
  role: 'admin' | 'guest'
  gone: number
}`,
    },
  },
)
speaks(
  'a pair that @schemaFor states, across files and however unlike',
  `${typebox(`import type { Account } from './types'
/** @schemaFor {@link Account} */
const Row = Type.Object({ address: Type.Object({ «warning|zip»: Type.Number() }) })`)}
// @file types.ts
type Wrapped<T> = { address: T }
export type Account = Wrapped<{ zip: string }>`,
  { says: '`address.zip` is `string` in `Account` and `number` in `Row`.' },
)
speaks(
  'a local type against an imported schema',
  `${typebox(`export const userSchema = Type.Object({ a: Type.String(), «warning|b»: Type.String() })`)}
// @file types.ts
import { userSchema } from './app'
export interface User { a: string; b: number }`,
)

silent(
  'a pair by name that shares under half its keys',
  typebox(`interface User { id: string; a: string; b: string }
const UserSchema = Type.Object({ id: Type.Number(), c: Type.String(), d: Type.String() })`),
)
silent(
  'the Static type of the schema',
  typebox(`const UserSchema = Type.Object({ id: Type.String(), a: Type.String() })
type User = Static<typeof UserSchema> & { extra: true }`),
)
silent(
  'dates, brands and constraints',
  typebox(`type Id = string & { readonly brand: unique symbol }
interface User { id: Id; at: Date; age: number; tags: readonly string[]; note: string | undefined }
const UserSchema = Type.Object({ id: Type.String({ format: 'uuid' }), at: Type.String({ format: 'date-time' }), age: Type.Integer({ minimum: 0 }), tags: Type.Array(Type.String()), note: Type.Optional(Type.String()) })`),
)
