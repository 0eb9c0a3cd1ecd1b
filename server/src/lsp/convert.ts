import { pathToFileURL } from 'node:url'
import { join } from 'node:path'
import {
  type Diagnostic,
  DiagnosticSeverity,
  type Location,
  type Range,
  type TextEdit as ProtocolEdit,
} from 'vscode-languageserver/node'
import { URI } from 'vscode-uri'
import { PRODUCT } from '../../../shared/product'
import type { Finding } from '../rules/engine/rule'
import { canonicalPath } from '../workspace/paths'
import type { Span, TextEdit } from '../workspace/spans'
import type { Workspace } from '../workspace/workspace'

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  hint: DiagnosticSeverity.Hint,
}

/** The manual is shipped beside the bundle, so its links work offline. */
const RULES_PAGE = pathToFileURL(join(__dirname, '..', 'docs', 'rules.md')).href

/** `undefined` for a document that is not a file, such as an untitled one. */
export function pathOf(uri: string): string | undefined {
  const parsed = URI.parse(uri)
  return parsed.scheme === 'file' ? canonicalPath(parsed.fsPath) : undefined
}

/** Turns the analysis's offsets and paths into the protocol's positions and URIs. */
export class Convert {
  /** Clients differ in how they escape a URI, and know a document only by their own spelling. */
  readonly spellings = new Map<string, string>()

  constructor(private readonly workspace: () => Workspace) {}

  uri(file: string): string {
    return this.spellings.get(file) ?? URI.file(file).toString()
  }

  range({ file, start, end }: Span): Range {
    const lines = this.workspace().lines(file)
    return { start: lines.positionAt(start), end: lines.positionAt(end) }
  }

  location(span: Span): Location {
    return { uri: this.uri(span.file), range: this.range(span) }
  }

  edit(edit: TextEdit): ProtocolEdit {
    return { range: this.range(edit), newText: edit.text }
  }

  diagnostic({ rule, severity, message, span, related }: Finding): Diagnostic {
    return {
      source: PRODUCT,
      code: rule,
      codeDescription: { href: `${RULES_PAGE}#${rule}` },
      severity: SEVERITIES[severity],
      message,
      range: this.range(span),
      relatedInformation: related.map((other) => ({ location: this.location(other.span), message: other.message })),
    }
  }
}
