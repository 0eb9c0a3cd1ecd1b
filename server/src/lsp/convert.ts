import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import {
  type Diagnostic,
  DiagnosticSeverity,
  type Location,
  type Position,
  type Range,
  type TextEdit as ProtocolEdit,
} from 'vscode-languageserver/node'
import { URI } from 'vscode-uri'
import { PRODUCT } from '../../../shared/product'
import { canonicalPath, type Finding, type Service, type Span, type TextEdit } from '../service'

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
}

/** The manual is shipped beside the bundle, so its links work offline. */
const RULES_PAGE = pathToFileURL(join(__dirname, '..', 'docs', 'rules.md')).href

/** `undefined` for a document that is not a file, such as an untitled one. */
export function pathOf(uri: string): string | undefined {
  const parsed = URI.parse(uri)
  return parsed.scheme === 'file' ? canonicalPath(parsed.fsPath) : undefined
}

/** Turns the service's offsets and paths into the protocol's positions and URIs. */
export class Convert {
  /** Clients differ in how they escape a URI, and know a document only by their own spelling. */
  readonly spellings = new Map<string, string>()

  constructor(private readonly service: () => Service) {}

  uri(file: string): string {
    return this.spellings.get(file) ?? URI.file(file).toString()
  }

  range(span: Span): Range {
    return this.service().rangeOf(span)
  }

  /** The file and the offset of a request. */
  place(uri: string, position: Position): [file: string, offset: number] | undefined {
    const file = pathOf(uri)
    return file === undefined ? undefined : [file, this.service().offsetAt(file, position)]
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
