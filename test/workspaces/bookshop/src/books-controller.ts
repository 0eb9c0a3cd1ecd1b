import { Api, apiError, created, Endpoint, noContent, ok } from '@kontract/adonis'
import { type Static, Type } from '@sinclair/typebox'
import { BookParams, BookQuery, BookSchema, NewBook } from './schemas.js'

const books = new Map<string, Static<typeof BookSchema>>()

@Api({ tag: 'Books', description: 'The catalogue', prefix: '/api' })
export class BooksController {
  @Endpoint('GET /books', {
    summary: 'List the books',
    query: BookQuery,
    responses: { 200: Type.Array(BookSchema) },
  })
  index(_context: unknown, _body: unknown, query: Static<typeof BookQuery>) {
    return ok(Type.Array(BookSchema), [...books.values()].slice(0, query.limit))
  }

  @Endpoint('GET /books/:id', {
    summary: 'Get one book',
    params: BookParams,
    responses: { 200: BookSchema, 404: null },
  })
  show(_context: unknown, _body: unknown, _query: unknown, params: { id: number }) {
    const book = books.get(String(params.id))
    return book ? ok(BookSchema, book) : apiError.notFound()
  }

  @Endpoint('POST /books', {
    summary: 'Add a book',
    auth: 'required',
    body: NewBook,
    responses: { 201: BookSchema },
  })
  store(_context: unknown, body: Static<typeof NewBook>) {
    const book = { id: crypto.randomUUID(), ...body }
    books.set(book.id, book)
    return created(BookSchema, book)
  }

  @Endpoint('DELETE /books/:id', {
    summary: 'Remove a book',
    auth: 'required',
    params: BookParams,
    responses: { 204: null },
  })
  destroy(_context: unknown, _body: unknown, _query: unknown, params: Static<typeof BookParams>) {
    books.delete(params.id)
    return noContent()
  }
}
