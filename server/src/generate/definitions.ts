import { ts } from 'ts-morph'
import { getOrCreate } from '../../../shared/collections'
import { declarationOf } from '../contract/schema'
import { isPlainObject } from '../evaluate/values'
import { isDeclarationFile, isInstalled } from '../host/paths'
import { Names, type TypeDeclaration } from '../types/names'
import { pairsIn } from '../types/pairs'
import { staticTypeOf } from '../types/static-type'
import { hasModifier } from '../workspace/parse'
import { fileOf } from '../workspace/spans'
import { build, buildUnion, type Code, codeOfJson, isIdentifierName } from './code'
import { Converter } from './converter'
import { keywordsOf, valueFor } from './documentation'
import type { Draft } from './draft'
import { contains } from './edits'
import { withKeywords } from './keyword-options'
import type { Plan, Subject } from './plan'
import { declarationOfType, isAbsence, membersOfType, typeParametersOf } from './type-facts'

/** One schema constant or factory of the output. */
export interface Definition {
  subject: Subject
  type: ts.Type
  typeName: string
  /** The constant's name. */
  name: string
  declaration?: TypeDeclaration
  parameters: { typeName: string; name: string; type: ts.Type }[]
  /** `undefined` when JSON cannot carry the type. */
  code?: Code
  uses: Subject[]
  comments: string[]
}

export interface TypeArgument {
  type: ts.Type
  node?: ts.TypeNode
}

/** The name by which a recursive schema of TypeBox 0.34 refers to itself. */
export const SELF = 'This'

/** The definitions of one pass of generation, and all that they share. */
export class Definitions {
  readonly all = new Map<Subject, Definition>()
  /** What could not be carried over, for the user. */
  readonly notes = new Set<string>()
  /** The end of the last declaration in the target file that the new code needs at run time. */
  mustFollow = 0
  /** The helper for read-only arrays, once one is needed. */
  immutableName: string | undefined
  /** The declaration that the output replaces, whose comments it must keep. */
  replaced: ts.Node | undefined
  private readonly pending: (() => void)[] = []
  private readonly names: Names

  constructor(
    readonly checker: ts.TypeChecker,
    readonly draft: Draft,
    readonly plan: Plan,
  ) {
    this.names = new Names(draft.modules)
  }

  /** Adds a definition. `complete` converts it, and all that it turns out to use. */
  define(subject: Subject, typeName?: string, convert?: (converter: Converter) => Code | undefined): Definition {
    return getOrCreate(this.all, subject, () => {
      const { checker } = this
      const isSymbol = !('getProperties' in subject)
      const declaration = isSymbol ? declarationOfType(subject) : undefined
      const type = isSymbol ? checker.getDeclaredTypeOfSymbol(subject) : subject
      const name =
        typeName ??
        declaration?.name?.text ??
        checker
          .typeToString(type)
          .replace(/\W+(.?)/g, (_match, letter: string) => letter.toUpperCase())
          .slice(0, 40)
      const parameters = typeParametersOf(declaration).map((node) => ({
        typeName: node.name.text,
        name: parameterName(node.name.text),
        type: checker.getTypeAtLocation(node),
      }))
      const definition: Definition = {
        subject,
        type,
        typeName: name,
        name: this.draft.imports.freshName(`${name}Schema`),
        declaration,
        parameters,
        uses: [],
        comments: [],
      }
      this.pending.push(() => this.convert(definition, convert))
      return definition
    })
  }

  complete(): void {
    for (const convert of this.pending) convert()
  }

  private convert(definition: Definition, convert?: (converter: Converter) => Code | undefined): void {
    const converter = new Converter(definition, this)
    const { declaration, type, subject } = definition
    const written = declaration && ts.isTypeAliasDeclaration(declaration) ? declaration.type : undefined
    const code = convert ? convert(converter) : written ? converter.convertNode(written) : converter.convertType(type)
    const keywords = declaration
      ? keywordsOf(
          (subject as ts.Symbol).declarations?.filter((node) => node.kind === declaration.kind) ?? [],
          (value) => valueFor(type, value, this.checker),
        )
      : {}
    definition.code = code && withKeywords(code, keywords, converter, 0)
    if (this.plan.expanded.has(subject)) {
      definition.code = undefined
      converter.remarks.splice(0)
      converter.remark(
        'has no schema of its own, because its shape depends on its type arguments. Each use of it is written out',
      )
    }
    definition.comments = this.note(converter.remarks)
  }

  note(remarks: string[]): string[] {
    for (const remark of remarks) this.notes.add(remark)
    return [...new Set(remarks)]
  }

  keepsCommentsOf(node: ts.Node): boolean {
    return this.replaced !== undefined && contains(this.replaced, node)
  }

  /** A reference to the subject's schema. `undefined` when it has to be written out in place. */
  use(subject: Subject, args: TypeArgument[], converter: Converter): Code | undefined {
    const from = converter.definition
    const declaration = 'getProperties' in subject ? undefined : declarationOfType(subject)
    const existing = declaration && !this.all.has(subject) ? this.existingFor(declaration) : undefined
    if (existing || this.plan.expanded.has(subject)) return existing
    const target = this.define(subject)
    from.uses.push(subject)
    if (target === from && args.some(({ type }, index) => type !== from.parameters[index]?.type))
      this.plan.expanded.add(subject)
    if (target === from || this.plan.groupOf(from.subject)?.has(subject)) {
      const isAlone = (this.plan.groupOf(subject)?.size ?? 1) === 1 && this.draft.flavour.line === '0.34'
      return isAlone ? SELF : build('Ref', { text: idOf(target) })
    }
    if (target.parameters.length === 0) return target.name
    const converted = typeParametersOf(declaration).map((parameter, index) => {
      const fallback = parameter.default && this.checker.getTypeFromTypeNode(parameter.default)
      const given =
        args[index] ??
        args[target.parameters.findIndex(({ type }) => type === fallback)] ??
        (fallback && { type: fallback, node: parameter.default })
      const isAbsent = given && membersOfType(given.type).some(isAbsence)
      return given && !isAbsent ? converter.convert(given.type, given.node) : undefined
    })
    if (converted.every((argument) => argument !== undefined)) return { callee: target.name, args: converted }
    from.uses.splice(from.uses.lastIndexOf(subject), 1)
    return undefined
  }

  nameRecursive(type: ts.Type, converter: Converter): Code {
    const { definition } = converter
    if (type === definition.type)
      return this.use(definition.subject, definition.parameters, converter) ?? build('Unknown')
    if (definition.parameters.length > 0) this.plan.expanded.add(definition.subject)
    else this.plan.named.add(type)
    return build('Unknown')
  }

  /** A factory's argument. Any other type that needs its parameters rules the factory out. */
  parameterFor(type: ts.Type, converter: Converter): Code {
    const { definition } = converter
    const parameter = definition.parameters.find((candidate) => candidate.type === type)
    if (parameter) return parameter.name
    if ((type as { isThisType?: boolean }).isThisType && definition.parameters.length === 0)
      return this.nameRecursive(definition.type, converter)
    if (definition.parameters.length > 0) this.plan.expanded.add(definition.subject)
    return build('Unknown')
  }

  /** The code, unless it embeds a recursive schema, which `Pick` or a spread would break. */
  ifCopyable(converter: Converter, convert: () => Code | undefined): Code | undefined {
    const { uses } = converter.definition
    const [usesBefore, remarksBefore] = [uses.length, converter.remarks.length]
    const code = convert()
    if (
      code &&
      !uses.slice(usesBefore).some((used) => this.plan.recursive.has(used) || used === converter.definition.subject)
    )
      return code
    uses.length = usesBefore
    converter.remarks.length = remarksBefore
    return undefined
  }

  immutable(code: Code, { definition }: Converter): Code {
    if (this.draft.flavour.line === '1') return build('Immutable', code)
    // The helper fixes the static type, which a reference inside a recursive schema does not have yet.
    if (this.plan.groupOf(definition.subject) && /"This"|"Ref"/.test(JSON.stringify(code))) return code
    return { callee: (this.immutableName ??= this.draft.imports.freshName('Immutable')), args: [code] }
  }

  /** An enum or one of its members. The enum itself is used where it exists at run time. */
  enumeration(type: ts.Type): Code | undefined {
    const isMember =
      Boolean(type.symbol.flags & ts.SymbolFlags.EnumMember) &&
      (type.symbol.valueDeclaration?.parent as ts.EnumDeclaration).members.length > 1
    const declaration =
      declarationOfType(isMember ? this.checker.getBaseTypeOfLiteralType(type).symbol : type.symbol) ??
      (type.symbol.valueDeclaration?.parent as TypeDeclaration)
    const isErased =
      hasModifier(declaration, ts.SyntaxKind.ConstKeyword) ||
      hasModifier(declaration, ts.SyntaxKind.DeclareKeyword) ||
      isDeclarationFile(fileOf(declaration))
    const member = isMember
      ? isIdentifierName(type.symbol.name)
        ? `.${type.symbol.name}`
        : `[${this.draft.printer.quoted(type.symbol.name)}]`
      : ''
    const name = isErased || !ts.isSourceFile(declaration.parent) ? undefined : this.valueName(declaration)
    if (name) return isMember ? build('Literal', name + member) : build('Enum', name)
    const literals = buildUnion(
      membersOfType(type).map((value) =>
        value.isStringLiteral() || value.isNumberLiteral()
          ? build('Literal', codeOfJson(value.value))
          : build('Number'),
      ),
    )
    const typeName = this.typeNameOf(declaration)
    return literals && typeName && !member.startsWith('[')
      ? { builder: 'Unsafe', typeArgument: typeName + member, args: [literals] }
      : literals
  }

  /** A declared type as the target file can write it, through the namespaces around it. */
  typeNameOf(declaration: ts.NamedDeclaration): string | undefined {
    const { parent } = declaration
    if (!ts.isModuleBlock(parent)) return ts.isSourceFile(parent) ? this.draft.nameOf(declaration, true) : undefined
    const outer = ts.isIdentifier(parent.parent.name) ? this.typeNameOf(parent.parent) : undefined
    return outer && `${outer}.${declaration.name?.getText()}`
  }

  /** The type as source text, for `Unsafe<…>`. */
  typeText(type: ts.Type): string {
    const declarations = new Map([...this.all.values()].map(({ typeName, declaration }) => [typeName, declaration]))
    const parameters = new Set(
      [...this.all.values()].flatMap((definition) => definition.parameters.map(({ typeName }) => typeName)),
    )
    const text = this.checker.typeToString(
      type,
      undefined,
      ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias,
    )
    return text.replace(/"(?:\\.|[^"\\])*"|`[^`]*`|(?<![.\w$])[A-Z][\w$]*(?![\w$]|\??:)/g, (word) => {
      const declaration = declarations.get(word)
      if (declaration) return this.typeNameOf(declaration) ?? 'unknown'
      if (word === 'Date') return 'string'
      return parameters.has(word) ? `${this.draft.typeBoxType('Static')}<${word}>` : word
    })
  }

  isExisting(node: ts.TypeNode): boolean {
    const [declaration] = this.names.typeAt(
      ts.isTypeReferenceNode(node) ? node.typeName : ts.isExpressionWithTypeArguments(node) ? node.expression : node,
    )
    const derived = staticTypeOf(declaration && ts.isTypeAliasDeclaration(declaration) ? declaration.type : node)
    const schema = derived && this.names.valueAt(derived.name)
    return isPlainObject(schema) && isPlainObject(schema.properties) && schema.$id === undefined
  }

  /** The `X` of `Static<typeof X>`. */
  existingAt(node: ts.Node): string | undefined {
    const derived = staticTypeOf(node)
    const declaration = derived && declarationOf(this.names.valueAt(derived.name))
    return declaration && this.valueName(declaration)
  }

  existingFor(declaration: TypeDeclaration): string | undefined {
    const derived = ts.isTypeAliasDeclaration(declaration) ? this.existingAt(declaration.type) : undefined
    if (derived || isInstalled(fileOf(declaration)) || typeParametersOf(declaration).length > 0) return derived
    const { modules: all, source } = this.draft
    const onDisk = [...new Set([source, declaration.getSourceFile()])].filter(
      (tree) => all.workspace.syntaxTree(tree.fileName) === tree,
    )
    const modules = onDisk.flatMap(({ fileName }) => all.get(fileName) ?? [])
    const pair = modules
      .flatMap((module) => pairsIn(module, this.names))
      .find(({ declarations }) => declarations.includes(declaration))
    return pair && this.valueName(pair.name.parent as ts.VariableDeclaration)
  }

  private valueName(declaration: ts.NamedDeclaration): string | undefined {
    if (declaration.getSourceFile() === this.draft.source) this.mustFollow = Math.max(this.mustFollow, declaration.end)
    return this.draft.nameOf(declaration)
  }
}

/** The `$id` by which a recursive definition is known. */
export function idOf({ name }: Definition): string {
  return name.replace(/Schema(?=\d*$)/, '')
}

/** `TValue` gives `value`. `T` gives `item`, since `t` may be the name of the builders. */
function parameterName(typeName: string): string {
  if (typeName === 'T') return 'item'
  const word = typeName.replace(/^T(?=[A-Z])/, '')
  const name = word.charAt(0).toLowerCase() + word.slice(1)
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, false, undefined, name)
  return scanner.scan() === ts.SyntaxKind.Identifier && name !== 'item' && name !== 't' ? name : `${name}Schema`
}
