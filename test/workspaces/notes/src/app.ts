// A Fastify application without findings. The build runs the command line on it, to fill V8's code cache.
import swagger from '@fastify/swagger'
import type { FastifyPluginAsyncTypebox } from '@fastify/type-provider-typebox'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { ById, NewNote, Note, NoteChanges, Paging, Problem } from './schemas.js'
import * as store from './store.js'

const notFound = { message: 'There is no such note.' }

const notes: FastifyPluginAsyncTypebox = async (app) => {
  const page = Type.Object({ notes: Type.Array(Note) })
  app.get('/', { schema: { querystring: Paging, response: { 200: page } } }, async ({ query }) => {
    const found = store.first(query.limit ?? 20)
    return { notes: found }
  })

  app.post('/', { schema: { body: NewNote, response: { 201: Note } } }, async (request, reply) =>
    reply.code(201).send(store.add(request.body)),
  )

  const schema = { params: ById, body: NoteChanges, response: { 200: Note, 404: Problem } }
  app.patch('/:id', { schema }, async (request, reply) => {
    const note = store.find(request.params.id)
    return note ? Object.assign(note, request.body) : reply.code(404).send(notFound)
  })
}

export async function buildApp() {
  const app = Fastify()
  await app.register(swagger, { openapi: { info: { title: 'Notes', version: '1.0.0' } } })
  await app.register(notes, { prefix: '/notes' })
  return app
}
