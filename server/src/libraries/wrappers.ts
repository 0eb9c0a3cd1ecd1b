import { isArray, isPlainObject, type PlainObject, type Value } from '../evaluate/values'
import { isCodec } from './typebox/markers'

/** What a framework's own builders, such as Elysia's `t.Numeric` and `t.File`, put around or into a schema. */

const TEXT_FORMATS = new Set<Value>(['numeric', 'integer', 'boolean', 'ObjectString', 'ArrayString'])

/** Whether the member of a union is the text form of another member. */
export function isTextForm(member: Value): boolean {
  return isPlainObject(member) && member.type === 'string' && TEXT_FORMATS.has(member.format)
}

/** For a union of a type and its text form, the member that the handler receives. */
export function parsedFormOf(schema: PlainObject): Value {
  if (!isCodec(schema) || !isArray(schema.anyOf)) return undefined
  const members = schema.anyOf.filter(isPlainObject)
  if (members[0]?.type === 'Date') return members[0]
  const isParsed = schema.elysiaMeta !== undefined || members.some(({ format }) => TEXT_FORMATS.has(format))
  return isParsed ? members.find(({ type }) => type !== 'string') : undefined
}

/** By the name of the builder that made a schema: whether a framework adds that builder to TypeBox's. */
export function isAddedBuilder(name: string | undefined): boolean {
  return name?.startsWith('t.') === true
}

/** Whether the builder describes uploaded bytes. It gives them a default of its own, which is no such value. */
export function isUploadBuilder(name: string | undefined): boolean {
  return /^t\.(Files?|ArrayBuffer)$/.test(name ?? '')
}

/** For the schema of one or more uploaded files, what it demands of them. Its default is only a placeholder. */
export function uploadLimitsOf(schema: PlainObject): Value[] | undefined {
  if (schema.default !== 'File' && schema.default !== 'Files') return undefined
  if (schema.format !== 'binary' && schema.elysiaMeta !== 'Files') return undefined
  return ['extension', 'minSize', 'maxSize'].flatMap((key) => (schema[key] === undefined ? [] : [key, schema[key]]))
}
