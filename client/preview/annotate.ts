import type { OpenApiResult } from '../../shared/protocol'
import type { OpenApiDocument } from './excerpt'

interface Holder {
  content?: Record<string, { example?: unknown }>
}

/** Where an operation has its mark. Swagger UI draws one again only when its part of the document changes. */
export const MARK = 'x-preview-mark'

/** Adds to the drawn document what the exported one lacks: the marks of changes, and examples that fit their schemas. */
export function annotated(
  document: OpenApiDocument,
  { marks, examples }: Pick<OpenApiResult, 'marks' | 'examples'>,
): OpenApiDocument {
  for (const [path, item] of Object.entries(document.paths ?? {}))
    for (const [method, operation] of Object.entries(item)) {
      const label = `${method.toUpperCase()} ${path}`
      const { requestBody, responses } = Object.assign(operation, { [MARK]: marks?.[label] }) as {
        requestBody?: Holder
        responses?: Record<string, Holder>
      }
      for (const [key, holder] of Object.entries({ body: requestBody, ...responses }))
        for (const [mediaType, media] of Object.entries(holder?.content ?? {}))
          if (mediaType.includes('json')) media.example ??= examples?.[label]?.[key]?.[mediaType]
    }
  return document
}
