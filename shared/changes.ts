/** What `diff` and the editor tell about the changes between two versions of an API. */

export const LEVELS = ['breaking', 'risky', 'safe'] as const
export type Level = (typeof LEVELS)[number]

export const CHANGE_KINDS = [
  'operation-removed',
  'operation-added',
  'operation-id-changed',
  'deprecated',
  'request-narrowed',
  'request-widened',
  'input-required',
  'input-added',
  'input-removed',
  'response-widened',
  'response-narrowed',
  'variant-added',
  'field-removed',
  'field-added',
  'status-removed',
  'status-added',
  'media-type-removed',
  'media-type-added',
  'pattern-changed',
  'default-changed',
  'security-tightened',
  'security-relaxed',
  'unknown-changed',
] as const
export type ChangeKind = (typeof CHANGE_KINDS)[number]

/** A value that one version accepts and the other refuses. */
export interface Example {
  in: 'body' | 'query' | 'params' | 'headers' | 'cookies' | 'response'
  value: unknown
}
