import iconv from 'iconv-lite'
import type { CodePage } from '../../../shared/configuration'

export function decodeCodePage(bytes: Buffer, codePage: CodePage): string {
  return iconv.decode(bytes, codePage)
}

/** A character that the code page lacks is written as an escape. */
export function encodeCodePage(text: string, codePage: CodePage): Buffer {
  const escaped = text.replace(/[\x80-\uFFFF]/g, (character) => {
    const exists = character !== '\uFFFD' && iconv.decode(iconv.encode(character, codePage), codePage) === character
    return exists ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  })
  return iconv.encode(escaped, codePage)
}
