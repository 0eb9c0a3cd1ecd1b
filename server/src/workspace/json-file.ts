import { parse } from 'jsonc-parser'
import type { FileStore } from './file-store'

export type JsonObject = Record<string, unknown>

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function objectOrEmpty(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {}
}

export function stringsIn(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string')
}

/** What can be recovered from a JSON file with comments. A half-written manifest still gives its intact fields. */
export function readJsonObject(files: FileStore, path: string): JsonObject {
  try {
    return objectOrEmpty(parse(files.text(path) ?? '', [], { allowTrailingComma: true }))
  } catch {
    return {}
  }
}
