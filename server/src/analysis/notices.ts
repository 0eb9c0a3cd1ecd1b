import { groupBy } from '../../../shared/collections'
import { counted } from '../../../shared/text'
import type { Application } from '../contract/application'
import type { Route } from '../contract/route'
import { Unmounted } from '../contract/unknowns'
import { EnvironmentVariable } from '../evaluate/builtins/process'
import type { Module } from '../evaluate/modules/module'
import { requestsIn } from '../evaluate/program/import-graph'
import type { Unknown } from '../evaluate/values'
import { UNREAD_FRAMEWORKS, unreadFrameworksFor } from '../frameworks/unread'
import { isInstalled } from '../host/paths'
import { dependenciesOf } from '../workspace/packages'
import { syntaxErrorsOf } from '../workspace/parse'
import { fileOf, type Span, spanKey, spanOf } from '../workspace/spans'
import type { WorkspaceIndex } from './workspace-index'

/** A reason why routes may be missing or misplaced. */
export interface Notice {
  kind: 'syntax-error' | 'skipped-file' | 'not-followed' | 'unknown-path' | 'not-mounted' | 'other-framework'
  span: Span
  message: string
  /** What the user can do about it. */
  advice: string
}

export function noticesOf(index: WorkspaceIndex): Notice[] {
  const { applications, survey } = index.composition()
  const abandoned = survey.runs.flatMap((run) => run.abandoned)
  const all = [
    ...survey.entries.flatMap(syntaxErrorIn),
    ...skippedFiles(index),
    ...[...abandoned, ...applications.flatMap(({ unknowns }) => unknowns ?? [])].map((unknown) =>
      about(unknown, 'not-followed', 'Routes may be missing'),
    ),
    ...applications.flatMap(unknownPlacesIn),
    ...otherFrameworks(index),
  ]
  return [...new Map(all.map((notice) => [`${notice.kind} ${spanKey(notice.span)}`, notice])).values()]
}

function syntaxErrorIn({ file, source }: Module): Notice[] {
  return syntaxErrorsOf(source)
    .slice(0, 1)
    .map((start) => ({
      kind: 'syntax-error',
      span: { file, start, end: start },
      message: 'This file has a syntax error. What it breaks is neither checked nor documented.',
      advice: 'Correct the syntax.',
    }))
}

function skippedFiles({ workspace }: WorkspaceIndex): Notice[] {
  return workspace
    .sourceFiles()
    .filter((file) => workspace.files.text(file) === undefined)
    .map((file) => ({
      kind: 'skipped-file',
      span: { file, start: 0, end: 0 },
      message: `This file is skipped: ${workspace.whyUnreadable(file)}.`,
      advice: 'If it has no routes, list it under `exclude` in typebox-contracts.json.',
    }))
}

/** Placed at the last step in the user's code, which is where the routes would have been added. */
function about(unknown: Unknown, kind: Notice['kind'], lead: string): Notice {
  let step = unknown
  while (step.cause && isInstalled(fileOf(step.node))) step = step.cause
  const { root } = unknown
  const advice =
    root instanceof EnvironmentVariable
      ? `Give \`${root.variable}\` a value under \`env\` in typebox-contracts.json.`
      : kind === 'unknown-path'
        ? 'Make it a constant, or give the prefix under `applications` in typebox-contracts.json.'
        : 'If routes are added here, mount them by name, or list their file under `applications` in typebox-contracts.json.'
  return { kind, span: spanOf(step.node), message: `${lead}: ${root.reason}.`, advice }
}

function unknownPlacesIn({ routes }: Application): Notice[] {
  const causeOf = ({ unknownPath, unknownPrefix }: Route): Unknown | undefined => unknownPath ?? unknownPrefix
  const placed = routes.filter(causeOf)
  const keyOf = (route: Route): unknown => (causeOf(route) instanceof Unmounted ? Unmounted : causeOf(route)?.node)
  return [...groupBy(placed, keyOf).values()].map((same): Notice => {
    const [first] = same as [Route]
    const [cause, count] = [causeOf(first) as Unknown, counted(same.length, 'route')]
    if (!(cause instanceof Unmounted))
      return about(cause, 'unknown-path', `The ${first.unknownPath ? 'path' : 'prefix'} of ${count} is not known`)
    const places = new Set(same.map((route) => causeOf(route)?.node)).size
    const others = places > 1 ? ` and ${counted(places - 1, 'other plugin')}` : ''
    return {
      kind: 'not-mounted',
      span: spanOf(cause.node),
      message: `Nothing was found that mounts this${others}, so ${count} may lack a prefix, or not be served at all.`,
      advice: 'If it is served, name its file and prefix under `applications` in typebox-contracts.json.',
    }
  })
}

/** One for each package and framework, at its first import. */
function otherFrameworks(index: WorkspaceIndex): Notice[] {
  const { workspace } = index
  const read = new Set(index.applications().map(({ node }) => workspace.packages.ownerOf(fileOf(node))))
  return [...workspace.sourcesByPackage()].flatMap(([owner, files]) => {
    const names = unreadFrameworksFor(Object.keys(dependenciesOf(owner)), read.has(owner))
    return names.flatMap((name): Notice[] => {
      for (const file of files.filter((candidate) => workspace.files.text(candidate)?.includes(name))) {
        const source = workspace.syntaxTree(file)
        const request =
          source && requestsIn(source).find(({ literal, timing }) => timing !== 'type' && literal.text === name)
        if (!request) continue
        const message = `Routes of ${UNREAD_FRAMEWORKS[name]} are not read.`
        const advice =
          'Its TypeBox schemas are still checked. To silence this, list the folder under `exclude` in typebox-contracts.json.'
        return [{ kind: 'other-framework', span: spanOf(request.literal), message, advice }]
      }
      return []
    })
  })
}
