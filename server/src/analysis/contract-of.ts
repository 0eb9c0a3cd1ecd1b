import { getOrCreate } from '../../../shared/collections'
import type { App, Contract, Gap } from '../changes/contract'
import { appOf } from '../changes/from-source'
import { ESCAPED, ESCAPED_INSIDE, Invocation } from '../composition/recorder'
import { routesOfAll } from '../contract/application'
import { Unmounted } from '../contract/unknowns'
import { packageBehind } from '../evaluate/values'
import { isOfficialPlugin } from '../frameworks/unread'
import { isInside, pathFrom } from '../host/paths'
import { fileOf, type Span, spanOf } from '../workspace/spans'
import { noticesOf } from './notices'
import type { WorkspaceIndex } from './workspace-index'

/** The applications under the roots, in small steps. */
export function* contractOf(
  index: WorkspaceIndex,
  label: string,
  roots: string[],
  isDocumented: boolean,
): Generator<undefined, Contract> {
  const apps: App[] = []
  // An application may be created outside every root, so only those under the other roots are left out.
  const leftOut = index.workspace.roots.filter((root) => !roots.includes(root))
  for (const application of index.applications()) {
    if (leftOut.some((root) => isInside(root, fileOf(application.node)))) continue
    const app = yield* appOf(application, () => index.identifiedSchemas(), isDocumented)
    if (app.operations.length > 0) apps.push(app)
  }
  return { label, isDocument: false, roots, apps, gaps: gapsOf(index, roots[0] ?? '/'), guests: guestsOf(index) }
}

function guestsOf(index: WorkspaceIndex): string[] {
  const handed = index
    .composition()
    .survey.runs.flatMap(({ facts }) =>
      facts
        .filter((fact) => fact instanceof Invocation)
        .flatMap(({ method, call, detail }) =>
          method === ESCAPED || method === ESCAPED_INSIDE
            ? [detail]
            : method === 'register' || method === 'use'
              ? call.args
              : [],
        ),
    )
  return [...new Set(handed.flatMap((value) => packageBehind(value) ?? []))].filter((name) => !isOfficialPlugin(name))
}

function gapsOf(index: WorkspaceIndex, root: string): Gap[] {
  const { workspace } = index
  const counts = new Map<string, { seen: number }>()
  /** A second gap with the same cause is another gap. */
  const numbered = (cause: string): string => `${++getOrCreate(counts, cause, () => ({ seen: 0 })).seen} ${cause}`
  const gap = (key: string, { file, start }: Span, message: string, isGrave = false): Gap => {
    const { line, character } = workspace.lines(file).positionAt(start)
    return { key, message: `${pathFrom(root, file)}:${line + 1}:${character + 1}: ${message}`, isGrave }
  }
  const unread = noticesOf(index).flatMap(({ kind, span, message, advice }): Gap[] => {
    if (kind === 'syntax-error')
      return [
        gap(workspace.files.text(span.file)?.replaceAll('\r', '') ?? '', span, 'This file has a syntax error.', true),
      ]
    return kind === 'not-mounted' || kind === 'unknown-path'
      ? []
      : [gap(numbered(message), span, `${message} ${advice}`)]
  })
  const unplaced = routesOfAll(index.applications()).flatMap(({ unknownPath, unknownPrefix }): Gap[] => {
    const cause = unknownPath ?? (unknownPrefix instanceof Unmounted ? undefined : unknownPrefix)
    if (!cause) return []
    const message = `A ${unknownPath ? 'path' : 'prefix'} is not known: ${cause.root.reason}.`
    return [gap(unknownPath ? numbered(message) : message, spanOf(cause.node), message)]
  })
  return [...unread, ...unplaced]
}
