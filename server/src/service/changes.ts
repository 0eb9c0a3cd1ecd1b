import { Analysis } from '../analysis/analysis'
import { acceptanceOf, findingsOfChanges, onOneLine, placeOfRemovedIn } from '../analysis/breaking-change'
import { contractOf } from '../analysis/contract-of'
import type { FindingsByFile } from '../analysis/settle'
import type { Change } from '../changes/change'
import { changesBetween } from '../changes/changes'
import type { Contract } from '../changes/contract'
import { contractOfDocument } from '../changes/from-document'
import type { Host } from '../host/host'
import { InputError } from '../host/input-error'
import { completed } from '../incremental/steps'
import { noRoutesAdvice } from './documents'
import { noSuchApplication } from './errors'
import { assertConfigured } from './files'

/** Questions about what has changed between two versions. */

/** What to read of a host. */
export interface Version {
  /** Its name in messages. */
  label: string
  /** An OpenAPI file. Without one, the source is read. */
  document?: string
  /** Some of the host's roots. */
  roots?: string[]
  /** The other version is a document, so routes are taken as the application's own document shows them. */
  facesDocument?: boolean
  /** Hears what is left out. */
  tell?: (note: string) => void
}

function* read(analysis: Analysis, version: Version): Generator<undefined, Contract> {
  const { workspace, index } = analysis
  const { label, document, roots = workspace.roots, facesDocument = false, tell = () => undefined } = version
  if (document !== undefined) {
    const text = workspace.files.text(document)
    if (text === undefined) throw new InputError(`\`${label}\` cannot be read: ${workspace.whyUnreadable(document)}.`)
    const doubt = workspace.doubtAbout(document)
    if (doubt) tell(`\`${label}\` may be misread: ${doubt}.`)
    return contractOfDocument(document, text, label, tell)
  }
  assertConfigured(analysis, roots[0] ?? '/')
  const found = yield* contractOf(index, label, roots, facesDocument)
  if (found.apps.length > 0) return found
  const cause = found.gaps.find(({ isGrave }) => isGrave) ?? found.gaps[0]
  throw new InputError(
    `\`${label}\` could not be read, so nothing is compared. ${cause?.message ?? noRoutesAdvice(analysis)}`,
  )
}

export function contract(analysis: Analysis, version: Version): Contract {
  return completed(read(analysis, version))
}

/** The contract of another host's files. Those that equal this service's are parsed once. */
export function contractAt({ workspace }: Analysis, host: Host, version: Version): Contract {
  return completed(read(new Analysis(host, { usesTypes: false, sibling: workspace }), version))
}

export interface Changes {
  changes: Change[]
  /** Those that a comment accepts. */
  accepted: Change[]
}

/** In small steps. It throws an `InputError` when a version cannot be read well enough to compare. */
export function* changesSince(
  analysis: Analysis,
  before: Contract,
  version: Version,
  app?: string,
): Generator<undefined, Changes> {
  const { workspace } = analysis
  const after = yield* read(analysis, { ...version, facesDocument: before.isDocument })
  const sources = [after, before].filter(({ isDocument }) => !isDocument)
  const names = [
    ...new Set((sources.length > 0 ? sources : [after, before]).flatMap(({ apps }) => apps.map(({ name }) => name))),
  ]
  if (app !== undefined && !names.includes(app)) throw noSuchApplication(app, names)
  const found = yield* changesBetween(before, after, placeOfRemovedIn(workspace, before.roots, after.roots), app)
  const all = found.map((change) => ({ ...change, span: onOneLine(change.span, workspace) }))
  const accepted = new Set(all.filter((change) => acceptanceOf(change, workspace)))
  return { changes: all.filter((change) => !accepted.has(change)), accepted: [...accepted] }
}

/** What an editor shows of them. `label` names the older version. */
export function changeFindings(
  { workspace }: Analysis,
  { changes, accepted }: Changes,
  label: string,
  openFiles: string[],
): FindingsByFile {
  return findingsOfChanges(changes, accepted, label, openFiles, workspace)
}
