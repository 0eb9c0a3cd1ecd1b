import { Analysis } from '../analysis/analysis'
import type { Host } from '../host/host'
import * as changes from './changes'
import * as checking from './checking'
import * as documents from './documents'
import * as files from './files'
import * as generation from './generation'
import * as navigation from './navigation'
import { placeOf } from './places'
import * as schemas from './schemas'

/** The only door to the core. Questions go in, and plain data comes out, with no syntax node or memo in it. */

export { BACKGROUND } from '../analysis/diagnostics'
export { causeOf, type FindingsByFile } from '../analysis/settle'
export { safeEdits } from '../analysis/safe-fixes'
export { byCause, type Change, messageOf, operationOf, proofText } from '../changes/change'
export type { Contract } from '../changes/contract'
export { code } from '../changes/wording'
export { isJsonObject, type Json } from '../contract/json'
export type { OpenApiVersion } from '../emit/dialects'
export { type DocumentFormat, formatDocument } from '../emit/openapi'
export type { Resolved } from '../generate/actions'
export { DISK, kindOnDisk, watchOnDisk, writeFileWhole } from '../host/disk'
export { Repository } from '../host/git'
export { GitFiles } from '../host/git-files'
export type { Files, Host } from '../host/host'
export { filesInMemory } from '../host/memory'
export {
  ancestors,
  basename,
  canonicalPath,
  dirname,
  extname,
  isInside,
  join,
  pathFrom,
  SOURCE_EXTENSIONS,
} from '../host/paths'
export { UnsavedFiles } from '../host/unsaved-files'
export { withoutTracking } from '../incremental/memo'
export { completed } from '../incremental/steps'
export type { LineName } from '../libraries/typebox/markers'
export type { Finding } from '../rules/engine/rule'
export { decode } from '../workspace/encoding'
export { InputError } from '../host/input-error'
export type { Span, TextEdit } from '../workspace/spans'
export type { Changes, Version } from './changes'
export { enclosingRoot, rootsFor } from './roots'

/** Each takes the analysis, and is a method of the service without it. */
const QUESTIONS = { ...files, ...checking, ...documents, ...schemas, ...generation, ...navigation, ...changes, placeOf }

type Method<Question> = Question extends (analysis: Analysis, ...args: infer Args) => infer Answer
  ? (...args: Args) => Answer
  : never

export type Service = { [Name in keyof typeof QUESTIONS]: Method<(typeof QUESTIONS)[Name]> }

/** With `usesTypes`, findings include what only the type checker can tell. */
export function createService(host: Host, options = { usesTypes: false }): Service {
  const analysis = new Analysis(host, options)
  const methods = Object.entries<(analysis: Analysis, ...args: never[]) => unknown>(QUESTIONS)
  return Object.fromEntries(methods.map(([name, question]) => [name, question.bind(undefined, analysis)])) as Service
}
