import { ts } from 'ts-morph'
import { declarationOf } from '../contract/schema'
import { moduleSyntaxOf } from '../evaluate/modules/module-syntax'
import type { Modules } from '../evaluate/modules/modules'
import type { Value } from '../evaluate/values'
import { type Flavour, flavourOf } from '../libraries/typebox/flavours'
import { fileOf, type TextEdit } from '../workspace/spans'
import { type Code, Printer } from './code'
import { Imports } from './imports'
import { type Layout, layoutOf } from './style'

/** New code for one file, in its style and with the imports it needs. */
export class Draft {
  readonly layout: Layout
  readonly imports: Imports
  readonly printer: Printer

  /** `model` is the file whose style is followed. */
  constructor(
    readonly source: ts.SourceFile,
    readonly modules: Modules,
    readonly flavour: Flavour = flavourOf(source, modules),
    model = source,
  ) {
    this.layout = layoutOf(model)
    this.imports = new Imports(source, this.layout, modules.workspace, model)
    this.printer = new Printer(this.layout, () => this.builders)
  }

  get builders(): string {
    return this.flavour.local ?? this.imports.fromPackage(this.flavour.specifier, this.flavour.exported)
  }

  print(code: Code, margin = ''): string {
    return this.printer.print(code, margin)
  }

  /** `Static` or `TSchema`. */
  typeBoxType(name: string): string {
    const imported = [...moduleSyntaxOf(this.source).imports].find(([, other]) => other.name === name)
    return imported?.[0] ?? this.imports.fromPackage(this.flavour.specifier, name, true)
  }

  /** The name under which this file can use a top-level declaration, unless that is private to another file. */
  nameOf(declaration: ts.NamedDeclaration, isType = false): string | undefined {
    const local = declaration.name?.getText()
    const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration
    if (local === undefined || fileOf(declaration) === this.source.fileName) return local
    if (!ts.isSourceFile(statement.parent)) return undefined
    for (const [name, { specifier, name: exported }] of isType ? moduleSyntaxOf(this.source).imports : []) {
      const link = this.modules.linker.link(specifier, exported, this.source.fileName)
      if (link.kind === 'variable' && link.file === fileOf(declaration) && link.local === local) return name
    }
    const exported = [...moduleSyntaxOf(declaration.getSourceFile()).exports].find(
      ([, target]) => 'local' in target && target.local === local,
    )
    return exported && this.imports.fromFile(fileOf(declaration), exported[0], isType)
  }

  /** The variable that holds the schema, as this file can name it. */
  nameOfSchema(schema: Value, isType = false): string | undefined {
    const declaration = declarationOf(schema)
    return declaration && this.nameOf(declaration, isType)
  }

  /** The edits, with the imports that the printed code turned out to need. */
  finish(edits: TextEdit[]): TextEdit[] {
    return [...this.imports.edits(), ...edits]
  }
}
