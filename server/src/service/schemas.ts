import { ts } from 'ts-morph'
import type { SchemaParams, SchemaResult } from '../../../shared/protocol'
import type { Analysis } from '../analysis/analysis'
import { exportedValues, mayBeSchema } from '../analysis/exported-schemas'
import { schemaAt } from '../analysis/symbols'
import { toJson } from '../contract/json'
import { allSchemasIn, ownUnknowns } from '../contract/schema'
import { toMongoValidator } from '../emit/mongodb'
import { isPlainObject, packageBehind, Unknown, type Value } from '../evaluate/values'
import { isTooLarge, TOO_LARGE } from '../evaluate/values/size'
import { InputError } from '../host/input-error'
import { nodeAt, type Span, spanOf } from '../workspace/spans'
import { didYouMean } from '../workspace/spelling'
import { namedModule, syntaxErrorPlace } from './places'

/** Questions about schemas that have a name. */

type Target = SchemaParams['target']

export function namedSchemas({ index }: Analysis): { name: string; span: Span }[] {
  return index.namedSchemas().map(({ name, node }) => ({ name, span: spanOf(node) }))
}

/** What `schema` prints: the named values of the file, else its exported schemas. `tell` hears what is left out. */
export function schemasOfFile(
  analysis: Analysis,
  { file, names, target, base }: { file: string; names: string[]; target: Target; base: string },
  tell: (note: string) => void,
): Record<string, unknown> {
  const module = namedModule(analysis, file, base)
  const exported = exportedValues(module)
  const valueOf = (name: string): Value => (exported.has(name) ? exported.get(name) : module.scope.findOwn(name)?.value)
  const broken = syntaxErrorPlace(analysis, module, base)
  if (broken) tell(`${broken}: The file has a syntax error.`)
  for (const name of names) assertSchema(name, valueOf(name), [...exported.keys()])
  for (const [name, value] of names.length > 0 ? [] : exported)
    if (value instanceof Unknown && !packageBehind(value)) tell(`\`${name}\` is left out: ${value.root.reason}.`)
  const chosen = names.length > 0 ? names : [...exported.keys()].filter((name) => mayBeSchema(exported.get(name)))
  const entries = chosen.map((name): [string, unknown] => {
    if (isTooLarge(valueOf(name))) throw new InputError(`\`${name}\` ${TOO_LARGE}.`)
    const { json, reasons, removed } = written(analysis, valueOf(name), target)
    if (reasons.length > 0) tell(`Part of \`${name}\` is left out: ${reasons[0]}.`)
    if (removed.length > 0) tell(`\`${name}\` leaves out what MongoDB refuses: ${removed.join(', ')}.`)
    return [name, json]
  })
  return Object.fromEntries(entries)
}

/** The schema named at the offset, else the one whose declaration holds it. */
export function schemaText(analysis: Analysis, file: string, offset: number, target: Target): SchemaResult {
  const { index, workspace } = analysis
  const source = workspace.syntaxTree(file)
  if (!source) return null
  const statement = ts.findAncestor(nodeAt(source, offset), ts.isVariableStatement)
  const declared = statement?.declarationList.declarations[0]?.name.getStart()
  const found =
    schemaAt(source, offset, index) ?? (declared === undefined ? undefined : schemaAt(source, declared, index))
  if (!found || isTooLarge(found.schema)) return null
  const { json, reasons, removed } = written(analysis, found.schema, target)
  const leftOut = new Set([...removed, ...reasons.map((reason) => `a part, because ${reason}`)])
  return { name: found.name.text, text: JSON.stringify(json, null, 2), leftOut: [...leftOut] }
}

function written(
  { index }: Analysis,
  schema: Value,
  target: Target,
): { json: unknown; reasons: string[]; removed: string[] } {
  const reasons = allSchemasIn(schema).flatMap((part) => ownUnknowns(part).map(({ root }) => root.reason))
  if (target !== 'mongodb') return { json: toJson(schema), reasons, removed: [] }
  const { validator, removed } = toMongoValidator(schema, index.identifiedSchemas())
  return { json: validator, reasons, removed }
}

function assertSchema(name: string, value: Value, exported: string[]): void {
  if (value === undefined) throw new InputError(`The file has no value named \`${name}\`.${didYouMean(name, exported)}`)
  if (value instanceof Unknown) throw new InputError(`\`${name}\` cannot be evaluated: ${value.root.reason}.`)
  if (!isPlainObject(value)) throw new InputError(`\`${name}\` is not a schema.`)
}
