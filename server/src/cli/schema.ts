import { exportedValues, mayBeSchema } from '../analysis/exported-schemas'
import { toJson } from '../contract/json'
import { allSchemasIn, ownUnknowns } from '../contract/schema'
import { toMongoValidator } from '../emit/mongodb'
import { isTooLarge, TOO_LARGE } from '../evaluate/size'
import { isPlainObject, packageBehind, Unknown, type Value } from '../evaluate/values'
import { didYouMean } from '../workspace/spelling'
import { syntaxErrorPlace } from './input-warnings'
import { openFile } from './project'
import { EXIT, printJson, say, UsageError } from './terminal'

export function schema(file: string, names: string[], { target }: { target: 'json-schema' | 'mongodb' }): number {
  const { analysis, module } = openFile(file)
  const values = exportedValues(module)
  const broken = syntaxErrorPlace(module)
  if (broken) say(`${broken}: The file has a syntax error.`)
  for (const name of names)
    assertSchema(name, values.has(name) ? values.get(name) : module.scope.findOwn(name)?.value, [...values.keys()])
  for (const [name, value] of names.length > 0 ? [] : values) {
    if (value instanceof Unknown && !packageBehind(value)) say(`\`${name}\` is left out: ${value.root.reason}.`)
  }
  const chosen = names.length > 0 ? names : [...values.keys()].filter((name) => mayBeSchema(values.get(name)))
  if (chosen.length === 0) say(`${file} exports no schema.`)

  const entries = chosen.map((name): [string, unknown] => {
    const value = values.get(name) ?? module.scope.findOwn(name)?.value
    if (isTooLarge(value)) throw new UsageError(`\`${name}\` ${TOO_LARGE}.`)
    const [unknown] = allSchemasIn(value).flatMap((part) => ownUnknowns(part))
    if (unknown) say(`Part of \`${name}\` is left out: ${unknown.root.reason}.`)
    if (target === 'json-schema') return [name, toJson(value)]
    const { validator, removed } = toMongoValidator(value, analysis.index.identifiedSchemas())
    if (removed.length > 0) say(`\`${name}\` leaves out what MongoDB refuses: ${removed.join(', ')}.`)
    return [name, validator]
  })
  printJson(Object.fromEntries(entries))
  return EXIT.fine
}

function assertSchema(name: string, value: Value, exported: string[]): void {
  if (value === undefined) throw new UsageError(`The file has no value named \`${name}\`.${didYouMean(name, exported)}`)
  if (value instanceof Unknown) throw new UsageError(`\`${name}\` cannot be evaluated: ${value.root.reason}.`)
  if (!isPlainObject(value)) throw new UsageError(`\`${name}\` is not a schema.`)
}
