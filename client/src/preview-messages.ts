import type { OpenApiResult, PreviewTarget } from '../../shared/protocol'

/** What the extension and the preview's page tell each other. */

export interface Selection {
  app?: string
  version: '3.1' | '3.0'
}

export type ToPage =
  { kind: 'document'; result: Omit<OpenApiResult, 'locations'> } | { kind: 'reveal'; target: PreviewTarget }

export type FromPage =
  { kind: 'select'; selection: Selection } | { kind: 'open'; operation: string } | { kind: 'export' }
