import { isUtf8 } from 'node:buffer'
import type { CodePage } from '../../../shared/configuration'
import { decodeCodePage, encodeCodePage } from './code-pages'

type Unicode = 'utf8' | 'utf16le' | 'utf16be'

export interface Encoding {
  charset: Unicode | CodePage
  hasByteOrderMark: boolean
}

export interface DecodedText {
  text: string
  encoding: Encoding
  /** Why characters outside ASCII may have been read wrongly. */
  doubt?: string
}

export const PLAIN_UTF8: Encoding = { charset: 'utf8', hasByteOrderMark: false }

const BYTE_ORDER_MARK = '\uFEFF'
const REPLACEMENT = '\uFFFD'
/** Western words have their accents among plain letters. Other scripts, read as Windows-1252, give runs and symbols. */
const NOT_WESTERN =
  /[\x80-\xFF]{4}|[\x81-\x83\x8D\x8F\x90\x9D]|(?<![a-z])[\xA1-\xFF]{2}(?![a-z])|[a-z][\xB1\xB3\xB9][a-z]/i

function unicodeFormOf(bytes: Buffer): Unicode | undefined {
  const [first, second] = [bytes[0], bytes[1]]
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf16le'
    if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf16be'
  }
  return isUtf8(bytes) ? 'utf8' : undefined
}

/** `configured` names the code page of a file that is not Unicode. Without one it is Windows-1252. */
export function decode(bytes: Buffer, configured: () => CodePage | undefined = () => undefined): DecodedText {
  const form = unicodeFormOf(bytes)
  if (form) return decodeUnicode(bytes, form)
  const codePage = configured()
  if (!codePage && isDamagedUtf8(bytes))
    return { ...decodeUnicode(bytes, 'utf8'), doubt: 'some of its bytes are not UTF-8. Save it again as UTF-8' }
  const charset = codePage ?? 'windows-1252'
  const text = decodeCodePage(bytes, charset)
  const fits = codePage ? !text.includes(REPLACEMENT) : !NOT_WESTERN.test(bytes.toString('latin1'))
  const doubt = `it is neither Unicode nor, by its look, ${charset}. Save it as UTF-8, or set \`encoding\` in typebox-contracts.json`
  return { text, encoding: { charset, hasByteOrderMark: false }, doubt: fits ? undefined : doubt }
}

function decodeUnicode(bytes: Buffer, charset: Unicode): DecodedText {
  const text = charset === 'utf16be' ? Buffer.from(bytes).swap16().toString('utf16le') : bytes.toString(charset)
  const hasByteOrderMark = text.startsWith(BYTE_ORDER_MARK)
  return { text: hasByteOrderMark ? text.slice(1) : text, encoding: { charset, hasByteOrderMark } }
}

/** Text in a code page seldom forms valid UTF-8 sequences, so a file with mostly valid ones is UTF-8. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const beyondAscii = bytes.toString('utf8').replace(/[^\x80-\uFFFF]+/g, '')
  return beyondAscii.replaceAll(REPLACEMENT, '').length * 2 >= beyondAscii.length
}

export function encode(text: string, { charset, hasByteOrderMark }: Encoding): Buffer {
  const marked = hasByteOrderMark ? BYTE_ORDER_MARK + text : text
  if (charset === 'utf16be') return Buffer.from(marked, 'utf16le').swap16()
  return charset === 'utf8' || charset === 'utf16le' ? Buffer.from(marked, charset) : encodeCodePage(marked, charset)
}
