import { isUtf8 } from 'node:buffer'

export interface Encoding {
  charset: 'utf8' | 'utf16le' | 'utf16be' | 'latin1'
  hasByteOrderMark: boolean
}

export interface DecodedText {
  text: string
  encoding: Encoding
}

export const PLAIN_UTF8: Encoding = { charset: 'utf8', hasByteOrderMark: false }

const BYTE_ORDER_MARK = '\uFEFF'
// Windows-1252 differs from Latin-1 in the bytes 0x80 to 0x9F only.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ'

function detectCharset(bytes: Buffer): Encoding['charset'] {
  const [first, second] = bytes
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf16le'
    if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf16be'
  }
  return isUtf8(bytes) ? 'utf8' : 'latin1'
}

/** Bytes that are not Unicode are read as Windows-1252, which `encode` turns back into the same bytes. */
export function decode(bytes: Buffer): DecodedText {
  const charset = detectCharset(bytes)
  let text = charset === 'utf16be' ? Buffer.from(bytes).swap16().toString('utf16le') : bytes.toString(charset)
  if (charset === 'latin1')
    text = text.replace(/[\x80-\x9F]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80))
  const hasByteOrderMark = text.startsWith(BYTE_ORDER_MARK)
  return { text: hasByteOrderMark ? text.slice(1) : text, encoding: { charset, hasByteOrderMark } }
}

export function encode(text: string, { charset, hasByteOrderMark }: Encoding): Buffer {
  const marked = hasByteOrderMark ? BYTE_ORDER_MARK + text : text
  if (charset === 'utf16be') return Buffer.from(marked, 'utf16le').swap16()
  if (charset !== 'latin1') return Buffer.from(marked, charset)
  return Buffer.from(marked.replace(/[\u0100-\uFFFF]/g, toWindows1252), 'latin1')
}

function toWindows1252(character: string): string {
  const index = WINDOWS_1252.indexOf(character)
  if (index >= 0) return String.fromCharCode(0x80 + index)
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
}
