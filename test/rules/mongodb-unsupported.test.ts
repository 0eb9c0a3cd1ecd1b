import { ruleTests } from '../support/rule-tester'
import { typebox } from '../support/templates'

const { speaks, silent } = ruleTests('mongodb-unsupported')

const collection = (schema, given) =>
  typebox(
    `const User = ${schema}\nexport const create = (db) => db.createCollection('users', { validator: { $jsonSchema: ${given} } })`,
  )

speaks(
  'refused keywords',
  collection(
    `Type.Object({ age: Type.Integer({ default: 1 }), kind: Type.Literal('a') }, { $id: 'User' })`,
    '«error|User»',
  ),
  {
    says: '`$id`, `default`, `type: integer` and `const`',
    fixes: { 'Insert the converted validator': "age: { bsonType: ['int', 'long'] }" },
  },
)
speaks(
  'a closed schema without _id',
  collection(`Type.Object({ name: Type.String() }, { additionalProperties: false })`, '«error|User»'),
  { says: '`_id`' },
)

silent('a schema that is converted first', collection(`Type.Object({ age: Type.Integer() })`, 'db.convert(User)'))
silent(
  'properties named like keywords',
  collection(`Type.Object({ default: Type.String(), format: Type.String() })`, 'User'),
)
