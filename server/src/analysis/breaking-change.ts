import { groupBy } from '../../../shared/collections'
import { counted } from '../../../shared/text'
import { byCause, type Change, messageOf, operationOf, proofText } from '../changes/change'
import type { PlaceOfRemoved } from '../changes/changes'
import { dirname, isInside, isSourceFile, join, relative } from '../host/paths'
import type { Finding } from '../rules/engine/rule'
import { type Suppression, suppressionFixes, suppressionsIn } from '../rules/engine/suppressions'
import { type Span, spanOf } from '../workspace/spans'
import type { Workspace } from '../workspace/workspace'
import type { FindingsByFile } from './settle'

/** Changes as findings, and the comments that accept them. */

const RULE = 'breaking-change'
const MAX_RELATED = 10

/** On the first statement of the file that had the operation, or else on the root. */
export function placeOfRemovedIn(workspace: Workspace, oldRoots: string[], roots: string[]): PlaceOfRemoved {
  return (oldFile, root) => {
    const index = oldRoots.findIndex((folder) => isInside(folder, oldFile))
    const [from, to] = [oldRoots[index], roots[index]]
    const file = from !== undefined && to !== undefined ? join(to, relative(from, oldFile)) : oldFile
    const [first] = (roots.length > 0 && workspace.isOwn(file) && workspace.syntaxTree(file)?.statements) || []
    return first ? spanOf(first) : root
  }
}

export function onOneLine(span: Span, workspace: Workspace): Span {
  const length =
    workspace.files
      .text(span.file)
      ?.slice(span.start, span.end)
      .search(/[\r\n]/) ?? -1
  return length < 0 ? span : { ...span, end: span.start + length }
}

function commentsIn(file: string, workspace: Workspace): Suppression[] {
  const source =
    isSourceFile(file) && workspace.files.text(file)?.includes(RULE) ? workspace.syntaxTree(file) : undefined
  return source ? suppressionsIn(source).filter(({ rule }) => rule === RULE) : []
}

/** A comment must name the rule. One whose reason starts with an operation accepts only that one's changes. */
export function acceptanceOf(change: Change, workspace: Workspace): Suppression | undefined {
  const { file, start } = change.span
  return (change.level === 'safe' ? [] : commentsIn(file, workspace)).find(({ line, reason = '' }) => {
    const isMeant = !/^[A-Z]+ \//.test(reason) || `${reason} `.startsWith(`${inComment(change)} `)
    return isMeant && (line === undefined || line === workspace.lines(file).positionAt(start).line)
  })
}

const inComment = (change: Change): string =>
  operationOf(change)
    .replace(/[\p{Cc}\u2028\u2029]/gu, ' ')
    .trim()

/** One for each cause of a break, and one for each comment in an open file that accepts nothing. */
export function findingsOfChanges(
  changes: Change[],
  accepted: Change[],
  label: string,
  openFiles: string[],
  workspace: Workspace,
): FindingsByFile {
  const used = new Set(accepted.map((change) => acceptanceOf(change, workspace)))
  const unused = openFiles
    .flatMap((file) => commentsIn(file, workspace))
    .filter((comment) => !used.has(comment))
    .map(({ span }): Finding => ({
      rule: 'unused-suppression',
      severity: 'hint',
      message: `This comment accepts no change since ${label}. Remove it, or it will hide the next one.`,
      span,
      related: [],
      fixes: [],
    }))
  const breaks = byCause(changes.filter(({ level }) => level === 'breaking')).map((same) =>
    findingOf(same, label, workspace),
  )
  const configured = [...breaks, ...unused].flatMap((finding) => {
    const severity =
      workspace.configurations.in(dirname(finding.span.file)).settings.rules?.[finding.rule] ?? finding.severity
    return severity === 'off' ? [] : { ...finding, severity }
  })
  return groupBy(configured, ({ span }) => span.file)
}

function findingOf(same: [Change, ...Change[]], label: string, workspace: Workspace): Finding {
  const [first] = same
  const { span, example, declared } = first
  const others = same.length > 1 ? ` and ${counted(same.length - 1, 'other operation')}` : ''
  const reach = `This breaks ${declared ? `clients of ${operationOf(first)}${others}` : 'its clients'} since ${label}.`
  const proof = example && `\n${proofText(first)}`
  const source = isSourceFile(span.file) ? workspace.syntaxTree(span.file) : undefined
  const [comment] = source
    ? suppressionFixes({ rule: RULE, span }, source, declared ? undefined : inComment(first))
    : []
  return {
    rule: RULE,
    severity: 'information',
    message: `${messageOf(first)} ${reach}${proof ?? ''}`,
    span,
    subject: messageOf(first),
    related: same
      .slice(0, MAX_RELATED)
      .flatMap((change) => (change.declared ? { span: change.declared, message: operationOf(change) } : [])),
    fixes: comment
      ? [
          {
            ...comment,
            title: declared ? 'Accept this breaking change' : `Accept the removal of ${operationOf(first)}`,
          },
        ]
      : [],
  }
}
