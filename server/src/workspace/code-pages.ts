import iconv from 'iconv-lite'
import type { CodePage } from '../../../shared/configuration'

export function decodeCodePage(bytes: Buffer, codePage: CodePage): string {
  const text = iconv.decode(bytes, codePage)
  if (!codePage.startsWith('windows-')) return text
  // Windows and editors read an unassigned byte below 0xA0 as the control character of that number.
  return text.replace(/\uFFFD/g, (unassigned, index: number) =>
    bytes.readUInt8(index) < 0xa0 ? bytes.toString('latin1', index, index + 1) : unassigned,
  )
}

/** A character that the code page lacks is written as an escape. */
export function encodeCodePage(text: string, codePage: CodePage): Buffer {
  const bytesOf = (character: string): string =>
    [iconv.encode(character, codePage), Buffer.from(character, 'latin1')]
      .find((bytes) => character !== '\uFFFD' && decodeCodePage(bytes, codePage) === character)
      ?.toString('latin1') ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return Buffer.from(text.replace(/[\x80-\uFFFF]/g, bytesOf), 'latin1')
}
