import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  LSPErrorCodes,
  ResponseError,
  type WorkspaceEdit,
} from 'vscode-languageserver/node'
import { groupBy } from '../../../shared/collections'
import type { GenerateData } from '../../../shared/protocol'
import { type Finding, safeEdits, type TextEdit } from '../service'
import { pathOf } from './convert'
import type { Session } from './session'

const FIX_ALL = `${CodeActionKind.SourceFixAll}.typeboxContracts`
export const ACTION_KINDS = [CodeActionKind.QuickFix, CodeActionKind.RefactorRewrite, FIX_ALL]

export async function listActions(
  session: Session,
  { textDocument: { uri }, range, context }: CodeActionParams,
): Promise<CodeAction[]> {
  const { service } = session
  const file = pathOf(uri)
  if (!file) return []
  // Some clients send a diagnostic's range back in other units, so only the request's own range is used.
  const [start, end] = [range.start, range.end].map((position) => service.offsetAt(file, position)) as [number, number]
  const isWanted = (kind: string): boolean =>
    context.only?.some((only) => kind === only || kind.startsWith(`${only}.`)) ?? kind !== FIX_ALL
  const findings = session.board.findingsIn(file)
  const actions = isWanted(CodeActionKind.QuickFix)
    ? quickFixes(
        findings.filter(({ span }) => span.start <= end && start <= span.end),
        session,
      )
    : []

  const { edits } = isWanted(FIX_ALL) ? safeEdits(findings) : { edits: [] }
  if (edits.length > 0)
    actions.push({
      title: 'Apply all safe TypeBox Contracts fixes',
      kind: FIX_ALL,
      edit: workspaceEdit(edits, session),
    })

  const offset = start + (/^\s*/.exec(service.text(file)?.slice(start, end) ?? '')?.[0].length ?? 0)
  const offers = service
    .offers(file, offset)
    .map(({ id, title }): CodeAction => {
      const data: GenerateData = { offer: id, uri, version: session.versions.get(file) ?? 0, offset }
      return { title, kind: id === 'beside' ? CodeActionKind.QuickFix : CodeActionKind.RefactorRewrite, data }
    })
    .filter(({ kind }) => isWanted(kind as string))
  const isLazy = session.capabilities.textDocument?.codeAction?.resolveSupport?.properties.includes('edit')
  if (isLazy) return [...actions, ...offers]
  const resolved = await Promise.all(offers.map((offer) => resolveAction(session, offer, false).catch(() => undefined)))
  return [...actions, ...resolved.filter((action) => action !== undefined)]
}

function quickFixes(findings: Finding[], session: Session): CodeAction[] {
  const fixes = [
    ...findings.flatMap((finding) => finding.fixes.map((fix) => ({ finding, fix }))),
    ...findings.flatMap((finding) =>
      session.service.ignoreFixes(finding).map((fix) => ({
        finding,
        fix,
      })),
    ),
  ]
  return [...groupBy(fixes, ({ fix }) => JSON.stringify(fix)).values()].flatMap(([first, ...others]) =>
    first
      ? {
          title: first.fix.title,
          kind: CodeActionKind.QuickFix,
          isPreferred: first.fix.isSafe || undefined,
          diagnostics: [first, ...others].map(({ finding }) => session.convert.diagnostic(finding)),
          edit: workspaceEdit(first.fix.edits, session),
        }
      : [],
  )
}

export async function resolveAction(session: Session, action: CodeAction, tellsUser = true): Promise<CodeAction> {
  const data = action.data as GenerateData | undefined
  const file = data && pathOf(data.uri)
  if (!data || !file || action.edit) return action
  const assertCurrent = (): void => {
    if ((session.versions.get(file) ?? 0) !== data.version)
      throw new ResponseError(LSPErrorCodes.ContentModified, 'The file has changed. Ask for the action again.')
  }
  assertCurrent()
  const result = await session.checker.generate(file, data.offset, data.offer)
  assertCurrent()
  if ('error' in result) {
    if (tellsUser) session.connection.window.showWarningMessage(inertInNotification(result.error))
    throw new ResponseError(LSPErrorCodes.RequestFailed, result.error)
  }
  if (tellsUser && result.notes.length > 0)
    session.connection.window.showWarningMessage(inertInNotification(result.notes.slice(0, 5).join(' ')))
  return { ...action, edit: workspaceEdit(result.edits, session) }
}

/** An editor makes a link of `[text](target)` in a notification. */
function inertInNotification(text: string): string {
  return text.replaceAll('](', '] (')
}

function workspaceEdit(edits: TextEdit[], { convert, versions, capabilities }: Session): WorkspaceEdit {
  const files = [...groupBy(edits, ({ file }) => file)].map(([file, own]) => ({
    textDocument: { uri: convert.uri(file), version: versions.get(file) ?? null },
    edits: own.toSorted((a, b) => a.start - b.start || a.end - b.end).map((edit) => convert.edit(edit)),
  }))
  if (capabilities.workspace?.workspaceEdit?.documentChanges) return { documentChanges: files }
  return { changes: Object.fromEntries(files.map(({ textDocument, edits: own }) => [textDocument.uri, own])) }
}
