import type { Written } from '../../composition/written'
import type { DocumentSettings } from '../../contract/application'

/** The settings in a partial OpenAPI document, as swagger plugins take one. */
export function documentSettingsIn(document: Written): DocumentSettings {
  const components = document.atOrUnknown('components')
  return {
    info: document.at('info').value,
    servers: document.at('servers').value,
    tags: document.at('tags').value,
    security: document.at('security').value,
    externalDocs: document.at('externalDocs').value,
    securitySchemes: components.atOrUnknown('securitySchemes').or(document.at('securityDefinitions')).value ?? {},
    schemas: components.at('schemas').value,
  }
}
