import { parse } from 'yaml'
import { counted } from '../../../shared/text'
import {
  decode,
  DISK,
  type DocumentFormat,
  formatDocument,
  InputError,
  isJsonObject,
  type Json,
  kindOnDisk,
  type OpenApiVersion,
} from '../service'
import { assertReplaceable } from './overwriting'
import { isDirectory, openDirectory, writeOutput } from './project'
import { EXIT, here, print, say } from './terminal'
import { sayNotices } from './warnings'

export interface OpenApiOptions {
  openapi: OpenApiVersion
  format?: DocumentFormat
  app?: string
  out?: string
  check?: boolean
}

const MAX_DIFFERENCES = 20

export function openapi(directory: string | undefined, options: OpenApiOptions): number {
  const { out, app } = options
  if (options.check && out === undefined)
    throw new InputError('--check needs --out FILE, the document to compare with.')
  if (out !== undefined && !options.check) assertReplaceable(out)
  const service = openDirectory(directory)
  sayNotices(service.notices(here()))
  const { document, others, notEvaluated, app: chosen } = service.document(app, options.openapi)
  if (app === undefined && others.length > 0)
    say(`This is the application \`${chosen}\`. Choose another with --app: ${others.join(', ')}.`)
  if (notEvaluated > 0)
    say(
      `${counted(notEvaluated, 'route')} could be evaluated only in part. The document marks these parts with x-not-evaluated.`,
    )

  if (out !== undefined && options.check) return compare(document, out)
  const text = formatDocument(document, options.format ?? (/\.ya?ml$/i.test(out ?? '') ? 'yaml' : 'json'))
  if (out === undefined) print(text)
  else writeOutput(out, text)
  return EXIT.fine
}

/** By content, so that a formatter may have laid the committed file out in its own way. */
function compare(document: Json, file: string): number {
  const advice = 'Run the command without --check to update it.'
  if (!kindOnDisk(file) || isDirectory(file)) {
    say(`${file} does not exist. ${advice}`)
    return EXIT.found
  }
  const { text } = decode(DISK.read(file))
  let committed: Json
  try {
    committed = (text.trimStart().startsWith('{') ? JSON.parse(text) : parse(text)) as Json
  } catch (error) {
    say(`${file} is neither JSON nor YAML: ${(error as Error).message.split('\n')[0]}\n${advice}`)
    return EXIT.found
  }
  const found = [...differencesOf(committed, document, [])]
  if (found.length === 0) return EXIT.fine
  const more = found.length > MAX_DIFFERENCES ? [`and ${found.length - MAX_DIFFERENCES} more`] : []
  say(
    [
      `${file} is out of date:`,
      ...[...found.slice(0, MAX_DIFFERENCES), ...more].map((line) => `  ${line}`),
      advice,
    ].join('\n'),
  )
  return EXIT.found
}

function* differencesOf(before: Json | undefined, after: Json | undefined, path: string[]): Iterable<string> {
  const place = path.join(' > ') || 'the document'
  const areLists = Array.isArray(before) && Array.isArray(after) && [...before, ...after].every(isJsonObject)
  if (areLists || (isJsonObject(before) && isJsonObject(after))) {
    const member = (holder: unknown, key: string): Json | undefined =>
      Object.hasOwn(holder as object, key) ? (holder as Record<string, Json>)[key] : undefined
    for (const key of new Set([...Object.keys(before), ...Object.keys(after)]))
      yield* differencesOf(member(before, key), member(after, key), [...path, key])
  } else if (before === undefined) yield `added   ${place}`
  else if (after === undefined) yield `removed ${place}`
  else if (JSON.stringify(before) !== JSON.stringify(after))
    yield `changed ${place}: ${JSON.stringify(before).slice(0, 80)} is now ${JSON.stringify(after).slice(0, 80)}`
}
