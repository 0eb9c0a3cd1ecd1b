import { ts } from 'ts-morph'
import { isJavaScriptFile } from '../host/paths'
import { hasModifier } from '../workspace/parse'
import { build, type Code, codeOfJson, lineComment } from './code'
import { type Definition, type Definitions, idOf, SELF } from './definitions'
import type { Draft } from './draft'
import type { Generated } from './generator'
import type { Subject } from './plan'

/** Prints definitions as statements, each after what it uses. */
export class StatementWriter {
  private readonly draft: Draft
  private readonly isScript: boolean

  constructor(
    private readonly definitions: Definitions,
    private readonly requested: Definition[],
  ) {
    this.draft = definitions.draft
    this.isScript = isJavaScriptFile(this.draft.source.fileName)
  }

  blocks(): Generated['blocks'] {
    const { all, plan } = this.definitions
    const blocks: Generated['blocks'] = []
    const seen = new Set<Subject>()
    const visit = (subject: Subject): void => {
      if (seen.has(subject)) return
      const group = plan.groupOf(subject)
      const members = [...all.values()].filter(
        (definition) => definition.subject === subject || group?.has(definition.subject),
      )
      for (const member of members) seen.add(member.subject)
      for (const used of members.flatMap(({ uses }) => uses)) visit(used)
      const texts =
        members.length > 1 ? this.group(members) : members.map((member) => this.constant(member, this.single(member)))
      blocks.push({ text: texts.join(this.draft.layout.lineEnd.repeat(2)), definitions: members })
    }
    for (const { subject } of this.requested) visit(subject)
    const { immutableName } = this.definitions
    const isUsed = blocks.some(({ text }) => text.includes(`${immutableName}(`))
    return immutableName && isUsed
      ? [{ text: this.immutableHelper(immutableName), definitions: [] }, ...blocks]
      : blocks
  }

  private immutableHelper(name: string): string {
    const { draft } = this
    const typeArgument = this.isScript ? undefined : `Readonly<${draft.typeBoxType('Static')}<T>>`
    return this.statement(
      `const ${name} = `,
      this.factory([{ typeName: 'T', name: 'schema' }], { builder: 'Unsafe', typeArgument, args: ['schema'] }),
    )
  }

  private factory(parameters: { typeName: string; name: string }[], inner: Code): Code {
    if (parameters.length === 0) return inner
    if (this.isScript) return { before: `(${parameters.map(({ name }) => name).join(', ')}) => `, inner }
    const bound = this.draft.typeBoxType('TSchema')
    const types = parameters.map(({ typeName }) => `${typeName} extends ${bound}`).join(', ')
    const body = typeof inner === 'object' && 'entries' in inner ? { before: '(', inner, after: ')' } : inner
    return {
      before: `<${types}>(${parameters.map(({ name, typeName }) => `${name}: ${typeName}`).join(', ')}) => `,
      inner: body,
    }
  }

  private single(definition: Definition): Code | undefined {
    const { code, parameters, uses, subject } = definition
    if (!code || !uses.includes(subject)) return code && this.factory(parameters, code)
    const id = idOf(definition)
    // Each instance of a factory needs an id of its own, which TypeBox 0.34 makes up.
    const options = parameters.length > 0 ? [] : [codeOfJson({ $id: id })]
    const recursive =
      this.draft.flavour.line === '1'
        ? build('Cyclic', { entries: [{ key: id, value: code }] }, { text: id })
        : build('Recursive', { before: `(${SELF}) => `, inner: code }, ...options)
    return this.factory(parameters, recursive)
  }

  private group(members: Definition[]): string[] {
    const isModern = this.draft.flavour.line === '1'
    const name = this.draft.imports.freshName(`${idOf(members[0] as Definition)}${isModern ? 'Definitions' : 'Module'}`)
    const entries = members.map((member) => ({ key: idOf(member), value: member.code ?? build('Never') }))
    const importOf = (member: Definition): Code =>
      isModern
        ? build('Cyclic', name, { text: idOf(member) })
        : { callee: `${name}.Import`, args: [{ text: idOf(member) }] }
    return [
      this.statement(`const ${name} = `, isModern ? { entries } : build('Module', { entries })),
      ...members.map((member) => this.constant(member, importOf(member))),
    ]
  }

  private constant(definition: Definition, code: Code | undefined): string {
    const { declaration, name, comments, parameters } = definition
    const lines = comments.map(lineComment)
    if (!code) return lines.join(this.draft.layout.lineEnd)
    const isLinked =
      declaration &&
      parameters.length === 0 &&
      declaration !== this.definitions.replaced &&
      ts.isSourceFile(declaration.parent)
    const typeName = isLinked ? this.definitions.typeNameOf(declaration) : undefined
    if (typeName) lines.push(`/** @schemaFor {@link ${typeName}} */`)
    const isPrivate =
      declaration?.getSourceFile() === this.draft.source && !hasModifier(declaration, ts.SyntaxKind.ExportKeyword)
    const isCommonJs = this.isScript && !ts.isExternalModule(this.draft.source)
    return [...lines, this.statement(`${isPrivate || isCommonJs ? '' : 'export '}const ${name} = `, code)].join(
      this.draft.layout.lineEnd,
    )
  }

  private statement(lead: string, code: Code): string {
    return lead + this.draft.printer.print(code, '', lead.length) + this.draft.layout.semicolon
  }
}
