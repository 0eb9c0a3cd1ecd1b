import { ts } from 'ts-morph'
import { groupBy } from '../../../shared/collections'
import { declaredNames } from '../evaluate/language/statements'
import { moduleSyntaxOf } from '../evaluate/modules/module-syntax'
import { dirname, isInstalled, isJavaScriptFile, relative } from '../host/paths'
import { isTypeDeclaration } from '../types/names'
import { endOfLine } from '../workspace/lines'
import type { TextEdit } from '../workspace/spans'
import type { Workspace } from '../workspace/workspace'
import type { Layout } from './style'

interface Wanted {
  specifier: string
  name: string
  local: string
  isType: boolean
}

/** The names of one file, and the imports that new code in it needs. */
export class Imports {
  private readonly wanted: Wanted[] = []
  private readonly taken: Set<string>

  constructor(
    readonly source: ts.SourceFile,
    private readonly layout: Layout,
    private readonly workspace: Workspace,
    /** The file whose way of writing import paths is followed. */
    private readonly model = source,
  ) {
    const declared = source.statements.flatMap((statement) =>
      isTypeDeclaration(statement) ? (statement.name?.text ?? []) : declaredNames(statement),
    )
    this.taken = new Set([...declared, ...moduleSyntaxOf(source).imports.keys()])
  }

  /** Reserves the name, with a number after it if it is in use. */
  freshName(wanted: string): string {
    let name = wanted
    for (let number = 2; this.taken.has(name); number++) name = `${wanted}${number}`
    this.taken.add(name)
    return name
  }

  /** The local name of a package's export. */
  fromPackage(specifier: string, name: string, isType = false): string {
    return this.localName(specifier, name, isType, (other) => other === specifier)
  }

  /** The local name of another file's export. */
  fromFile(file: string, name: string, isType = false): string {
    if (file === this.source.fileName) return name
    return this.localName(
      this.specifierOf(file),
      name,
      isType,
      (other) => this.workspace.resolver.resolve(other, this.source.fileName) === file,
    )
  }

  private localName(specifier: string, name: string, isType: boolean, isSame: (specifier: string) => boolean): string {
    for (const [local, imported] of moduleSyntaxOf(this.source).imports) {
      if (imported.name === name && isSame(imported.specifier) && (isType || !this.isTypeOnly(local))) return local
    }
    const earlier = this.wanted.find((other) => other.specifier === specifier && other.name === name)
    const wanted = earlier ?? { specifier, name, isType, local: this.freshName(name === 'default' ? 'Imported' : name) }
    if (earlier) earlier.isType &&= isType
    else this.wanted.push(wanted)
    return wanted.local
  }

  private get declarations(): ts.ImportDeclaration[] {
    return this.source.statements.filter(ts.isImportDeclaration)
  }

  private isTypeOnly(local: string): boolean {
    return this.declarations.some(({ importClause }) => {
      const bindings = importClause?.namedBindings
      const element =
        bindings && ts.isNamedImports(bindings) ? bindings.elements.find(({ name }) => name.text === local) : undefined
      return element !== undefined && ts.isTypeOnlyImportDeclaration(element)
    })
  }

  private specifierOf(file: string): string {
    const { packages, resolver } = this.workspace
    if (isInstalled(file) && !isInstalled(this.model.fileName))
      return packages.ownerOf(file).name.replace(/^@types\//, '')
    const specifiers = [...moduleSyntaxOf(this.model).imports.values()].map(({ specifier }) => specifier)
    const isBeside = dirname(this.model.fileName) === dirname(this.source.fileName)
    const known = isBeside
      ? specifiers.find((specifier) => resolver.resolve(specifier, this.model.fileName) === file)
      : undefined
    if (known) return known
    const [, stem = file, extension = '', kind = ''] =
      /^(.*?)(?:\.d)?(\.([cm]?)[jt]sx?)$/.exec(relative(dirname(this.source.fileName), file)) ?? []
    const sample = specifiers.find((specifier) => specifier.startsWith('.') && !specifier.endsWith('.json'))
    const needsExtension = sample
      ? /\.[cm]?[jt]sx?$/.test(sample)
      : packages.ownerOf(this.source.fileName).manifest.type === 'module'
    const ending = /\.[cm]?tsx?$/.test(sample ?? '') ? extension : needsExtension || kind ? `.${kind}js` : ''
    return `${stem.startsWith('../') ? '' : './'}${stem}${ending}`
  }

  edits(): TextEdit[] {
    const { source, layout } = this
    const insert = (offset: number, text: string): TextEdit => ({
      file: source.fileName,
      start: offset,
      end: offset,
      text,
    })
    const isScript = isJavaScriptFile(source.fileName)
    const edits: TextEdit[] = []
    const lines: string[] = []
    const isRelative = ({ specifier }: Wanted): number => Number(specifier.startsWith('.'))
    const ordered = this.wanted
      .filter(({ isType }) => !isType || !isScript)
      .sort((a, b) => isRelative(a) - isRelative(b))
    for (const [specifier, names] of groupBy(ordered, (wanted) => wanted.specifier)) {
      const last = this.lastNamedImportOf(specifier)
      const areTypes = !last && names.every(({ isType }) => isType)
      const isRequired =
        isScript && moduleSyntaxOf(source).imports.size === 0 && /\brequire\(|\bmodule\.exports\b/.test(source.text)
      const list = names
        .map(
          ({ name, local, isType }) =>
            `${isType && !areTypes ? 'type ' : ''}${name}${local === name ? '' : `${isRequired ? ':' : ' as'} ${local}`}`,
        )
        .join(', ')
      const from = layout.quote + specifier.replace(/['"\\]/g, '\\$&') + layout.quote
      if (last) edits.push(insert(last.end, `, ${list}`))
      else
        lines.push(
          (isRequired
            ? `const { ${list} } = require(${from})`
            : `import ${areTypes ? 'type ' : ''}{ ${list} } from ${from}`) + layout.semicolon,
        )
    }
    if (lines.length === 0) return edits
    const lastImport = this.declarations.at(-1)
    if (lastImport)
      return [
        ...edits,
        insert(endOfLine(source.text, lastImport.end), lines.map((line) => layout.lineEnd + line).join('')),
      ]
    return [insert(startOfCode(source), [...lines, '', ''].join(layout.lineEnd)), ...edits]
  }

  private lastNamedImportOf(specifier: string): ts.ImportSpecifier | undefined {
    const clauses = this.declarations
      .filter(({ moduleSpecifier }) => (moduleSpecifier as ts.StringLiteral).text === specifier)
      .map(({ importClause }) => importClause)
    const bindings = clauses.find(
      (clause) => clause?.namedBindings && !ts.isTypeOnlyImportDeclaration(clause),
    )?.namedBindings
    return bindings && ts.isNamedImports(bindings) ? bindings.elements.at(-1) : undefined
  }
}

/** After a shebang, directives and a header comment, and before the comments that belong to the first statement. */
function startOfCode({ text, statements }: ts.SourceFile): number {
  const first = statements.find(
    (statement) => !ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression),
  )
  if (!first) return text.length
  const lead = text.slice(first.pos, first.getStart())
  const gap = [...lead.matchAll(/\r?\n[ \t]*\r?\n(?![ \t]*\*)|^(#!.*)?\r?\n/g)].at(-1)
  const offset = gap ? first.pos + gap.index + gap[0].length : first.pos
  const comment = ts.getLeadingCommentRanges(text, first.pos)?.find(({ pos, end }) => pos < offset && offset < end)
  return comment?.pos ?? offset
}
