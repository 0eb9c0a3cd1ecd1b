interface Operation {
  summary?: string
  operationId?: string
  tags?: string[]
}

export interface OpenApiDocument {
  paths: Record<string, Record<string, Operation>>
  tags?: { name: string }[]
  components?: { schemas?: Record<string, unknown> }
}

export interface Excerpt {
  document: OpenApiDocument
  /** The operations in it, as `GET /books/{id}`. */
  shown: string[]
  matching: number
  total: number
}

/**
 * The first operations that match every word of the filter, with only the schemas that they use. Swagger UI takes
 * seconds to draw a thousand.
 */
export function excerptOf(whole: OpenApiDocument, filter: string, limit: number): Excerpt {
  const words = filter.toLowerCase().split(/\s+/)
  const all = Object.entries(whole.paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({
      path,
      method,
      operation,
      label: `${method.toUpperCase()} ${path}`,
    })),
  )
  const matching = all.filter(({ label, operation: { summary, operationId, tags } }) => {
    const text = [label, summary, operationId, tags].join(' ').toLowerCase()
    return words.every((word) => text.includes(word))
  })
  const shown = matching.slice(0, limit)
  const counts = { shown: shown.map(({ label }) => label), matching: matching.length, total: all.length }
  if (shown.length === all.length) return { document: whole, ...counts }

  const paths: OpenApiDocument['paths'] = {}
  for (const { path, method, operation } of shown) paths[path] = { ...paths[path], [method]: operation }
  const schemas = whole.components?.schemas ?? {}
  const namesIn = (part: unknown): string[] =>
    JSON.stringify(part ?? null).match(/(?<="#\/components\/schemas\/)[^"]+/g) ?? []
  const used = new Set(namesIn(paths))
  for (const name of used) for (const inner of namesIn(schemas[name])) used.add(inner)
  const components = {
    ...whole.components,
    schemas: Object.fromEntries(Object.entries(schemas).filter(([name]) => used.has(name))),
  }
  const tags = whole.tags?.filter(({ name }) => shown.some(({ operation }) => operation.tags?.includes(name)))
  return { document: { ...whole, paths, tags, components }, ...counts }
}
