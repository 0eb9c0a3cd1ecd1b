import { parse } from 'jsonc-parser'
import type { FileStore } from './file-store'

export type JsonFields = Record<string, unknown>

function isJsonFields(value: unknown): value is JsonFields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function objectOrEmpty(value: unknown): JsonFields {
  return isJsonFields(value) ? value : {}
}

export function stringsIn(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string')
}

/** What can be recovered from a JSON file with comments. A half-written manifest still gives its intact fields. */
export function readJsonObject(files: FileStore, path: string): JsonFields {
  try {
    return objectOrEmpty(parse(files.text(path) ?? '', [], { allowTrailingComma: true }))
  } catch {
    return {}
  }
}
