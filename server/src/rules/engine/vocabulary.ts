import { isDeepStrictEqual } from 'node:util'
import { ts } from 'ts-morph'
import { moduleSyntaxOf } from '../../evaluate/modules/module-syntax'
import { Memo, MemoMap } from '../../incremental/memo'
import { walk } from '../../workspace/parse'
import type { Workspace } from '../../workspace/workspace'

/** Names that code registers with a validator. `*` among them stands for names that are chosen at run time. */
export interface Vocabulary {
  formats: string[]
  keywords: string[]
}

export function isRegistered(name: string, names: string[]): boolean {
  return names.includes(name) || names.includes('*')
}

const MAY_REGISTER = /Format|addKeyword|addVocabulary/
const FORMAT_TABLE = /^Format(Registry)?$/

function registrationsIn(source: ts.SourceFile): Vocabulary {
  const vocabulary: Vocabulary = { formats: [], keywords: [] }
  const { imports } = moduleSyntaxOf(source)
  const nameOf = (node: ts.Node): string =>
    ts.isPropertyAccessExpression(node) ? node.name.text : ts.isIdentifier(node) ? node.text : ''
  const isFormatTable = (node: ts.Node): boolean => {
    const imported = imports.get(nameOf(node))
    return (
      FORMAT_TABLE.test(nameOf(node)) ||
      FORMAT_TABLE.test(imported?.name ?? '') ||
      imported?.specifier === 'typebox/format'
    )
  }
  walk(source, (node) => {
    if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return
    const { name, expression: holder } = node.expression
    const isFormat =
      name.text === 'Set'
        ? isFormatTable(holder)
        : name.text === 'addFormat' || (nameOf(holder) === 'TypeSystem' && name.text.endsWith('Format'))
    if (isFormat) vocabulary.formats.push(literalName(node.arguments[0]))
    else if (name.text === 'addKeyword' || name.text === 'addVocabulary')
      vocabulary.keywords.push(literalName(node.arguments[0]))
  })
  return vocabulary
}

function literalName(node: ts.Node | undefined): string {
  if (node && ts.isObjectLiteralExpression(node)) {
    const keyword = node.properties.find(({ name }) => name?.getText() === 'keyword')
    return literalName(keyword && ts.isPropertyAssignment(keyword) ? keyword.initializer : undefined)
  }
  return node && ts.isStringLiteralLike(node) ? node.text : '*'
}

/** Finds registrations by their syntax, since they often stand in code that no evaluation reaches. */
export class Registrations {
  private readonly byFile = new MemoMap((file: string): Vocabulary => {
    const { workspace } = this
    const source = MAY_REGISTER.test(workspace.files.text(file) ?? '') ? workspace.syntaxTree(file) : undefined
    return source ? registrationsIn(source) : { formats: [], keywords: [] }
  }, isDeepStrictEqual)

  private readonly all = new Memo<Vocabulary>(() => {
    const found = [...new Set([...this.workspace.sourceFiles(), ...this.imported()])].map((file) =>
      this.byFile.get(file),
    )
    return { formats: found.flatMap(({ formats }) => formats), keywords: found.flatMap(({ keywords }) => keywords) }
  }, isDeepStrictEqual)

  /** `imported` gives the files that are read although they are not among the workspace's sources. */
  constructor(
    private readonly workspace: Workspace,
    private readonly imported: () => string[] = () => [],
  ) {}

  get(): Vocabulary {
    return this.all.get()
  }
}
