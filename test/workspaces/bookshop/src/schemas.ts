import { Type } from '@sinclair/typebox'
import type { Book } from './types.js'

const GENRES = ['fiction', 'science', 'history'] as const

/** @schemaFor {@link Book} */
export const BookSchema = Type.Object({
  id: Type.String({ format: 'uuid' }),
  title: Type.String({ minLength: 1, examples: ['Middlemarch'] }),
  price: Type.Number({ minimum: 0 }),
  genre: Type.Union(GENRES.map((genre) => Type.Literal(genre))),
})

export const NewBook = Type.Omit(BookSchema, ['id'])

export const BookParams = Type.Object({ id: Type.String({ format: 'uuid' }) })

export const BookQuery = Type.Object({
  search: Type.Optional(Type.String()),
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 50, default: 100 })),
})
