import type { Note } from './schemas.js'

const notes: Note[] = []

export const first = (count: number): Note[] => notes.slice(0, count)
export const find = (id: number): Note | undefined => notes.find((note) => note.id === id)

export function add(given: Omit<Note, 'id' | 'createdAt'>): Note {
  const note = { ...given, id: notes.length + 1, createdAt: new Date().toISOString() }
  notes.push(note)
  return note
}
