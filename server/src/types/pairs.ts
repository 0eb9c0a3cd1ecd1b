import type { ts } from 'ts-morph'
import { capitalized } from '../../../shared/text'
import { isSchemaValue, namedSchemasOf } from '../contract/named-schemas'
import { declarationOf, type Schema } from '../contract/schema'
import type { Module } from '../evaluate/modules/module'
import { Run } from '../evaluate/run'
import { isTypeDeclaration, type Names, type TypeDeclaration } from './names'

/** A schema and the type that it is meant to match. */
export interface Pair {
  schema: Schema
  /** The schema's variable. */
  name: ts.Node
  declarations: TypeDeclaration[]
  /** Whether `@schemaFor` ties them, and not only their names. */
  isStated: boolean
}

/** The type name in a declaration's `@schemaFor {@link User}`. */
function statedTypeName(declaration: ts.VariableDeclaration): string | undefined {
  const statement = declaration.parent.parent
  const comments = statement.getSourceFile().text.slice(statement.pos, statement.getStart())
  return /@schemaFor\s+\{?\s*(?:@link\s+)?([\p{ID_Continue}$]+)(?![.\p{ID_Continue}])/u.exec(comments)?.[1]
}

/** The pairs of which this module declares the schema, or else the type. */
export function pairsIn(module: Module, names: Names): Pair[] {
  const { source, syntax } = module
  const own = namedSchemasOf(module).flatMap(({ name, schema, node }): Pair[] => {
    const stated = statedTypeName(node.parent as ts.VariableDeclaration)
    const typeName = stated ?? (/.Schema$/.test(name) ? capitalized(name.slice(0, -'Schema'.length)) : undefined)
    return typeName
      ? [{ schema, name: node, declarations: names.typeNamed(typeName, source), isStated: stated !== undefined }]
      : []
  })
  const localTypes = new Set(source.statements.filter(isTypeDeclaration).map(({ name }) => `${name?.text}Schema`))
  const namesakes = [...syntax.imports.keys()].filter(
    (local) => local.endsWith('Schema') && localTypes.has(capitalized(local)),
  )
  const imported = namesakes.flatMap((local): Pair[] => {
    const schema = module.read(local, source, new Run(module))
    const declaration = declarationOf(schema)
    if (!isSchemaValue(schema) || !declaration || statedTypeName(declaration)) return []
    return [
      {
        schema,
        name: declaration.name,
        declarations: names.typeNamed(capitalized(local).slice(0, -'Schema'.length), source),
        isStated: false,
      },
    ]
  })
  return [...own, ...imported].filter(
    ({ declarations }) =>
      declarations.length > 0 && !declarations.some((type) => 'typeParameters' in type && type.typeParameters),
  )
}
