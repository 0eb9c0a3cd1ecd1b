import type { Json } from '../contract/json'
import type { Layout } from './style'

/** An expression to print. A string is source text as it is. */
export type Code =
  | string
  | { text: string }
  | { items: Code[] }
  | { entries: Entry[] }
  | { builder: string; args: Code[]; typeArgument?: string }
  | { callee: Code; args: Code[] }
  | { before: string; inner: Code; after?: string }

export interface Entry {
  /** Absent for a spread. */
  key?: string
  /** Absent when the entry is only its comments. */
  value?: Code
  /** Whole comments, with their delimiters. */
  comments?: string[]
}

export function build(builder: string, ...args: Code[]): Code {
  return { builder, args }
}

export function codeOfJson(value: Json | undefined): Code {
  if (typeof value === 'string') return { text: value }
  if (Array.isArray(value)) return { items: value.map(codeOfJson) }
  if (typeof value !== 'object' || value === null) return String(value)
  return { entries: Object.entries(value).map(([key, member]) => ({ key, value: codeOfJson(member) })) }
}

export function lineComment(text: string): string {
  return `// ${text.replace(/\s+/g, ' ')}`
}

export function isIdentifierName(text: string): boolean {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text)
}

const WIDTH = 100

/** Prints code in a file's layout. What fits stays on one line, apart from an object's schemas. */
export class Printer {
  constructor(
    private readonly layout: Layout,
    /** The name of the builders' object. It is asked for only if a builder is printed. */
    private readonly builders: () => string,
  ) {}

  /** `margin` is the indentation of the line on which the code starts, and `used` the width before it. */
  print(code: Code, margin = '', used = margin.length): string {
    const flat = this.flat(code)
    if (typeof code === 'string' || 'text' in code || (flat !== undefined && used + flat.length < WIDTH))
      return flat ?? ''
    if ('inner' in code)
      return code.before + this.print(code.inner, margin, used + code.before.length) + (code.after ?? '')
    const inner = margin + this.layout.indent
    const { lineEnd, trailingComma } = this.layout
    const block = (lines: string[]): string => ['', ...lines].join(lineEnd + inner) + lineEnd + margin
    const list = (parts: Code[]): string =>
      block(parts.map((part, index) => this.print(part, inner) + (index < parts.length - 1 ? ',' : trailingComma)))
    if ('items' in code) return `[${list(code.items)}]`
    if ('entries' in code) {
      const last = code.entries.findLast(({ value }) => value !== undefined)
      return `{${block(code.entries.flatMap((entry) => this.linesOf(entry, inner, entry === last ? trailingComma : ',')))}}`
    }

    const head = this.head(code, margin)
    const broken = code.args.filter((argument) => this.flat(argument) === undefined)
    if (broken.length > 1) return `${head}(${list(code.args)})`
    // One argument breaks and the others hug it.
    const longest =
      broken[0] ?? code.args.reduce((a, b) => ((this.flat(b) ?? '').length >= (this.flat(a) ?? '').length ? b : a), '')
    return `${head}(${code.args.map((argument) => (argument === longest ? this.print(argument, margin, WIDTH) : this.print(argument, margin, 0))).join(', ')})`
  }

  quoted(text: string): string {
    const { quote } = this.layout
    const escaped = JSON.stringify(text)
      .slice(1, -1)
      .replace(/\\.|'/g, (match) => (match === '\\"' && quote === "'" ? '"' : match === quote ? `\\${quote}` : match))
    return (
      quote + escaped.replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`) + quote
    )
  }

  key(name: string): string {
    if (name === '__proto__') return `[${this.quoted(name)}]`
    return isIdentifierName(name) || /^(0|[1-9]\d{0,8})$/.test(name) ? name : this.quoted(name)
  }

  private linesOf({ key, value, comments = [] }: Entry, margin: string, comma: string): string[] {
    const lead = key === undefined ? '...' : `${this.key(key)}: `
    return [
      ...comments,
      ...(value === undefined ? [] : [`${lead}${this.print(value, margin, margin.length + lead.length)}${comma}`]),
    ]
  }

  private head(code: Extract<Code, { args: Code[] }>, margin: string): string {
    if ('callee' in code) return this.print(code.callee, margin)
    return `${this.builders()}.${code.builder}${code.typeArgument ? `<${code.typeArgument}>` : ''}`
  }

  private readonly flats = new WeakMap<object, string | undefined>()

  /** The code on one line, unless it must not be. */
  private flat(code: Code): string | undefined {
    if (typeof code === 'string') return code
    if (!this.flats.has(code)) this.flats.set(code, this.flatten(code))
    return this.flats.get(code)
  }

  private flatten(code: Exclude<Code, string>): string | undefined {
    const joined = (parts: (string | undefined)[], open: string, close: string): string | undefined =>
      parts.includes(undefined) ? undefined : open + parts.join(', ') + close
    if ('text' in code) return this.quoted(code.text)
    if ('inner' in code) return joined([this.flat(code.inner)], code.before, code.after ?? '')
    if ('items' in code)
      return joined(
        code.items.map((item) => this.flat(item)),
        '[',
        ']',
      )
    if ('args' in code)
      return joined(
        code.args.map((argument) => this.flat(argument)),
        `${this.head(code, '')}(`,
        ')',
      )
    const { entries } = code
    if (entries.length === 0) return '{}'
    const holdsSchemas = entries.some(({ value }) => typeof value === 'object' && 'args' in value)
    if ((holdsSchemas && entries.length > 1) || entries.some(({ comments }) => comments?.length)) return undefined
    return joined(
      entries.map(({ key, value = '' }) =>
        joined([this.flat(value)], key === undefined ? '...' : `${this.key(key)}: `, ''),
      ),
      '{ ',
      ' }',
    )
  }
}

/** `get /pets/{id} body` gives `GetPetsIdBody`. */
export function pascalCase(words: string): string {
  return words.replace(/(?:^|[^a-z\d]+)([a-z\d]?)/gi, (_match, letter: string) => letter.toUpperCase())
}

export function buildUnion(members: (Code | undefined)[]): Code | undefined {
  const flat = members.flatMap((member) =>
    typeof member === 'object' && 'builder' in member && member.builder === 'Union' && member.args.length === 1
      ? (member.args[0] as { items: Code[] }).items
      : (member ?? []),
  )
  const items = [...new Map(flat.map((item) => [JSON.stringify(item), item])).values()]
  if (members.length === 0) return build('Never')
  return items.length > 1 ? build('Union', { items }) : items[0]
}
