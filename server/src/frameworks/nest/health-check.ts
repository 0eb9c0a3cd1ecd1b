import type { Response } from '../../contract/route'
import type { Use } from '../common/decorated'

/** The two responses that `@HealthCheck()` of `@nestjs/terminus` documents. */
export function healthResponses({ node, argument }: Use): Response[] {
  const options = argument(0)
  if (options.at('swaggerDocumentation').flag === false) return []
  const indicator = {
    type: 'object',
    required: ['status'],
    properties: { status: { type: 'string' } },
    additionalProperties: true,
  }
  const indicators = { type: 'object', additionalProperties: indicator }
  const properties = {
    status: { type: 'string' },
    info: { ...indicators, nullable: true },
    error: { ...indicators, nullable: true },
    details: indicators,
  }
  const schema = options.run.adopt({ type: 'object', properties }, node)
  return ['200', '503'].map((status) => ({ status, schema, node, keyNode: node, isDocumentationOnly: true }))
}
