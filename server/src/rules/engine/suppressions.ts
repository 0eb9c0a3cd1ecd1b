import { ts } from 'ts-morph'
import { isRuleName, RULE_NAMES, type RuleName } from '../../../../shared/rule-names'
import { layoutOf } from '../../generate/style'
import { cachedByIdentity } from '../../incremental/cached'
import { nodeAt, type Span } from '../../workspace/spans'
import { didYouMean } from '../../workspace/spelling'
import type { Finding, Fix } from './rule'

export const IGNORE_MARK = 'typebox-contracts-ignore'

export interface Suppression {
  /** Absent when the comment names no rule, and so silences all. */
  rule?: string
  span: Span
  /** The line that it silences, or `undefined` for the whole file. */
  line?: number
  /** What follows the colon. */
  reason?: string
}

const MAX_REASON = 1000
const COMMENT = new RegExp(String.raw`(?://|/\*+)[ \t]*${IGNORE_MARK}(-file)?(?![\w-])([^:*\r\n]*)`, 'g')

export const suppressionsIn = cachedByIdentity((source: ts.SourceFile): Suppression[] => {
  const { text, fileName: file } = source
  const lineAt = (offset: number): number => source.getLineAndCharacterOfPosition(offset).line
  const matches = [...text.matchAll(COMMENT)].filter(({ index }) => !isInsideText(source, index))
  const commentLines = new Set(matches.map(({ index }) => lineAt(index)))
  return matches.flatMap(({ 0: whole, 1: isForFile, 2: names = '', index }): Suppression[] => {
    let line = lineAt(index) + 1
    while (commentLines.has(line)) line++
    const namesStart = index + whole.length - names.length
    const listed = [...(names.split(/\s--\s/)[0] ?? '').matchAll(/[^\s,]+/g)]
    const [, reason] = /^:(.*)/.exec(text.slice(index + whole.length, index + whole.length + MAX_REASON)) ?? []
    const place = { line: isForFile ? undefined : line, reason: reason?.trim() }
    if (listed.length === 0) return [{ ...place, span: { file, start: index, end: namesStart } }]
    return listed.map((name) => ({
      ...place,
      rule: name[0],
      span: { file, start: namesStart + name.index, end: namesStart + name.index + name[0].length },
    }))
  })
})

/** Only a comparison with another version can tell whether a comment accepts a change. */
const JUDGED_ELSEWHERE: (string | undefined)[] = ['unused-suppression', 'breaking-change']

function isInsideText(source: ts.SourceFile, offset: number): boolean {
  const node = nodeAt(source, offset)
  return (
    ts.isStringLiteralLike(node) ||
    ts.isTemplateLiteralToken(node) ||
    ts.isJsxText(node) ||
    ts.isRegularExpressionLiteral(node)
  )
}

/** The file's findings without the silenced ones, and with one for each comment that silences nothing. */
export function applySuppressions(
  findings: Finding[],
  source: ts.SourceFile,
  hasRun: (rule: RuleName | undefined) => boolean,
): Finding[] {
  const suppressions = suppressionsIn(source)
  const used = new Set<Suppression>()
  const isKept = ({ rule, span }: Finding): boolean => {
    const { line } = source.getLineAndCharacterOfPosition(span.start)
    const matching = suppressions.filter(
      (suppression) => (suppression.rule ?? rule) === rule && (suppression.line ?? line) === line,
    )
    for (const suppression of matching) used.add(suppression)
    return matching.length === 0
  }
  const kept = findings.filter(isKept)
  const unused = suppressions
    .filter((suppression) => !used.has(suppression) && !JUDGED_ELSEWHERE.includes(suppression.rule))
    .flatMap(({ rule, span, line }): Finding[] => {
      const finding = { rule: 'unused-suppression' as const, span, related: [], fixes: [] }
      if (rule !== undefined && !isRuleName(rule))
        return [
          {
            ...finding,
            severity: 'warning',
            message: `\`${rule}\` is not a rule, so this comment silences nothing.${didYouMean(rule, RULE_NAMES)}`,
          },
        ]
      const message = `This comment silences nothing: ${line === undefined ? 'the file' : 'the next line'} has no ${rule ? `\`${rule}\` ` : ''}finding.`
      return hasRun(rule) ? [{ ...finding, severity: 'hint', message }] : []
    })
  const isSilenced = suppressions.some(({ rule, line }) => rule === 'unused-suppression' && line === undefined)
  return isSilenced ? kept : [...kept, ...unused]
}

/** The two ways to silence a finding, the narrower first. */
export function suppressionFixes(
  { rule, span }: Pick<Finding, 'rule' | 'span'>,
  source: ts.SourceFile,
  reason?: string,
): Fix[] {
  const { text, fileName: file } = source
  const { lineEnd } = layoutOf(source)
  const insert = (offset: number, comment: string): Fix['edits'] => [
    { file, start: offset, end: offset, text: comment + (reason ? `: ${reason}` : '') + lineEnd },
  ]
  const lineStart = text.lastIndexOf('\n', span.start - 1) + 1
  const margin = /^[ \t]*/.exec(text.slice(lineStart, span.start))?.[0] ?? ''
  const forFile = {
    title: `Ignore ${rule} in this file`,
    edits: insert(/^#!.*\r?\n/.exec(text)?.[0].length ?? 0, `// ${IGNORE_MARK}-file ${rule}`),
  }
  // A comment cannot go inside a template or a string that spans lines.
  if (lineStart > 0 && isInsideText(source, lineStart - 1) && nodeAt(source, lineStart - 1).end > lineStart)
    return [forFile]
  return [
    { title: `Ignore ${rule} on this line`, edits: insert(lineStart, `${margin}// ${IGNORE_MARK} ${rule}`) },
    forFile,
  ]
}
