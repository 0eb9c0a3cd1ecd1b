import type { FindingsByFile, Resolved } from '../service'

/** What the server and its type-checking thread tell each other. */

export type CheckerRequest =
  | { kind: 'text'; file: string; text: string | undefined }
  | { kind: 'refresh'; paths: string[] }
  | { kind: 'check'; revision: number; urgent: string[] }
  | { kind: 'generate'; id: number; file: string; offset: number; offer: string }

export type CheckerReply =
  | { kind: 'alive' }
  /** With `files`, only those are done so far. */
  | { kind: 'findings'; revision: number; findings: FindingsByFile; files?: string[] }
  | { kind: 'generated'; id: number; result: Resolved | { error: string } }
