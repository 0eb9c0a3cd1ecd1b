import { Type, type Static, type TSchema } from '@sinclair/typebox'

const Nullable = <T extends TSchema>(schema: T) => Type.Union([schema, Type.Null()])
const Stamps = Type.Object({ createdAt: Type.String({ format: 'date-time' }) })

export const Note = Type.Object({
  id: Type.Integer({ minimum: 1 }),
  text: Type.String({ minLength: 1 }),
  tags: Type.Array(Type.String({ pattern: '^[a-z]+$' })),
  author: Nullable(Type.String({ format: 'email' })),
  isPinned: Type.Optional(Type.Boolean()),
  ...Stamps.properties,
})
export type Note = Static<typeof Note>

export const NewNote = Type.Omit(Note, ['id', 'createdAt'])
export const NoteChanges = Type.Partial(NewNote)
export const ById = Type.Pick(Note, ['id'])
export const Paging = Type.Object({ limit: Type.Optional(Type.Integer({ minimum: 1, default: 20 })) })
export const Problem = Type.Object({ message: Type.String() })
