import { parse as parseJson, type ParseError } from 'jsonc-parser'
import { parseDocument } from 'yaml'
import { decode, DISK, extname, InputError, kindOnDisk, type Service, SOURCE_EXTENSIONS } from '../service'
import { writeOutput } from './project'
import { say } from './terminal'

/** Before a generated module replaces a file with other code in it, that file is kept under another name. */
export function keepForeignCode(path: string, replacement: string, service: Service): void {
  if (kindOnDisk(path) !== 'file') return
  const bytes = DISK.read(path)
  if (service.isAllGenerated(path, decode(bytes).text, replacement)) return
  let copy = `${path}.bak`
  for (let number = 2; kindOnDisk(copy); number++) copy = `${path}.bak${number}`
  writeOutput(copy, bytes)
  say(`${path} had code that was not generated. Its old content is kept as ${copy}.`)
}

/** A slip of tab completion must not put a document in the place of code, a manifest or notes. */
export function assertReplaceable(path: string): void {
  if (kindOnDisk(path) !== 'file') return
  if (!SOURCE_EXTENSIONS.includes(extname(path)) && mayBeDocument(decode(DISK.read(path)).text, extname(path))) return
  throw new InputError(
    `\`${path}\` is not an OpenAPI document, and is left as it is. Give another --out, or delete the file first.`,
  )
}

/** One that is empty or damaged counts too, as writing it again is the way to mend it. */
function mayBeDocument(text: string, extension: string): boolean {
  if (text.trim() === '' || /(^|[{,])\s*["']?(openapi|swagger)["']?\s*:\s*["']?[23]\.\d/m.test(text)) return true
  if (!/^\.(json|ya?ml)$/i.test(extension)) return false
  const errors: ParseError[] = []
  const json: unknown = parseJson(text, errors, { allowTrailingComma: true })
  const content: unknown = errors.length === 0 || extension === '.json' ? json : parseDocument(text).toJSON()
  return typeof content !== 'object' || Array.isArray(content) || Object.keys(content ?? {}).length === 0
}
