import type { JsonObject } from '../contract/json'
import { build, type Code, codeOfJson, type Entry } from './code'
import type { Converter } from './converter'

/** How many arguments stand before the options of the builders that generation uses. */
const OPTIONS_INDEX: Record<string, number> = {
  Any: 0,
  Unknown: 0,
  String: 0,
  Number: 0,
  Boolean: 0,
  Null: 0,
  Never: 0,
  Record: 2,
  Pick: 2,
  Omit: 2,
}

/** `usesBefore` is how many uses the definition had before this code was made. */
export function withKeywords(code: Code, keywords: JsonObject, converter: Converter, usesBefore: number): Code {
  const added = Object.entries(keywords).map(([key, value]): Entry => ({ key, value: codeOfJson(value) }))
  if (added.length === 0) return code
  const { definitions, definition } = converter
  if (typeof code === 'object' && 'builder' in code) {
    const [first] = code.args
    if (first && (code.builder === 'Unsafe' || code.builder === 'Immutable'))
      return { ...code, args: [withKeywords(first, keywords, converter, usesBefore)] }
    const index = OPTIONS_INDEX[code.builder] ?? 1
    return { ...code, args: [...code.args.slice(0, index), merged(code.args[index], added)] }
  }
  if (typeof code === 'object' && 'entries' in code) return merged(code, added)
  if (typeof code === 'object' && 'callee' in code && code.callee === definitions.immutableName)
    return { ...code, args: code.args.map((inner) => withKeywords(inner, keywords, converter, usesBefore)) }
  // A copy of a recursive schema would repeat its `$id`.
  if (definition.uses.slice(usesBefore).some((used) => definitions.plan.recursive.has(used))) return code
  return definitions.draft.flavour.line === '1'
    ? build('With', code, { entries: added })
    : { entries: [{ value: code }, ...added] }
}

function merged(options: Code | undefined, added: Entry[]): Code {
  const existing = typeof options === 'object' && 'entries' in options ? options.entries : []
  return { entries: [...existing.filter(({ key }) => added.every((entry) => entry.key !== key)), ...added] }
}
